// The documents that the shell draws itself: pages of text, media, folders and messages.
import { filmURL } from "../film/player.js";
import { reelOf } from "../film/reels.js";
import { folderOf, shown } from "../shared/address.js";
import { joined } from "../shared/streams.js";
import { appendSome, causeOf, element, sizeText } from "../shared/dom.js";
import { byName } from "../shared/contents.js";
import { later, ROWS_AT_ONCE } from "../shared/tree.js";
import { counted, say } from "../shared/words.js";
import { hrefOf, labelOf, linkTo } from "./listing.js";
import { saveFile } from "./save.js";
import { appendStyled } from "./styles.js";

/** @typedef {import("./archive.js").Archive} Archive */

/** @param {string} className @param {...(Node | string)} content */
const view = (className, ...content) => element("div", { className: "view " + className, tabIndex: -1 }, ...content);

/** @param {string} heading @param {...(Node | string)} paragraphs */
export const messageView = (heading, ...paragraphs) =>
  view("message", element("h1", {}, heading), ...paragraphs.map((content) => element("p", {}, content)));

/** @param {string} cause */
export const failureView = (cause) => messageView(say("This cannot be shown"), cause,
  "If the file is damaged, get a new copy, or rescue what is intact with the sheaf command:",
  element("code", {}, "sheaf extract --salvage FILE --target FOLDER"));

/** @param {Archive} archive @param {string} what @param {string} href of somewhere to go on from @param {string} label */
export const missingView = ({ decoder: { partial } }, what, href = "#", label = say("Go to the start")) => messageView(
  say(partial ? "This page was left out" : "No such page"),
  partial ? `This file holds some pages of a larger archive, and ${what} is not among them.` : `The archive does not hold ${what}.`,
  element("a", { href }, label));

/** @param {Entry} entry @param {number} piece */
function pager(entry, piece) {
  const { pieces } = entry, last = pieces[pieces.length - 1];
  /** @param {number} by @param {string} rel @param {string} label */
  const turn = (by, rel, label) => element("a", pieces[piece + by] ? { href: hrefOf(entry, pieces[piece + by]), rel } : {}, label);
  const number = element("input", { type: "number", min: "1", max: String(last), value: String(pieces[piece]) });
  number.onchange = () => number.valueAsNumber > 0 && location.assign(hrefOf(entry, Math.min(Math.floor(number.valueAsNumber), last)));
  const extent = pieces.length === last ? say("{} of {}", "", last) : ` (${counted(pieces.length, "page")} kept)`;
  return element("nav", { className: "pager", ariaLabel: "Pages" }, turn(-1, "prev", "‹ " + say("Previous")), element("label", {}, say("Page") + " ", number, extent), turn(1, "next", say("Next") + " ›"));
}

/** Code and tables line up in columns. Other text reads better in a book face. @param {Entry} entry @param {string} text */
const isProse = ({ name }, text) => /\.te?xt$|(^|\/)[^.]*$/i.test(name) && !text.slice(0, 8000).match(/\t|\S {3}|^ {4}|[{}|]|-{4}|={4}/gm)?.[2];

/** Marks the line ends that only wrap a paragraph, which a narrow screen passes over. @param {string} text */
const withSoftBreaks = (text) => text.split("\n").flatMap((line, i, lines) => i === lines.length - 1 ? [line]
  : line.length >= 60 && line.length <= 100 && /^[\p{L}"'“‘(]/u.test(lines[i + 1]) ? [line, element("i", {}, "\n")] : [line + "\n"]);

/** @param {Archive} archive @param {Entry} entry @param {number} page */
export function textView(archive, entry, page) {
  const piece = entry.pieces.indexOf(page);
  if (piece < 0) {
    const missing = missingView(archive, `page ${page} of ${shown(entry.name)}`, hrefOf(entry), "Go to page " + entry.pieces[0]);
    missing.className = "message";
    return view("text", missing, pager(entry, Math.max(entry.pieces.findLastIndex((number) => number < page), 0)));
  }
  const text = element("pre", { dir: "auto" });
  appendStyled(text, archive.decoder.page(entry, piece));
  if (!text.firstElementChild && isProse(entry, text.textContent)) {
    text.className = "prose";
    const parts = withSoftBreaks(text.textContent);
    text.replaceChildren();
    parts.forEach((content) => text.append(content));
  }
  const made = view("text", text);
  if (entry.pieces.at(-1) !== 1) made.append(pager(entry, piece));
  made.onkeydown = (event) => {
    const rel = { ArrowLeft: "prev", ArrowRight: "next" }[event.key];
    if (rel && event.target === made && !(event.altKey || event.metaKey || event.shiftKey)) /** @type {HTMLElement | null} */ (made.querySelector(`[rel=${rel}]`))?.click();
  };
  return made;
}

/** A file of this size may take a second to decode, so the reader says that it is at work. */
const SLOW_TO_OPEN = 1 << 20;

/** The last file that was shown from a blob. It is kept, since each hit in a PDF shows it anew. @type {{entry?: Entry, url: string}} */
let blob = { url: "" };

/** @param {Archive} archive @param {Entry} entry @param {Bytes[]} pieces */
function newBlob(archive, entry, pieces) {
  URL.revokeObjectURL(blob.url);
  const type = archive.typeOf(entry);
  // Opened in a tab of its own, a blob would run a drawing's scripts with the shell's origin.
  const url = type.includes("svg") ? `data:${type},${Array.from(joined(pieces), (byte) => "%" + byte.toString(16).padStart(2, "0")).join("")}`
    : URL.createObjectURL(new Blob(pieces, { type }));
  blob = { entry, url };
  return url;
}

/** Offers to save a file, and says why if it is a document that is not searched. @param {Archive} archive @param {Entry} entry */
function offerView(archive, entry) {
  const about = archive.isUnread(entry) && archive.viewOf(entry, "/about/");
  return messageView(labelOf(entry), entry.size ? `This file cannot be shown here. It has ${sizeText(entry.size)}.` : "This file is empty.",
    about ? `It is not searched, because ${archive.text(about).split("\n")[1]}.` : "",
    element("button", { className: "primary", onclick: () => saveFile(archive, entry) }, say("Save this file")));
}

/** @param {Archive} archive @param {Entry} entry @param {number} page of a PDF, or 0 */
export function mediaView(archive, entry, page) {
  const label = labelOf(entry);
  /** @type {"img" | "audio" | "video" | "iframe" | undefined} */
  const tag = archive.isPDF(entry) && navigator.pdfViewerEnabled ? "iframe"
    : /** @type {const} */ ({ image: "img", audio: "audio", video: "video" })[archive.typeOf(entry).split("/")[0]];
  if (!tag || !entry.size) return offerView(archive, entry);

  /** @param {string} url */
  const mediaAt = (url) => {
    const src = url + (page && tag === "iframe" ? "#page=" + page : "");
    const media = element(tag, { src, title: label, onerror: () => media.replaceWith(offerView(archive, entry)) });
    media.setAttribute(tag === "img" ? "alt" : "controls", tag === "img" ? label : "");
    return media;
  };
  if (blob.entry === entry) return view("media", mediaAt(blob.url));
  if (entry.size < SLOW_TO_OPEN) return view("media", mediaAt(newBlob(archive, entry, archive.piecesNow(entry))));

  if (HAS_ALL && (tag === "video" || tag === "audio")) {
    const player = element(tag, { title: label, controls: true });
    const whole = async () => {
      player.onerror = () => player.replaceWith(offerView(archive, entry));
      return newBlob(archive, entry, await archive.allPieces(entry));
    };
    filmURL(player, (request) => reelOf(archive.decoder, entry, request), whole)
      .then((url) => player.src = url, (error) => player.replaceWith(failureView(`${label}: ${causeOf(error)}`)));
    return view("media", player);
  }

  const waiting = element("p", { role: "status" }, `Opening ${label}…`);
  // The timer runs once that has been painted.
  requestAnimationFrame(() => setTimeout(() => archive.allPieces(entry).then(
    (pieces) => waiting.isConnected && waiting.replaceWith(mediaAt(newBlob(archive, entry, pieces))),
    (error) => waiting.replaceWith(failureView(`${label}: ${causeOf(error)}`)))));
  return view("media", waiting);
}

/** @param {Archive} archive @param {Folder} folder */
export function folderView(archive, folder) {
  const list = element("ul"), children = [...byName(folder.folders), ...byName(folder.files)];
  // A clone is the documents that someone chose. The rest only came along with them.
  const documents = !folder.name && archive.decoder.partial ? archive.decoder.contents().flatMap(({ entry }) => entry ?? []) : [];
  if (documents.length) {
    appendSome(list, documents, (entry) => {
      const link = linkTo(entry);
      later(() => link.textContent = archive.bookOf(entry)?.title || archive.decoder.label(entry) || link.textContent);
      return element("li", {}, link, element("small", {}, sizeText(entry.size)));
    }, ROWS_AT_ONCE);
    return view("folder", element("h1", {}, archive.title), list);
  }
  if (folder.name) list.append(element("li", {}, element("a", { href: hrefOf({ ...folder, name: folderOf(folder.name) }) }, "../")));
  appendSome(list, children, (item) => element("li", {}, linkTo(item), element("small", {},
    item.kind === "listing" ? counted(item.files.length + item.folders.length, "item") : item.kind === "link" ? "link" : sizeText(item.size))), ROWS_AT_ONCE);
  return view("folder", element("h1", {}, folder.name ? shown(folder.name) + "/" : archive.title), children.length ? "" : element("p", {}, "It is empty."), list);
}
