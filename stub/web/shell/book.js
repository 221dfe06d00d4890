// An EPUB as a book. Its members have addresses under its own, such as knots.epub/OPS/one.xhtml, so their links work as written.
// The builder has found them, and the book's order and contents: see "The outline of an EPUB" in docs/format.md.
import { addressOf, fragmentOf, nameOf, ROOT, shown } from "../shared/address.js";
import { BOOK_STYLE } from "../shared/bookstyle.js";
import { say } from "../shared/words.js";
import { filtered } from "../shared/streams.js";
import { element, part } from "../shared/dom.js";
import { nested } from "../shared/tree.js";
import { utf8Of } from "./wire.js";

/** A member is held in memory whole. */
const MAX_MEMBER = 256 << 20;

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
    this.members = new Map(outline.members.map((member) => [member.path, member]));
  }

  /** @param {string} path of a member */
  #addressOf = (path) => addressOf(this.#entry.name + "/" + String.fromCharCode(...utf8Of(path)));

  /**
   * The member that a URL under the book means. The book's own URL means a chapter: the first, or that of its "#page=".
   * @param {string} url @param {boolean} isOwn
   */
  locate(url, isOwn) {
    if (!isOwn) return { member: this.members.get(shown(nameOf(url).slice(this.#entry.name.length + 1))), url };
    const { path } = this.chapters[Number(/^#page=(\d+)$/.exec(fragmentOf(url))?.[1]) - 1] ?? this.chapters[0];
    return { member: this.members.get(path), url: ROOT + this.#addressOf(path) };
  }

  /** @param {Member} member @param {string} url @param {ReadAs} as @returns {Promise<Packed>} */
  async read({ path, type, offset, length, size, deflated }, url, as) {
    if (size > MAX_MEMBER) throw new Error(`${path} is too large to show`);
    const stored = this.#archive.decoder.slice(this.#entry, offset, length);
    const bytes = deflated ? await filtered([stored], new DecompressionStream("deflate-raw"), size) : stored;
    type ||= this.#archive.decoder.typeOfName(path);
    const isPage = as === "page" && type.includes("html");
    if (!isPage && as !== "text") return { url, type, body: bytes.slice() };
    const charset = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]], text = new TextDecoder(charset).decode(bytes);
    return { url, type, body: isPage ? text.replace(/<\/head>/i, BOOK_STYLE + "$&") : text };
  }

  /** The book's own contents, or else its chapters. */
  contents() {
    const { contents } = this.#outline;
    const rows = contents.length ? contents : this.chapters.map(({ path, title }, i) => ({ path, title: title || `Chapter ${i + 1}`, fragment: "", depth: 0 }));
    return nested(rows.map(({ title, path, fragment, depth }) =>
      [depth, { name: title, href: path && "#" + this.#addressOf(path) + (fragment && "#" + encodeURIComponent(fragment)), children: [] }]));
  }

  /** Fills the bar that turns the chapters, and returns the address of the member as the contents have it. @param {Member} member */
  showPlace({ path }) {
    const at = this.chapters.findIndex((chapter) => chapter.path === path);
    /** @param {number} to @param {string} rel @param {string} label */
    const turn = (to, rel, label) => element("a", this.chapters[to] ? { href: "#" + this.#addressOf(this.chapters[to].path), rel } : {}, label);
    part("chapter-previous").replaceChildren(turn(at - 1, "prev", "‹ " + say("Previous")));
    part("chapter").textContent = at < 0 ? say("Contents") : `${this.chapters[at].title || say("Contents")} · ${say("{} of {}", at + 1, this.chapters.length)}`;
    part("chapter-next").replaceChildren(turn(at + 1, "next", say("Next") + " ›"));
    return "#" + this.#addressOf(path);
  }
}
