// Links, forms, `location` and `history`. The frame never navigates: it asks its host for another document.
import { fragmentOf, isPacked, resolve, ROOT, withoutFragment } from "../shared/address.js";
import { route } from "./frames.js";
import { tell, vouch } from "./link.js";

/** The URL that the page believes it has. */
let here = new URL(ROOT);
/** @type {unknown} */
let state = null;
let stopRestoring = () => {};

/** Moves to the fragment for real, which scrolls, sets :target and fires hashchange, but adds nothing to the history. */
export function showFragment() {
  stopRestoring();
  location.replace(withoutFragment(location.href) + (fragmentOf(here.href) || "#"));
}

/** @param {Place} place */
export function setPlace({ url, data }) {
  here = new URL(url);
  state = data ?? null;
}

/** Scrolls to where the user was, and again if the fragment or the images that are still to come undo that. @param {Place} place */
export function restoreScroll({ scroll }) {
  if (!scroll) return;
  const restore = () => scrollTo({ left: scroll[0], top: scroll[1], behavior: "instant" }), stop = new AbortController();
  for (const type of ["hashchange", "load"]) addEventListener(type, restore, { once: true, signal: stop.signal });
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, () => stop.abort(), { signal: stop.signal });
  stopRestoring();
  stopRestoring = () => stop.abort();
  restore();
}

/** Follows Back or Forward within the document. @param {Place} place */
export function move(place) {
  const { hash } = here;
  setPlace(place);
  if (here.hash !== hash) showFragment();
  else dispatchEvent(new PopStateEvent("popstate", { state }));
  restoreScroll(place);
}

export const tellScroll = () => tell({ kind: "scrolled", scroll: [scrollX, scrollY] });

/** @param {unknown} reference @param {boolean} replace @param {string} target */
export function go(reference, replace = false, target = "") {
  const url = resolve(String(reference), document.baseURI);
  if (!url) return;
  tellScroll();
  if (/^(_self)?$/.test(target) && fragmentOf(url) && withoutFragment(url) === withoutFragment(here.href)) {
    tell({ kind: "moved", url, data: null, replace: replace || url === here.href });
    setPlace({ url });
    showFragment();
  } else {
    // A page that moves on by itself while it loads is a redirect, and would trap Back.
    route({ kind: "go", url, target, replace: replace || document.readyState === "loading" });
  }
}

/** @param {Element} element */
const targetOf = (element) => element.getAttribute("target") ?? document.querySelector("base[target]")?.getAttribute("target") ?? "";

/** @param {MouseEvent} event @param {boolean} trusted */
function followLink(event, trusted) {
  const link = event.composedPath().find((node) => node instanceof Element && node.matches("a[*|href],area[href]"));
  if (!(link instanceof Element) || event.button > 1) return;
  const reference = link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "", url = resolve(reference, document.baseURI);
  if (url.startsWith("javascript:")) return;
  event.preventDefault();
  if (!isPacked(url) && trusted && url) vouch(url);
  else if (link.hasAttribute("download")) tell({ kind: "save", url });
  else if (event.button || event.ctrlKey || event.metaKey || event.shiftKey) go(url, false, "_blank");
  // The base element does not follow pushState, so a bare fragment is joined here.
  else go(reference.startsWith("#") ? withoutFragment(here.href) + reference : url, false, targetOf(link));
}

/** @param {HTMLFormElement} form @param {HTMLElement | null} submitter */
function submit(form, submitter) {
  const action = submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  const url = new URL(action || here.href, document.baseURI);
  if (form.getAttribute("method")?.toLowerCase() !== "post") {
    url.search = String(new URLSearchParams([...new FormData(form, submitter)].map(([key, value]) => [key, String(value)])));
  }
  go(url, false, targetOf(form));
}

/**
 * Takes the place of an event's default action: after the page's own listeners, even if one stops the event.
 * @template {keyof WindowEventMap} T @param {T} type @param {(event: WindowEventMap[T], trusted: boolean) => void} act
 */
export function instead(type, act) {
  addEventListener(type, (event) => {
    const path = event.composedPath(), { isTrusted } = event;
    /** @param {Event} seen */
    const last = (seen) => {
      if (seen === event && (event.cancelBubble || event.currentTarget === window) && !event.defaultPrevented) act(event, isTrusted);
    };
    for (const node of path) node.addEventListener(type, last);
    setTimeout(() => path.forEach((node) => node.removeEventListener(type, last)));
  }, true);
}

function newLocation() {
  const standIn = {
    assign: (/** @type {unknown} */ url) => go(url),
    replace: (/** @type {unknown} */ url) => go(url, true),
    reload: () => tell({ kind: "go", url: here.href, target: "", replace: true }),
    toString: () => here.href,
  };
  for (const part of /** @type {const} */ (["href", "origin", "protocol", "host", "hostname", "port", "pathname", "search", "hash"])) {
    Object.defineProperty(standIn, part, {
      enumerable: true,
      get: () => here[part],
      set(value) { go(part === "href" ? value : Object.assign(new URL(here), { [part]: value })); },
    });
  }
  return standIn;
}

/** @param {boolean} replace @returns {History["pushState"]} */
const changeState = (replace) => (data, _, reference) => {
  const url = resolve(String(reference ?? here), here.href);
  if (!isPacked(url)) throw new DOMException("the URL is outside the archive", "SecurityError");
  tell({ kind: "moved", url, data, replace });
  setPlace({ url, data });
};

/** Call it after document.open, which drops all listeners. */
export function catchNavigation() {
  instead("click", followLink);
  instead("auxclick", followLink);
  instead("submit", (event) => {
    const form = /** @type {HTMLFormElement} */ (event.target);
    if (form.getAttribute("method") === "dialog") return;
    event.preventDefault();
    submit(form, event.submitter);
  });
  HTMLFormElement.prototype.submit = function () { submit(this, null); };
  addEventListener("pagehide", () => vouch(""));

  const standIn = newLocation();
  for (const owner of [window, document]) Object.defineProperty(owner, "$location", { get: () => standIn, set(url) { go(url); } });
  for (const name of ["URL", "documentURI"]) Object.defineProperty(document, name, { get: () => here.href });
  Object.defineProperty(history, "state", { get: () => state });
  Object.defineProperty(PopStateEvent.prototype, "state", { get: () => state });
  Object.assign(history, { pushState: changeState(false), replaceState: changeState(true) });
  Object.assign(window, {
    $own: (/** @type {unknown} */ value) => value === location ? standIn : value,
    open: (/** @type {unknown} */ url, target = "_blank") => (url && go(url, false, target), null),
  });
}
