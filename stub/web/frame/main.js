// The runtime inside a sandbox. It shows one packed page, and stands in for the folder that the page came from.
import { fragmentOf } from "../shared/address.js";
import { gatherText } from "../shared/highlight.js";
import { importPacked } from "./blobs.js";
import { catchLoading } from "./dynamic.js";
import { listen, tell } from "./link.js";
import { catchNavigation, go, instead, move, restoreScroll, setPlace, showFragment, tellScroll } from "./navigation.js";
import { bases } from "./patch.js";
import { prepare } from "./prepare.js";
import { provideStorage } from "./storage.js";

/** @param {string} content of a meta element */
function refreshLater(content) {
  const [, seconds, url] = /^\s*([\d.]+)\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)/i.exec(content) ?? [];
  if (url) setTimeout(go, +seconds * 1000, url, true);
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

/** @type {((marks: Marks) => void) | undefined} */
let paint;

function offerText() {
  const gathered = gatherText(document.body ?? document.documentElement);
  ({ paint } = gathered);
  tell({ kind: "text", text: gathered.text });
}

/** @param {Showing} showing */
async function show(showing) {
  setPlace(showing);
  const { markup, refresh } = await prepare(showing.file, showing.url);
  const write = document.write.bind(document);
  document.open();
  Object.assign(window, { $import: importPacked, $bases: bases });
  provideStorage(showing.stores);
  catchNavigation();
  catchLoading();
  keepPlace();
  reportToHost();
  if (showing.marked) addEventListener("load", offerText);
  addEventListener("DOMContentLoaded", () => {
    if (fragmentOf(showing.url)) showFragment();
    restoreScroll(showing);
    refreshLater(refresh);
    tell({ kind: "parsed", title: document.title });
  }, { once: true });
  write(markup);
  document.close();
}

listen((message) => {
  if (message.kind === "show") show(message);
  else if (message.kind === "move") move(message);
  else if (message.kind === "mark") paint?.(message);
  else if (message.kind === "print") print();
});
