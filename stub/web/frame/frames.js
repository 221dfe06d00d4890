// Frames and objects within a packed page. Each is an empty document that shares the page's origin, so that their
// scripts reach each other as on a host. This bundle is started in it, and writes the file there.
import { isPacked } from "../shared/address.js";
import { swap } from "./blobs.js";
import { introduce } from "./globals.js";
import { getAttribute, keep, keeperOf, keptValue, removeAttribute, setAttribute } from "./kept.js";
import { family, nested, read, runtimeSource } from "./link.js";
import { absolute, baseURL, define, here } from "./place.js";

export const FRAMES = "iframe,frame,object,embed";
const EMPTY = "about:blank";

/** The attributes that say what a frame shows, the stronger first. @param {Element} element */
export const sourcesOf = ({ localName: tag }) =>
  tag === "iframe" ? ["srcdoc", "src"] : tag === "object" ? ["data"] : tag === "frame" || tag === "embed" ? ["src"] : [];

/**
 * @typedef {object} Frame
 * @property {string} key its name in the history: its number among the page's frames, after those of the frames around it
 * @property {string} [url] what it shows, or is about to
 * @property {Window | null} [view] the window that shows it
 * @property {boolean} [busy] whether it is being given a new window, whose load event is not the page's to hear
 * @property {() => void} [loaded] what to do on that event
 */

/** @type {Map<Element, Frame>} */
const frames = new Map();
let count = 0;

/** @param {Element} element */
const windowOf = (element) => /** @type {HTMLIFrameElement} */ (element).contentWindow;

/** @param {Element} element */
function frameOf(element) {
  const frame = frames.get(element) ?? { key: `${nested?.key ?? ""}${count++}/` };
  frames.set(element, frame);
  return frame;
}

/** Whether the browser can show a source by itself. @param {string} attribute @param {string} value */
const isNative = (attribute, value) => attribute !== "srcdoc" && /^(about:|blob:|data:|javascript:|$)/i.test(value);

/** Keeps a frame from loading its source by itself, and says whether it had begun to. @param {Element} element */
export function holdFrame(element) {
  const held = sourcesOf(element).filter((attribute) => {
    const value = getAttribute.call(element, attribute);
    if (value === null || isNative(attribute, value)) return false;
    keep(element, attribute, value);
    removeAttribute.call(element, attribute);
    return true;
  });
  return held.length > 0;
}

/** The URL that a frame's attributes name, or "". @param {Element} element */
function sourceURL(element) {
  if (keptValue(element, "srcdoc") !== null) return here.url.href;
  const source = keptValue(element, "src") ?? keptValue(element, "data");
  return source ? absolute(source) : "";
}

/** @param {Element} element @param {string} attribute @param {string} value */
export function setFrameSource(element, attribute, value) {
  const frame = frameOf(element);
  delete family.frames[frame.key];
  if (isNative(attribute, value)) {
    frame.url = undefined;
    removeAttribute.call(element, keeperOf(attribute));
    setAttribute.call(element, attribute, value);
  } else {
    keep(element, attribute, value);
    if (element.isConnected) load(element, sourceURL(element), !!frame.view);
  }
}

/** Starts a frame that has come into the document, or was moved in it. @param {Element} element */
export function startFrame(element) {
  const wasLoading = holdFrame(element), frame = frameOf(element);
  const isShowing = !wasLoading && frame.url && (frame.view === windowOf(element) || element.matches("[data^=blob],[src^=blob]"));
  if (!element.isConnected || frame.busy || isShowing) return;
  const url = family.frames[frame.key] ?? sourceURL(element);
  if (url) load(element, url, wasLoading);
  else introduceEmpty(element);
}

/** Lets scripts send a frame that shows nothing yet to a page. @param {Element} element */
function introduceEmpty(element) {
  const view = windowOf(element);
  // One with a sandbox of its own, or a data: URL, is out of reach.
  if (view && !family.known.has(view) && /** @type {HTMLIFrameElement} */ (element).contentDocument) {
    introduce(view, { url: new URL(EMPTY), go: (url) => load(element, url, true) });
  }
}

/** @param {Element} element @param {string} url @returns {Promise<Packed>} */
async function fileFor(element, url) {
  const body = url === here.url.href && keptValue(element, "srcdoc");
  if (typeof body === "string") return { url: baseURL(), type: "text/html", body };
  return isPacked(url) && await read(url, "page") || { url, type: "", body: "This page is not in the archive: " + url };
}

/** @param {Element} element @param {string} url @param {boolean} isUsed whether its window has had another document */
async function load(element, url, isUsed) {
  const frame = frameOf(element), file = fileFor(element, url), isPlugin = element.matches("object,embed");
  frame.url = url;
  frame.view = windowOf(element);
  // A first document is begun at once, since the page's load event waits only for frames that are loading.
  if (isUsed || isPlugin) {
    const { type, body } = await file;
    if (frame.url !== url || !element.isConnected) return;
    if (isPlugin && !/^text\/|xml$/.test(type)) return showNatively(element, await swap(url, url, "media"), type);
    if (element.localName === "embed") return element.replaceWith(asObject(element));
    if (isPlugin) sizeAsDrawing(element, String(body));
  }
  // Its own sandbox attribute would put it out of reach. It stays within the page's sandbox.
  if (isUsed || isPlugin || element.hasAttribute("sandbox")) await renew(element, frame);
  const view = /** @type {(Window & typeof globalThis) | null} */ (frame.view = windowOf(element));
  if (!view || frame.url !== url) return;
  /** @type {Start} */
  const start = { source: runtimeSource, nested: { family, key: frame.key, url, file, leave: (to, manner) => leave(element, to, manner) } };
  new view.Function("start", runtimeSource)(start);
}

/** The browser itself shows a picture, a film, or an object's fallback. @param {Element} element @param {string} blob @param {string} type */
function showNatively(element, blob, type) {
  element.setAttribute("type", type);
  setAttribute.call(element, sourcesOf(element)[0], blob);
  // One that was drawn with no source stays empty until it is put in anew.
  element.parentNode?.insertBefore(element, element.nextSibling);
}

/** An embed has no window that a script could reach. @param {Element} embed */
function asObject(embed) {
  const object = document.createElement("object");
  for (const { name, value } of embed.attributes) setAttribute.call(object, name === keeperOf("src") ? keeperOf("data") : name, value);
  return object;
}

/** An object takes the size of its drawing, unless the page gives it one. @param {Element} object @param {string} markup */
function sizeAsDrawing(object, markup) {
  const svg = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
  if (!(svg instanceof SVGSVGElement)) return;
  const [width, height] = [svg.width, svg.height].map(({ baseVal }) => baseVal.unitType === baseVal.SVG_LENGTHTYPE_PERCENTAGE ? 0 : baseVal.value);
  const box = width && height ? { width, height } : svg.viewBox.baseVal;
  if (box?.width) /** @type {HTMLElement} */ (object).style.aspectRatio ||= `${box.width}/${box.height}`;
  if (!object.matches("[width],[height]")) object.setAttribute("width", String(width || "100%"));
}

/** Put back in its place, a frame gets a new window, and adds nothing to the history. @param {Element} element @param {Frame} frame */
async function renew(element, frame) {
  const { parentNode, nextSibling } = element;
  frame.busy = true;
  element.remove();
  for (const attribute of ["sandbox", "loading", "type", "src"]) removeAttribute.call(element, attribute);
  if (element.localName === "object") Object.entries({ data: EMPTY, type: "text/html" }).forEach((pair) => setAttribute.call(element, ...pair));
  await new Promise((loaded) => {
    frame.loaded = () => loaded(0);
    parentNode?.insertBefore(element, nextSibling);
  });
  frame.busy = false;
  // The browser lists frames in the order in which their windows were made.
  const inOrder = (/** @type {string} */ key) => /^\d+$/.test(key) && [...document.querySelectorAll(FRAMES)].map(windowOf).filter(Boolean)[+key];
  Reflect.set(window, "frames", new Proxy({}, { get: (_, key) => inOrder(String(key)) || Reflect.get(window, key) }));
}

/** A frame goes to another page. @param {Element} element @param {string} url @param {Manner} manner */
function leave(element, url, manner) {
  const { key } = frameOf(element);
  family.frames = { ...Object.fromEntries(Object.entries(family.frames).filter(([other]) => !other.startsWith(key))), [key]: url };
  family.known.get(family.top)?.place.remember?.(manner === "replace" || manner === "reload");
  load(element, url, true);
}

/** After Back or Forward, makes each frame show what it showed then. */
export function restoreFrames() {
  for (const [element, frame] of frames) {
    const url = family.frames[frame.key] ?? sourceURL(element);
    if (!element.isConnected) frames.delete(element);
    else if (url && url !== frame.url) load(element, url, true);
    else if (frame.view) family.known.get(frame.view)?.place.restoreFrames?.();
  }
}

/** The frame of a name, within a window and at any depth. @param {Window} view @param {string} name @returns {Whereabouts | undefined} */
export function frameNamed(view, name) {
  if (!family.known.has(view)) return undefined;
  if (view.name === name) return family.known.get(view)?.place;
  return Array.from({ length: view.length }, (_, i) => frameNamed(view[i], name)).find(Boolean);
}

/** Call it after document.open, which drops all listeners. */
export function catchFrames() {
  document.addEventListener("load", (event) => {
    const element = /** @type {Element} */ (event.target), frame = frames.get(element);
    // The empty document that a frame has before its file is none of the page's business.
    const isEmpty = element.matches?.(FRAMES) && (frame?.url ? frame.busy : sourceURL(element));
    if (!isEmpty) return;
    event.stopImmediatePropagation();
    frame?.loaded?.();
  }, true);
  // Its document is written as HTML, with the drawing inside.
  for (const { prototype } of [HTMLObjectElement, HTMLIFrameElement]) {
    define(/** @type {HTMLObjectElement} */ (prototype), "getSVGDocument", function () { return () => this.contentDocument; });
  }
}
