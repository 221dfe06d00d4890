// A document as a book. Its members have addresses under its own, such as knots.epub/OPS/one.xhtml, so their links work as written.
// The builder has found them, and the book's order and contents: see "The outline of a document" in docs/format.md.
import { addressOf, fragmentOf, nameOf, ROOT, shown } from "../shared/address.js";
import { BOOK_STYLE } from "../shared/bookstyle.js";
import { say } from "../shared/words.js";
import { filtered } from "../shared/streams.js";
import { element, part } from "../shared/dom.js";
import { nested } from "../shared/tree.js";
import { hrefOf } from "./listing.js";
import { saveFile } from "./save.js";
import { utf8Of } from "./wire.js";

/** A member is held in memory whole. */
const MAX_MEMBER = 256 << 20;

const TEXT_PAGE = '<!doctype html><head></head><body dir="auto" style="margin:0;font:1rem/1.55 system-ui;white-space:pre-line;overflow-wrap:break-word">';

/** Shrinks a page that is laid out to the pixel until it fits. @param {string} page */
function fixedStyle(page) {
  const width = Number(/content=["'][^"']*\bwidth\s*=\s*(\d+)/.exec(page)?.[1]);
  return width ? `<style>html{zoom:${Math.min(1, part("stage").clientWidth / width)}}</style>` : "";
}

export class Book {
  #archive;
  #entry;
  #outline;

  /** @param {import("./archive.js").Archive} archive @param {Entry} entry @param {Outline} outline */
  constructor(archive, entry, outline) {
    if (!outline.chapters.length) throw new Error("it has no chapter");
    this.#archive = archive;
    this.#entry = entry;
    this.#outline = outline;
    this.title = outline.title;
    this.chapters = outline.chapters;
    this.isPDF = archive.isPDF(entry);
    /** @type {Map<string, Member>} */
    this.members = new Map((outline.members ?? outline.chapters).map((member) => [member.path, /** @type {Member} */ (member)]));
  }

  /** @param {string} path of a member */
  #addressOf = (path) => addressOf(this.#entry.name + "/" + String.fromCharCode(...utf8Of(path)));

  /** A PDF is left to the browser's viewer. Where there is none, its pages are made from the text that was kept. */
  #opensHere = () => !this.isPDF || !navigator.pdfViewerEnabled && this.#archive.viewOf(this.#entry, "/text/");

  /** @param {string} path of a chapter */
  #hrefOf = (path) => this.#opensHere() ? "#" + this.#addressOf(path) : hrefOf(this.#entry, Number(path));

  /**
   * The member that a URL under the book means. The book's own URL means a chapter: the first, or that of its "#page=".
   * @param {string} url @param {boolean} isOwn
   */
  locate(url, isOwn) {
    if (isOwn && !this.#opensHere()) return undefined;
    if (!isOwn) return { member: this.members.get(shown(nameOf(url).slice(this.#entry.name.length + 1))), url };
    const { path } = this.chapters[Number(/^#page=(\d+)$/.exec(fragmentOf(url))?.[1]) - 1] ?? this.chapters[0];
    return { member: this.members.get(path), url: ROOT + this.#addressOf(path) };
  }

  /** @param {Member} member @param {string} url @param {ReadAs} as @returns {Promise<Packed>} */
  async read({ path, type, offset, length, size, deflated, base64, rendered, mask, masked = 0 }, url, as) {
    const archive = this.#archive, entry = this.#entry;
    if (this.isPDF) {
      // The last line may be only for search: the other spellings of hyphenated words. Full lines are joined, to suit a phone.
      const text = archive.decoder.keptText(entry, Number(path)).replace(/^↩ .*\n$/m, "").replace(/^(.{59,}[^\d\n.:!?])\n/gm, "$1 ")
        || say("This page has no text.");
      return { url, type: "text/html", body: TEXT_PAGE.replace("</head>", BOOK_STYLE) + element("p", {}, text).innerHTML };
    }
    if (size > MAX_MEMBER) throw new Error(`${path} is too large to show`);
    const stored = archive.decoder.slice(rendered && archive.viewOf(entry, "/pages/") || entry, offset, length);
    let bytes = deflated ? await filtered([stored], new DecompressionStream("deflate-raw"), size) : stored;
    if (base64) bytes = Uint8Array.from(atob(new TextDecoder().decode(bytes).replace(/\\[^/]|[^a-z\d+/]/gi, "")), (c) => c.charCodeAt(0));
    if (mask) bytes = bytes.map((byte, i) => i < masked ? byte ^ mask[i % mask.length] : byte);
    type ||= archive.decoder.typeOfName(path);
    const isPage = as === "page" && type.includes("html");
    if (!isPage && as !== "text") return { url, type, body: bytes.slice() };
    const charset = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]], text = new TextDecoder(charset).decode(bytes);
    const style = this.chapters.find((chapter) => chapter.path === path)?.fixed ? fixedStyle(text) : BOOK_STYLE;
    return { url, type, body: isPage ? text.replace(/<\/head>/i, style + "$&") : text };
  }

  /** The book's own contents, or else its chapters, if it has several. */
  contents() {
    const contents = this.#outline.contents ?? [];
    const rows = contents.length || !this.chapters[1] || !this.#opensHere() ? contents
      : this.chapters.map(({ path, title }, i) => ({ path, title: title || say("Page {}", i + 1), fragment: "", depth: 0 }));
    return nested(rows.map(({ title, path, fragment, depth }) =>
      [depth, { name: title, href: path && this.#hrefOf(path) + (fragment && "#" + encodeURIComponent(fragment)), children: [] }]));
  }

  /** Fills the bar that turns the chapters, and returns the address of the member as the contents have it. @param {Member} member */
  showPlace({ path }) {
    const at = this.chapters.findIndex((chapter) => chapter.path === path);
    /** @param {number} to @param {string} rel @param {string} label */
    const turn = (to, rel, label) => element("a", this.chapters[to] ? { href: "#" + this.#addressOf(this.chapters[to].path), rel } : {}, label);
    part("chapter-previous").replaceChildren(turn(at - 1, "prev", "‹ " + say("Previous")));
    part("chapter").textContent = at < 0 ? say("Contents") : `${this.chapters[at].title || say("Contents")} · ${say("{} of {}", at + 1, this.chapters.length)}`;
    part("chapter-next").replaceChildren(turn(at + 1, "next", say("Next") + " ›"));
    const plain = this.isPDF ? "The text alone, not the layout." : this.#outline.plain && "A readable rendering, not the layout.";
    part("plain").replaceChildren(...plain ? [say(plain), element("button", { onclick: () => saveFile(this.#archive, this.#entry) },
      say(this.isPDF ? "Open in another app" : "Save the original"))] : []);
    return "#" + this.#addressOf(path);
  }
}
