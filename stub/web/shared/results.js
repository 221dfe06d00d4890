// Lists the rows of a ranked search.
import { shown } from "./address.js";
import { tickBox } from "./choice.js";
import { causeOf, element, moreButton, part } from "./dom.js";
import { counted, say } from "./words.js";

const AT_ONCE = 20;
/** Of a document's pages that match, so many show at first. */
const FIRST_PAGES = 3;
/** A search that takes fewer milliseconds than this leaves the last one's rows in place until it is done. */
const UNNOTICED = 150;

/** Takes the place of a plain click on a hit. @typedef {(href: string, marking: Marking) => void} Open */

/** @param {ListedHit} hit @param {boolean} isBest of its document. The others stand under that one. @param {string} query @param {Open} [open] */
function hitLine({ entry, title, section, page, href, snippet, matches }, isBest, query, open) {
  const name = shown(entry.name), words = page ? say("page {}", page) + (section && `: ${section}`) : section;
  const heading = !isBest ? words : (title || name) + (page ? ", " + words : "");
  const link = element("a", { href, className: isBest ? "hit" : "page-hit" },
    element("strong", { dir: "auto" }, heading), isBest && !page && words ? element("em", { dir: "auto" }, words) : "",
    element("span", { dir: "auto" }, ...snippet.map((text, i) => i % 2 ? element("mark", {}, text) : text)));
  if (isBest) link.append(element("small", {}, (title && title !== name ? name + " · " : "") + counted(matches, "match", "matches")));
  link.onclick = (event) => {
    if (!open || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    part("hits").querySelector("[aria-current]")?.removeAttribute("aria-current");
    link.setAttribute("aria-current", "page");
    link.blur(); // the keyboard goes on to the document
    open(href, { query, snippet });
  };
  // A chapter cannot be saved apart.
  return element("div", { className: "row" }, isBest || page ? tickBox(isBest ? heading : `${name}, ${words}`, () => [[entry, page]]) : "", link);
}

/** Returns some rows, and a button for the rest. @param {Found} found @param {number} first @param {string} query @param {Open} [open] @returns {Promise<Node[]>} */
async function rowsFrom(found, first, query, open) {
  /** @param {ListedHit[]} hits @param {number} row @param {number} nth of the first of them @param {number} pages @returns {Node[]} */
  const otherPages = (hits, row, nth, pages) => [
    ...hits.map((hit) => element("li", {}, hitLine(hit, false, query, open))),
    ...moreButton(pages - nth - hits.length, async () => otherPages((await found.hits(row, 1, nth + hits.length, AT_ONCE))[0], row, nth + hits.length, pages))];
  const rows = (await found.hits(first, AT_ONCE, 0, FIRST_PAGES)).map(([best, ...others], i) =>
    element("li", {}, hitLine(best, true, query, open), others.length ? element("ul", {}, ...otherPages(others, first + i, 1, best.pages)) : ""));
  return [...rows, ...moreButton(found.tally.rows - first - AT_ONCE, () => rowsFrom(found, first + AT_ONCE, query, open))];
}

/** @param {string} query @param {Tally} tally */
const tallyText = (query, { pages, matches, corrected, damage, unsearched }) => [
  corrected && matches && say("Showing results for “{}” instead of “{}”.", corrected, query),
  matches ? say("{} on {}.", counted(matches, "match", "matches"), counted(pages, "page")) : say("Nothing matches “{}”.", query),
  damage && `Some pages were not searched (${damage}).`,
  unsearched && say("Not searched, for want of their text: {}. Pack or clone with --searchable to keep it.", counted(unsearched, "file")),
].filter(Boolean).join(" ");

/** The query of the list. A search that finds another here has been overtaken. */
let listed = { query: "" }, wantsFocus = false;

/** Goes to the result that is open, or else the first, as soon as there is one. */
export function focusResults() {
  const list = part("hits");
  wantsFocus = list.hasAttribute("aria-busy");
  if (!wantsFocus) /** @type {HTMLElement | null} */ (list.querySelector("[aria-current]") ?? list.querySelector("a"))?.focus();
}

/** A quote that is still open is still being typed, so it does not count yet. @param {string} typed */
export const queryOf = (typed) => (typed.split('"').length % 2 ? typed : typed.replace(/"([^"]*)$/, " $1")).replace(/""/g, "").trim();

/** @param {Library} library @param {string} typed @param {Open} [open] */
export async function listResults(library, typed, open) {
  const query = queryOf(typed);
  if (listed.query === query) return;
  const mine = listed = { query }, start = performance.now();
  const list = part("hits"), progress = /** @type {HTMLProgressElement} */ (part("progress"));
  let rows = /** @type {Node[]} */ ([]), told = "";
  wantsFocus = false;
  // The old rows stay for now, but no more of them can be described.
  list.querySelectorAll(".more").forEach((more) => more.remove());
  list.setAttribute("aria-busy", "true");
  try {
    const found = query && await library.search(query, (share) => {
      if (listed === mine && performance.now() - start > UNNOTICED) {
        if (progress.hidden) part("tally").textContent = say("Searching…");
        Object.assign(progress, { hidden: false, value: share });
      }
      return listed === mine;
    });
    if (found) [rows, told] = [await rowsFrom(found, 0, found.tally.corrected || query, open), tallyText(query, found.tally)];
  } catch (error) {
    told = `Cannot search: ${causeOf(error)}.`;
    mine.query = "\0"; // so that it can be tried again
  }
  if (listed !== mine) return;
  wantsFocus ||= list.matches(":focus-within");
  list.replaceChildren(...rows);
  part("tally").textContent = told;
  progress.hidden = true;
  list.removeAttribute("aria-busy");
  part("results").scrollTop = 0;
  if (wantsFocus) focusResults();
  // The benchmark times a search by this.
  performance.measure("search", { start });
}
