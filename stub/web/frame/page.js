// Shows one packed page in this window, and stands in for the host that the page came from.
import { fragmentOf, isPacked, ROOT } from "../shared/address.js";
import { keepLegible } from "../shared/bookstyle.js";
import { gatherText, squeezed } from "../shared/highlight.js";
import { catchAttributes } from "./attributes.js";
import { instead } from "./events.js";
import { catchFrames } from "./frames.js";
import { provideGlobals } from "./globals.js";
import { release } from "./late.js";
import { nested, tell } from "./link.js";
import { catchLinks } from "./links.js";
import { catchMarkup } from "./markup.js";
import { catchNavigation, restoreScroll, setPlace, showFragment, tellScroll } from "./navigation.js";
import { absolute, here } from "./place.js";
import { prepare } from "./prepare.js";
import { catchFonts, provideClipboard } from "./standins.js";
import { catchRequests } from "./requests.js";
import { provideStorage } from "./storage.js";
import { catchWorkers } from "./workers.js";

/** @param {string} content of a meta element */
function refresh(content) {
  const [, seconds, , reference] = /^\s*([\d.]+)\s*[;,\s]\s*(?:url\s*=\s*)?(["']?)(.+?)\2?\s*$/i.exec(content) ?? [];
  if (!reference) return;
  const url = absolute(reference), go = () => here.go(url, "replace");
  // A page that only leads on is never shown.
  if (+seconds || !isPacked(url)) setTimeout(go, +seconds * 1000);
  else go();
}

/** Keeps the reader's place when the panel opens, as the browser does not if the page's layout then changes. */
function keepPlace() {
  /** @type {{element: Element, top: number} | undefined} */
  let anchor, width = innerWidth;
  const note = () => {
    const element = scrollY && document.elementFromPoint(innerWidth / 2, innerHeight / 4);
    anchor = element ? { element, top: element.getBoundingClientRect().top } : undefined;
  };
  addEventListener("scroll", () => width === innerWidth && note(), { passive: true });
  addEventListener("resize", () => {
    if (anchor && width !== innerWidth) scrollBy({ top: anchor.element.getBoundingClientRect().top - anchor.top, behavior: "instant" });
    width = innerWidth;
  });
}

function reportToHost() {
  let timer = 0;
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(tellScroll, 100);
  }, { passive: true });
  new PerformanceObserver((list) => list.getEntriesByName("first-contentful-paint").length && tell({ kind: "painted" })).observe({ type: "paint" });
  addEventListener("load", () => tell({ kind: "loaded", height: document.documentElement.scrollHeight }));
  addEventListener("pagehide", () => tell({ kind: "lost" }));
}

function catchKeys() {
  instead("keydown", (event) => {
    const { target, key } = event, typing = target instanceof HTMLElement && (target.isContentEditable || target.matches("input,textarea,select"));
    if (event.altKey) return;
    if (event.ctrlKey || event.metaKey) {
      if (key !== "p") return;
      print();
    } else {
      if (key !== "/" || typing) return;
      tell({ kind: "key" });
    }
    event.preventDefault();
  });
}

/** Highlights matches, once the page has offered its text. @type {((marks: Marks) => void) | undefined} */
export let paint;

/** Enough of a passage to tell it from others, and the milliseconds that a page gets to show a part. */
const PASSAGE_LENGTH = 24, TIME_TO_SHOW = 300;

/** The element that a passage starts in, if that is hidden. @param {Element} root @param {Hit["snippet"]} snippet */
function hiddenHolder(root, snippet) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  /** @type {[start: number, holder: Element][]} */
  const starts = [];
  let text = "";
  while (walker.nextNode()) {
    const { parentElement, nodeValue } = walker.currentNode;
    if (!parentElement || parentElement.matches("script,style")) continue;
    starts.push([text.length, parentElement]);
    text += squeezed(nodeValue ?? "");
  }
  const passage = squeezed(snippet.slice(1).join("")).slice(0, PASSAGE_LENGTH), holders = [];
  for (let at = text.indexOf(passage); passage && at >= 0; at = text.indexOf(passage, at + 1)) {
    const holder = starts.findLast(([start]) => start <= at)?.[1];
    // Highlighting opens a folded section by itself.
    if (holder?.getClientRects().length || holder?.closest("details:not([open])")) return undefined;
    holders.push(holder);
  }
  return holders[0];
}

/** Slides and tabs show the part that the fragment names, so a passage that is hidden is asked for in that way. @param {Hit["snippet"]} snippet */
async function offerText(snippet) {
  const root = document.body ?? document.documentElement, holder = hiddenHolder(root, snippet);
  if (holder) {
    const id = holder.closest("[id]")?.id;
    if (id) here.go(new URL("#" + id, here.url).href, "replace");
    await new Promise((resume) => setTimeout(resume, TIME_TO_SHOW));
    if (hiddenHolder(root, snippet)) tell({ kind: "hidden" });
  }
  const gathered = gatherText(root);
  ({ paint } = gathered);
  tell({ kind: "text", text: gathered.text });
}

/** Says when the page is on the screen with its styles, so that the one before can be taken away without a flash. */
async function reportDrawn() {
  const coming = [...document.querySelectorAll("link")].filter((link) => link.relList.contains("stylesheet") && !link.sheet && !link.disabled);
  const settled = (/** @type {EventTarget} */ target) => new Promise((done) => ["load", "error"].forEach((type) => target.addEventListener(type, done)));
  await Promise.race([Promise.all(coming.map(settled)), settled(window)]);
  requestAnimationFrame(() => requestAnimationFrame(() => tell({ kind: "drawn" })));
}

function reportTitle() {
  let { title } = document;
  tell({ kind: "parsed", title });
  new MutationObserver(() => title !== document.title && tell({ kind: "titled", title: title = document.title }))
    .observe(document.head ?? document, { subtree: true, childList: true, characterData: true });
}

/** @param {Place & {marked?: Hit["snippet"], isSlow?: boolean}} place @param {Packed | Promise<Packed>} coming */
export async function show(place, coming) {
  const write = document.write.bind(document);
  document.open();
  setPlace(place);
  provideGlobals();
  catchNavigation();
  const file = await coming;
  // A frame learns only now whether a host would have sent it on.
  if (nested) setPlace({ url: isPacked(file.url) ? file.url : ROOT });
  const prepared = await prepare(file, !!place.isSlow);

  provideStorage();
  catchLinks();
  catchAttributes();
  catchMarkup();
  catchFrames();
  catchRequests(() => {});
  catchWorkers();
  catchFonts();
  provideClipboard();
  catchKeys();
  // The content security policy does not cover these.
  for (const name of ["RTCPeerConnection", "webkitRTCPeerConnection"]) Reflect.deleteProperty(window, name);
  if (!nested) {
    keepPlace();
    reportToHost();
  }
  addEventListener("load", () => {
    keepLegible(document);
    if (place.marked) offerText(place.marked);
  });
  addEventListener("DOMContentLoaded", () => {
    release();
    if (fragmentOf(here.url.href)) showFragment();
    restoreScroll(place);
    refresh(prepared.refresh);
    if (nested) return;
    reportTitle();
    reportDrawn();
  }, { once: true });
  write(prepared.markup);
  document.close();
}
