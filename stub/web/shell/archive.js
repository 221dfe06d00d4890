// The archive as a website sees it. Which file an address means, and of what type, is for the decoder to say.
// What returns no promise may throw Lacking, if it has to read a file.
import { reelOf } from "../film/reels.js";
import { folderOf, isPacked, nameOf, ROOT } from "../shared/address.js";
import { joined } from "../shared/streams.js";
import { Book } from "./book.js";
import { breathe } from "../shared/dom.js";
import { ownStem } from "./save.js";
import { passOnLacking, patiently } from "../shared/waiting.js";

/** Starts the name of an entry that the builder made, such as a Markdown file's rendering. */
const VIEW_PREFIX = "\0";
/** A page of text is smaller than this, and takes no time worth a pause. */
const LARGE_PIECE = 128 << 10;

export class Archive {
  /** @type {Map<Entry, {type: string, isPage: boolean}>} */
  #types = new Map();
  /** Null stands for a document that is no book. @type {Map<Entry, Book | null>} */
  #books = new Map();
  /** Folders need no entry of their own. The top one is named "". @type {Map<string, Folder>} */
  #folders = new Map();

  /** @param {import("./decoder.js").Decoder} decoder */
  constructor(decoder) {
    this.decoder = decoder;
    this.title = decoder.title || ownStem();
  }

  /** All but the views. */
  entries = () => this.decoder.allEntries().filter(({ name }) => !name.startsWith(VIEW_PREFIX));

  /** The folders are sorted out when the first is needed. @param {string} name */
  folder(name) {
    for (const entry of this.#folders.size ? [] : this.entries()) {
      if (entry.kind === "folder") this.#folder(entry.name);
      else this.#folder(folderOf(entry.name)).files.push(entry);
    }
    return this.#folder(name);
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

  /** @param {Entry} entry @param {"" | "/book/" | "/pages/" | "/text/" | "/about/"} kind that of Markdown has no name */
  viewOf = (entry, kind = "") => this.decoder.lookup(VIEW_PREFIX + kind + entry.name);

  /** @param {Entry} entry */
  #describe(entry) {
    const known = this.#types.get(entry) ?? this.decoder.type(entry);
    this.#types.set(entry, known);
    return known;
  }

  /** A file's media type, with no charset. @param {Entry} entry */
  typeOf = (entry) => this.#describe(entry).type;

  /** Whether a file is shown as a web page, and so only as a whole. @param {Entry} entry */
  isPage = (entry) => this.#describe(entry).isPage;

  /** Whether a file is shown, and can be chosen, a page at a time. @param {Entry} entry */
  isPaged = (entry) => entry.kind === "text" && !this.isPage(entry) && !this.typeOf(entry).startsWith("image/");

  /** @param {Entry} entry */
  isPDF = (entry) => this.typeOf(entry) === "application/pdf";

  /** @param {Entry} entry */
  isBook = (entry) => !!this.viewOf(entry, "/book/");

  /** Whether the builder tried to take a document's text, and failed. @param {Entry} entry */
  isUnread = (entry) => !!this.viewOf(entry, "/about/") && !this.viewOf(entry, "/text/");

  /** A document as a book, unless its outline is damaged. Then it can still be saved. @param {Entry} entry */
  bookOf(entry) {
    const outline = !this.#books.has(entry) && this.viewOf(entry, "/book/");
    try {
      if (outline) this.#books.set(entry, new Book(this, entry, JSON.parse(this.text(outline))));
    } catch (error) {
      passOnLacking(error);
      this.#books.set(entry, null);
    }
    return this.#books.get(entry);
  }

  /** The book that a URL leads into. @param {string} url */
  #bookAround(url) {
    for (let name = folderOf(nameOf(url)); name; name = folderOf(name)) {
      const entry = this.decoder.lookup(name);
      if (entry) return this.isBook(entry) ? entry : undefined;
    }
    return undefined;
  }

  /**
   * What a URL leads to, and the URL at which a host would show it. In a book it leads to the document, and a member of that.
   * @param {string} url @param {boolean} asFile takes the URL of a book for its bytes, and not for its first chapter
   * @returns {{found: Entry | Folder | undefined, url: string, member?: Member}}
   */
  locate(url, asFile = false) {
    if (!isPacked(url)) return { found: undefined, url };
    const around = this.#bookAround(url);
    const { exists, entry, address } = around ? { exists: true, entry: around, address: "" } : this.decoder.locate(new URL(url).href.slice(ROOT.length));
    const inBook = entry && (around || !asFile) ? this.bookOf(entry)?.locate(url, !around) : undefined;
    if (inBook || around) return { url, ...inBook, found: inBook?.member && entry };
    const isFolder = !entry || entry.kind === "folder";
    return { found: !exists ? undefined : isFolder ? this.folder(entry?.name ?? "") : entry, url: ROOT + address };
  }

  /** The site's own page for an address that leads nowhere. */
  notFound = () => this.decoder.missing();

  /** The exact bytes of a file, a piece at a time. @param {Entry} entry */
  async *pieces(entry) {
    for (const i of entry.pieces.keys()) yield patiently(() => this.decoder.bytes(entry, i));
  }

  /** The same at once, for a small file. @param {Entry} entry */
  piecesNow = (entry) => entry.pieces.map((_, i) => this.decoder.bytes(entry, i));

  /** All the pieces of a file, with pauses for the browser: those of a PDF are slow to make. @param {Entry} entry */
  async allPieces(entry) {
    const pieces = [];
    for await (const piece of this.pieces(entry)) {
      pieces.push(piece);
      if (piece.length > LARGE_PIECE) await breathe();
    }
    return pieces;
  }

  /** @param {Entry} entry */
  text(entry) {
    const utf8 = entry.kind === "text" ? entry.pieces.map((_, i) => this.decoder.page(entry, i).text) : this.piecesNow(entry);
    const text = new TextDecoder().decode(joined(utf8));
    // A charset with shift states is the one kind that is not stored as UTF-8.
    return /<meta[^>]+charset=["']?iso-2022-jp/i.test(text.slice(0, 1024))
      ? new TextDecoder("iso-2022-jp").decode(joined(this.piecesNow(entry))) : text;
  }

  /**
   * A file as a packed page gets it.
   * @param {string} address @param {ReadAs} as @returns {Promise<Packed | null>}
   */
  read = (address, as) => patiently(/** @returns {Promise<Packed> | Packed | null} */ () => {
    const { found, url, member } = this.locate(address, as !== "page");
    if (!found || found.kind === "listing") return null;
    if (HAS_ALL && typeof as === "object") return member ? null : reelOf(this.decoder, found, as).then((reel) => ({ url, type: "", body: "", reel }));
    if (member) return this.bookOf(found)?.read(member, url, as) ?? null;
    const view = as === "page" && this.isPage(found) && this.viewOf(found), type = view ? "text/html" : this.typeOf(found);
    const asText = as === "text" || as === "page" && (found.kind === "text" || type.includes("html"));
    const local = (/** @type {string} */ text) => /html|css|svg|javascript/.test(type) ? this.decoder.local(text, type.includes("javascript")) : text;
    return asText ? { url, type, body: local(this.text(view || found)) } : this.allPieces(found).then((pieces) => ({ url, type, body: joined(pieces).slice() }));
  });
}
