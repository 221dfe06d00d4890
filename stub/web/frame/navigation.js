// Where the page is, and `history`. The frame never navigates: it asks for another document.
import { fragmentOf, isPacked, withoutFragment } from "../shared/address.js";
import { frameNamed, restoreFrames } from "./frames.js";
import { ORIGIN, run } from "./globals.js";
import { family, nested, openTab, report, tell } from "./link.js";
import { absolute, baseURL, define, here } from "./place.js";

/** @type {unknown} */
let state = null;
let hasLoaded = false;
/** Where to scroll back to, until the user or a link moves the page. @type {Place["scroll"]} */
let restoring;

/** Moves to the fragment for real, which scrolls and sets :target, but adds nothing to the history. */
export function showFragment() {
  restoring = undefined;
  location.replace(withoutFragment(location.href) + (fragmentOf(here.url.href) || "#"));
}

/** @param {Place} place */
export function setPlace({ url, data }) {
  here.url = new URL(url);
  state = data ?? null;
}

/** Scrolls to where the user was, and again if the fragment or the images that are still to come undo that. @param {Place} place */
export function restoreScroll({ scroll }) {
  restoring = scroll;
  scrollBack();
}

const scrollBack = () => restoring && scrollTo({ left: restoring[0], top: restoring[1], behavior: "instant" });

/** Tells the page's scripts of a move within the document. @param {URL} from */
function announce(from) {
  const change = { oldURL: from.href, newURL: here.url.href }, isFragment = withoutFragment(change.oldURL) === withoutFragment(change.newURL);
  dispatchEvent(new PopStateEvent("popstate", { state }));
  if (isFragment && change.oldURL !== change.newURL) setTimeout(() => dispatchEvent(new HashChangeEvent("hashchange", change)));
}

/** Follows Back or Forward within the document. @param {Place} place */
export function move(place) {
  const from = here.url;
  setPlace(place);
  family.frames = place.frames ?? {};
  restoreFrames();
  if (here.url.hash !== from.hash) showFragment();
  announce(from);
  restoreScroll(place);
}

export const tellScroll = () => report({ kind: "scrolled", scroll: [scrollX, scrollY] });

/** Makes an entry of the history for where the page and its frames are now. @param {boolean} replace */
const remember = (replace) => void report({ kind: "moved", url: here.url.href, data: state, frames: family.frames, replace });

/** Takes this window to a URL. @param {string} url @param {Manner} manner */
function go(url, manner) {
  if (!url) return;
  if (url.startsWith("javascript:")) return void run(decodeURIComponent(url.slice("javascript:".length).replace(/%(?![\da-f]{2})/gi, "%25")));
  const from = here.url;
  // A script that moves on while its page loads is a redirect, and would trap Back.
  if (url === from.href && manner !== "reload" || manner === "assign" && !hasLoaded && !navigator.userActivation?.isActive) manner = "replace";
  const replace = manner === "replace" || manner === "reload";
  tellScroll();
  if (manner !== "reload" && fragmentOf(url) && withoutFragment(url) === withoutFragment(from.href)) {
    setPlace({ url });
    remember(replace);
    showFragment();
    announce(from);
  } else if (nested && isPacked(url)) {
    nested.leave(url, manner);
  } else {
    tell(manner === "reload" ? { kind: "traverse", by: 0 } : { kind: "go", url, replace });
  }
}

/** Follows a link, in whichever window its target names. @param {string} url @param {string} target */
export function follow(url, target) {
  const view = { "": window, _self: window, _parent: parent, _top: family.top }[target.toLowerCase()];
  const place = view ? family.known.get(view)?.place : frameNamed(family.top, target);
  if (place && (isPacked(url) || place === here)) place.go(url, "follow");
  else openTab(url, false);
}

/** @param {boolean} replace @returns {History["pushState"]} */
const changeState = (replace) => (data, _, reference) => {
  const url = (reference ?? "") === "" ? here.url.href : absolute(reference);
  if (!isPacked(url)) throw new DOMException("the URL is outside the archive", "SecurityError");
  tellScroll();
  setPlace({ url, data: structuredClone(data) });
  remember(replace);
};

/** A sandbox may not move through the history of the window around it. @param {unknown} by */
const traverse = (by) => Number(by) ? tell({ kind: "traverse", by: Number(by) }) : go(here.url.href, "reload");

/** Call it after document.open, which drops all listeners. */
export function catchNavigation() {
  Object.assign(here, { go, remember, restoreFrames });
  addEventListener("load", () => setTimeout(() => hasLoaded = true));
  addEventListener("load", scrollBack);
  addEventListener("hashchange", (event) => event.isTrusted && scrollBack(), true);
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, () => restoring = undefined, true);
  // The real events tell of the real address. `announce` sends others.
  for (const type of ["popstate", "hashchange"]) addEventListener(type, (event) => event.isTrusted && event.stopImmediatePropagation(), true);

  define(History.prototype, "state", () => state);
  Object.assign(History.prototype, {
    pushState: changeState(false), replaceState: changeState(true), go: traverse, back: () => traverse(-1), forward: () => traverse(1),
  });
  for (const name of ["URL", "documentURI"]) define(document, name, () => here.url.href);
  define(document, "domain", () => here.url.hostname, () => {});
  define(Node.prototype, "baseURI", baseURL);
  const senderOf = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "origin")?.get;
  define(MessageEvent.prototype, "origin", function () { return this.source && family.known.has(this.source) ? ORIGIN : senderOf?.call(this); });

  define(window, "sheaf$top", () => family.top, () => {});
  if (nested) return;
  // To a page, the reader's window is its own.
  family.known.set(/** @type {Window} */ (top), { place: here, owner: window });
  Reflect.set(window, "parent", window);
  define(window, "frameElement", () => null);
}
