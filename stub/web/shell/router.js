// Keeps the address bar, the history and the stage in step. After "#" comes a file's address, or "?q=" and a query.
import { hashOf, ROOT } from "../shared/address.js";
import { part } from "../shared/dom.js";
import { showPanel, uncover } from "./panel.js";
import { listResults } from "../shared/results.js";
import { searchBox } from "./searchbox.js";
import { stage, staged } from "./stage.js";

/**
 * What an entry of the history remembers.
 * @typedef {object} Visit
 * @property {number} document the same in the entries that one showing of a document made
 * @property {string} [under] in a search, the address of the document beside the results
 * @property {Place["scroll"]} [scroll]
 * @property {unknown} [data]
 * @property {Place["frames"]} [frames]
 * @property {string} [madeBy]
 * @property {Marking} [marking]
 */

/** @param {Partial<Visit>} visit @param {string} href @param {boolean} replace */
function record(visit, href, replace) {
  try {
    history[replace ? "replaceState" : "pushState"]({ ...visit, hash: new URL(href, location.href).hash }, "", href);
  } catch (error) {
    console.warn(error); // browsers limit how often this may be done
  }
}

/** Until a page has loaded, which one that stops itself never does, WebKit hands an entry's state on to the next address. */
const ownState = () => history.state?.hash === location.hash ? history.state : {};

/** Shows what the address bar names, from now on. Returns the way to search. @param {import("./archive.js").Archive} archive @param {Library} library */
export function startRouter(archive, library) {
  /** @type {{document: number, address: string, madeBy?: string, scroll?: Place["scroll"]}} */
  let onStage = { document: 0, address: "" };
  const here = () => location.hash || "#";

  /** @param {string} href @param {boolean} replace @param {Partial<Visit>} visit */
  function go(href, replace, visit = {}) {
    record(visit, href, replace);
    route();
  }

  /** @type {Parameters<typeof stage>[3]} */
  const fromDocument = {
    go: (href, replace) => go(href, replace),
    scrolled: (scroll) => record({ ...history.state, scroll: onStage.scroll = scroll }, here(), true),
    moved({ url, data, frames, madeBy }, replace) {
      const href = hashOf(url), address = href.slice(1), visit = { document: onStage.document, data, frames, madeBy };
      onStage = { ...onStage, address, madeBy };
      // Routers replace their entry as they start. That must not end a search, or its highlights.
      if (!replace) record(visit, href, false);
      else if (history.state?.under === undefined) record({ ...history.state, ...visit }, href, true);
      else record({ ...history.state, ...visit, under: address }, here(), true);
    },
    traverse(by) {
      if (by) return history.go(by);
      onStage.document = 0;
      return route();
    },
  };

  function route() {
    const query = location.hash.startsWith("#?") ? new URLSearchParams(location.hash.slice(1)).get("q") : null;
    /** @type {Visit} */
    const visit = {
      document: query && onStage.document || Math.random(), ...query && { under: onStage.address, madeBy: onStage.madeBy, scroll: onStage.scroll }, ...ownState(),
    };
    record(visit, here(), true);
    const address = visit.under ?? location.hash.slice(1), { scroll, data, frames, madeBy } = visit;
    const place = { url: new URL(ROOT + address).href, scroll, data, frames, madeBy };
    if (visit.document !== onStage.document) stage(archive, place, visit.marking, fromDocument);
    else if (address !== onStage.address || !query) staged.move?.(place);
    onStage = { document: visit.document, address, madeBy, scroll };
    if (!query) return uncover();
    if (searchBox().value.trim() !== query) searchBox().value = query;
    showPanel("results");
    return void listResults(library, query, (href, marking) => go(href, false, { marking }));
  }

  /** Gives the address back to the document beside the results. */
  function endSearch() {
    const { under, ...visit } = history.state ?? {};
    if (under !== undefined) record(visit, "#" + under, true);
  }

  history.scrollRestoration = "manual";
  addEventListener("popstate", route);
  part("panel").addEventListener("closed", endSearch);
  // A browser does nothing for a link to where it is.
  part("lists").addEventListener("click", (event) => {
    const { target } = event;
    if (!(target instanceof HTMLAnchorElement) || target.href !== location.href || event.defaultPrevented || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go(here(), true);
  });
  route();
  return (/** @type {string} */ query) => {
    // Each key that is typed makes a search, and they share one entry of the history.
    if (query) return go("#?" + new URLSearchParams({ q: query }), location.hash.startsWith("#?q="));
    endSearch();
    return part("results").offsetParent ? showPanel("contents") : undefined;
  };
}
