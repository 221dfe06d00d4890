// The archive as a website sees it: names, folders, links, start pages and whole files.
import { addressOf, baseName, folderOf, isPacked, nameOf, ROOT } from "../shared/address.js";
import { joined } from "../shared/streams.js";
import { typeOf } from "./mediatype.js";
import { ownStem } from "./save.js";

/** Starts the name of a Markdown file's rendering. */
const VIEW_PREFIX = "\0";
const MAX_LINKS = 40;
/** What a folder opens at, best first. */
const STARTS = [/^index\.html$/, /^index(\.[\w-]+)?\.x?html?$/i, /^readme\.(md|markdown|x?html?)$/i, /^readme(\.[\w.-]+)?$/i];

/** @param {Entry} entry */
export const isFile = ({ kind }) => kind === "text" || kind === "binary";

export class Archive {
  /** @type {Map<string, Entry>} */
  #byName = new Map();
  /** Folders need no entry of their own. The top one is named "". @type {Map<string, Folder>} */
  #folders = new Map();

  /** @param {import("./decoder.js").Decoder} decoder */
  constructor(decoder) {
    this.decoder = decoder;
    this.title = decoder.title || ownStem();
    /** All but the views. */
    this.entries = decoder.entries.filter(({ name }) => !name.startsWith(VIEW_PREFIX));
    this.top = this.#folder("");
    for (const entry of decoder.entries) this.#byName.set(entry.name, entry);
    for (const entry of this.entries) {
      if (entry.kind === "folder") this.#folder(entry.name);
      else this.#folder(folderOf(entry.name)).files.push(entry);
    }
  }

  /** @param {string} name @returns {Folder} */
  #folder(name) {
    let folder = this.#folders.get(name);
    if (!folder) {
      this.#folders.set(name, folder = { kind: "listing", name, folders: [], files: [] });
      if (name) this.#folder(folderOf(name)).folders.push(folder);
    }
    return folder;
  }

  /** The entry of exactly this name. @param {string} name */
  entry = (name) => this.#byName.get(name);

  /** @param {Entry} entry */
  viewOf = (entry) => this.#byName.get(VIEW_PREFIX + entry.name);

  /** Whether a file is shown as a web page, and so only as a whole. @param {Entry} entry */
  isPage = (entry) => typeOf(entry).includes("html") || !!this.viewOf(entry);

  /** Whether a file is shown, and can be chosen, a page at a time. @param {Entry} entry */
  isPaged = (entry) => entry.kind === "text" && !this.isPage(entry) && !typeOf(entry).startsWith("image/");

  /**
   * Finds a file or a folder, through symbolic links.
   * @param {string} name @param {Entry[]} links gets those on the way @returns {Entry | Folder | undefined}
   */
  find(name, links = []) {
    let at = "";
    for (const steps = name.split("/"); steps.length;) {
      const step = steps.shift();
      if (step === ".." && !at) return undefined;
      if (step === "..") at = folderOf(at);
      else if (step && step !== ".") at = at ? at + "/" + step : step;
      const entry = this.#byName.get(at);
      if (entry?.kind !== "link") continue;
      if (links.push(entry) > MAX_LINKS || entry.target.startsWith("/")) return undefined;
      steps.unshift(...entry.target.split("/"));
      at = folderOf(at);
    }
    return this.#folders.get(at) ?? this.#byName.get(at);
  }

  /** @param {Folder} folder */
  #startOf(folder) {
    for (const pattern of STARTS) {
      const start = folder.files.find(({ name }) => pattern.test(baseName(name)));
      if (start) return start;
    }
    if (folder !== this.top) return undefined;
    // A list of one is no use, and a clone of one page holds its style sheets too.
    const files = this.entries.filter(isFile), pages = files.filter(this.isPage);
    return files.length === 1 ? files[0] : this.decoder.partial && pages.length === 1 && !files.some(this.#isProse) ? pages[0] : undefined;
  }

  /** @param {Entry} entry */
  #isProse = (entry) => this.isPaged(entry) && typeOf(entry) === "text/plain";

  /** What a URL leads to, and the URL that it has there. @param {string} url @param {Entry[]} [links] as for find */
  locate(url, links) {
    const found = isPacked(url) ? this.find(nameOf(url), links) : undefined;
    const start = found?.kind === "listing" && this.#startOf(found);
    if (!start) return { found, url };
    const { search, hash } = new URL(url);
    return { found: this.find(start.name, links) ?? found, url: ROOT + addressOf(start.name) + search + hash };
  }

  /** The exact bytes of a file, a piece at a time. @param {Entry} entry */
  *pieces(entry) {
    for (const i of entry.pieces.keys()) yield this.decoder.bytes(entry, i);
  }

  /** @param {Entry} entry */
  text(entry) {
    const utf8 = entry.kind === "text" ? entry.pieces.map((_, i) => this.decoder.page(entry, i).text) : [...this.pieces(entry)];
    const text = new TextDecoder().decode(joined(utf8));
    // A charset with shift states is the one kind that is not stored as UTF-8.
    return /<meta[^>]+charset=["']?iso-2022-jp/i.test(text.slice(0, 1024))
      ? new TextDecoder("iso-2022-jp").decode(joined([...this.pieces(entry)])) : text;
  }

  /** A file as a packed page gets it. @param {string} address @param {ReadAs} as @returns {Packed | null} */
  read(address, as) {
    const { found, url } = this.locate(address);
    if (!found || found.kind === "listing") return null;
    const view = as === "page" && this.viewOf(found), type = view ? "text/html" : typeOf(found);
    const asText = as === "text" || as === "page" && (found.kind === "text" || type.includes("html"));
    return { url, type, body: asText ? this.text(view || found) : joined([...this.pieces(found)]).slice() };
  }
}
