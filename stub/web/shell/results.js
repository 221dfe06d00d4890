// Runs a ranked search in short slices, and lists its rows.
import { shown } from "../shared/address.js";
import { tickBox, whole } from "./choice.js";
import { appendSome, causeOf, counted, element, inSlices, part } from "./dom.js";
import { hrefOf } from "./listing.js";

const ROWS_AT_ONCE = 20;
/** Of a document's other pages that match, so many show at first, and so many more at each click. */
const FIRST_PAGES = 2, PAGES_AT_ONCE = 20;
/** A search that takes fewer milliseconds than this leaves the last one's rows in place until it is done. */
const UNNOTICED = 150;

/** @typedef {import("./archive.js").Archive} Archive */
/** @typedef {(href: string, marking: Marking) => void} Open */

/** @param {number} from @param {number} to */
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** Where in its document a hit is: in words, and as an address. @param {Archive} archive @param {Hit} hit */
function placeOf(archive, { entry, page, title, heading, anchor }) {
  const book = archive.bookOf(entry), isOnlyPage = archive.isPaged(entry) && entry.pieces.at(-1) === 1;
  if (book) return { words: book.chapters[page - 1]?.title || "chapter " + page, href: hrefOf(entry, page) };
  if (page && !isOnlyPage) return { words: "page " + page, href: hrefOf(entry, page) };
  return { words: title.includes(heading) ? "" : heading, href: hrefOf(entry) + (anchor && "#" + encodeURIComponent(anchor)) };
}

/**
 * @param {Archive} archive @param {Hit} hit @param {string} query @param {Open} open
 * @param {boolean} isBest of its document. The others stand under that one.
 */
function hitLine(archive, hit, query, open, isBest) {
  const { entry, page, snippet } = hit, name = shown(entry.name), { words, href } = placeOf(archive, hit);
  const book = archive.bookOf(entry), title = book?.title || hit.title, isByPage = page && !book;
  const heading = !isBest ? words : (title || name) + (isByPage && words ? ", " + words : "");
  const link = element("a", { href, className: isBest ? "hit" : "page-hit" },
    element("strong", { dir: "auto" }, heading), isBest && !isByPage && words ? element("em", { dir: "auto" }, words) : "",
    element("span", { dir: "auto" }, ...snippet.map((text, i) => i % 2 ? element("mark", {}, text) : text)));
  if (isBest) link.append(element("small", {}, (title && name + " · ") + counted(hit.matches, "match", "matches")));
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    part("hits").querySelector("[aria-current]")?.removeAttribute("aria-current");
    link.setAttribute("aria-current", "page");
    open(href, { query, snippet });
  };
  if (!isBest && !isByPage) return element("div", { className: "row" }, link); // a chapter cannot be saved apart
  const box = tickBox(isBest ? heading : `${name}, ${words}`, () => [isByPage ? [entry, [page]] : whole(archive, entry)]);
  return element("div", { className: "row" }, box, link);
}

/** @param {Archive} archive @param {number} row @param {string} query @param {Open} open */
function documentRow(archive, row, query, open) {
  const best = archive.decoder.result(row, 0), item = element("li", {}, hitLine(archive, best, query, open, true));
  /** @param {number} nth */
  const pageRow = (nth) => element("li", {}, hitLine(archive, archive.decoder.result(row, nth), query, open, false));
  if (best.pages > 1) appendSome(item.appendChild(element("ul")), range(1, best.pages), pageRow, FIRST_PAGES, PAGES_AT_ONCE);
  return item;
}

/** @param {string} query @param {Tally} tally */
function tallyText(query, { pages, matches, corrected, damage }) {
  const found = `${counted(matches, "match", "matches")} on ${counted(pages, "page")}.`;
  const told = !matches ? [`Nothing matches “${query}”.`]
    : corrected ? ["Showing results for ", element("strong", {}, `“${corrected}”`), ` instead of “${query}”. ${found}`] : [found];
  return [...told, damage && ` Some pages were not searched (${damage}).`];
}

/** The query of the list. A search that finds another here has been overtaken. */
let listed = { query: "" };

/** @param {Archive} archive @param {string} query @param {Open} open */
export async function listResults(archive, query, open) {
  if (listed.query === query) return;
  const mine = listed = { query }, start = performance.now(), { decoder } = archive;
  const list = part("hits"), progress = /** @type {HTMLProgressElement} */ (part("progress"));

  function step() {
    if (listed !== mine) return false;
    const { isComplete, done, total } = decoder.step();
    if (performance.now() - start > UNNOTICED) {
      if (progress.hidden) part("tally").textContent = "Searching…";
      progress.hidden = false;
      progress.value = done / (total || 1);
    }
    return !isComplete;
  }

  // The old rows stay for now, but the decoder can describe no more of them.
  list.querySelectorAll(".more").forEach((more) => more.remove());
  list.setAttribute("aria-busy", "true");
  try {
    decoder.search(query);
    await inSlices(step);
    if (listed !== mine) return;
    const tally = decoder.tally();
    list.replaceChildren();
    appendSome(list, range(0, tally.rows), (row) => documentRow(archive, row, tally.corrected || query, open), ROWS_AT_ONCE);
    part("tally").replaceChildren(...tallyText(query, tally));
  } catch (error) {
    list.replaceChildren();
    part("tally").textContent = `Cannot search: ${causeOf(error)}.`;
  }
  progress.hidden = true;
  list.removeAttribute("aria-busy");
  part("results").scrollTop = 0;
  // The benchmark times a search by this.
  performance.measure("search", { start });
}
