// Runs a search in short slices, and lists its best hits as they come.
import { shown } from "../shared/address.js";
import { tickBox, whole } from "./choice.js";
import { appendSome, breathe, causeOf, counted, element, part, SLICE } from "./dom.js";
import { hrefOf } from "./listing.js";
import { textOf } from "./wire.js";

const HITS_AT_ONCE = 40;
const REDRAW_EVERY = 250;

/** @typedef {import("./archive.js").Archive} Archive */
/** @typedef {(href: string, marking: Marking) => void} Open */

/** @param {Archive} archive @param {Entry} entry */
function titleOf(archive, entry) {
  try {
    const [markup] = /<title\b.*?<\/title>/is.exec(archive.isPage(entry) && !archive.viewOf(entry) ? textOf(archive.decoder.page(entry, 0).text) : "") ?? [];
    return markup && new DOMParser().parseFromString(markup, "text/html").title;
  } catch {
    return ""; // the search names the damage
  }
}

/** @param {Archive} archive @param {string} query @param {Hit} hit @param {Open} open */
function hitRow(archive, query, { entry, page, matches, snippet }, open) {
  const name = shown(entry.name), title = titleOf(archive, entry), [before, match, after] = snippet;
  const paged = archive.isPaged(entry) && entry.pieces.at(-1) !== 1, heading = title || (paged ? `${name}, page ${page}` : name);
  const href = hrefOf(entry, paged ? page : 0);
  const link = element("a", { href, className: "hit" },
    element("strong", {}, heading),
    element("span", {}, before, element("mark", {}, match), after),
    element("small", {}, (title ? name + " · " : "") + counted(matches, "match", "matches")));
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    part("hits").querySelector("[aria-current]")?.removeAttribute("aria-current");
    link.setAttribute("aria-current", "page");
    // A page that is about the query is best read from its top.
    open(href, { query, snippet: title && archive.decoder.find(query, title).length ? undefined : snippet });
  };
  return element("li", { className: "row" }, tickBox(heading, () => [paged ? [entry, [page]] : whole(archive, entry)]), link);
}

/** The query of the list. A search that finds another here has been overtaken. */
let listed = { query: "" };

/** @param {Archive} archive @param {string} query @param {Open} open */
export async function listResults(archive, query, open) {
  if (listed.query === query) return;
  const mine = listed = { query }, list = part("hits"), tally = part("tally");
  const progress = /** @type {HTMLProgressElement} */ (part("progress"));
  /** @type {Hit[]} */
  const hits = [];
  /** @type {Map<Hit, HTMLElement>} */
  const rows = new Map();
  /** @param {Hit} hit */
  const rowOf = (hit) => {
    if (!rows.has(hit)) rows.set(hit, hitRow(archive, query, hit, open));
    return /** @type {HTMLElement} */ (rows.get(hit));
  };
  const draw = () => {
    const focused = document.activeElement;
    hits.sort((a, b) => b.score - a.score || a.entry.index - b.entry.index || a.page - b.page);
    // Their titles are read in the order of the archive, which loads each dictionary once.
    hits.slice(0, HITS_AT_ONCE).sort((a, b) => a.entry.index - b.entry.index).forEach(rowOf);
    list.replaceChildren();
    appendSome(list, [...hits], rowOf, HITS_AT_ONCE);
    if (focused instanceof HTMLElement && list.contains(focused)) focused.focus({ preventScroll: true });
  };

  list.replaceChildren();
  try {
    archive.decoder.search(query);
  } catch (error) {
    progress.hidden = true;
    tally.textContent = `Cannot search: ${causeOf(error)}.`;
    return;
  }
  tally.textContent = "Searching…";
  progress.hidden = false;
  let damage = "", drawn = 0, nextDraw = 0;
  for (let finished = false; !finished;) {
    for (const end = performance.now() + SLICE; !finished && performance.now() < end;) {
      try {
        const step = archive.decoder.step();
        hits.push(...step.hits);
        ({ damage } = step);
        progress.value = step.done / (step.total || 1);
        finished = step.done === step.total;
      } catch (error) {
        damage = causeOf(error);
        finished = true;
      }
    }
    // Rows stand still under a pointer that may be about to click.
    const settled = list.matches(":hover") && drawn > 0;
    if (hits.length > drawn && (finished || performance.now() > nextDraw && !settled)) {
      draw();
      drawn = hits.length;
      nextDraw = performance.now() + REDRAW_EVERY;
    }
    await breathe();
    if (listed !== mine) return;
  }
  progress.hidden = true;
  const matches = hits.reduce((sum, hit) => sum + hit.matches, 0);
  tally.textContent = (matches ? `${counted(matches, "match", "matches")} on ${counted(hits.length, "page")}.` : `Nothing matches “${query}”.`) +
    (damage && ` Some pages were not searched (${damage}).`);
}
