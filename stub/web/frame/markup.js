// What a page's scripts add as markup, as styles or as further scripts.
import { LOADERS, loadingAttributes, swapCSS, swapElement } from "./references.js";
import { notePending } from "./attributes.js";
import { blobURL, mapCycles, moduleSource, readyBlob, swap } from "./blobs.js";
import { FRAMES, startFrame } from "./frames.js";
import { patch } from "./globals.js";
import { keeperOf, setSwapped } from "./kept.js";
import { absolute, baseURL, define } from "./place.js";

/** @param {Element} script */
export const isClassic = (script) => /^$|(java|ecma)script/i.test(script.getAttribute("type") ?? "");

/** Patches the event handlers in the attributes of an element and of all within it. @param {Node} root */
export function patchHandlers(root) {
  const found = (root.ownerDocument ?? /** @type {Document} */ (root))
    .evaluate("descendant-or-self::*/@*[starts-with(name(),'on')]", root, null, XPathResult.UNORDERED_NODE_SNAPSHOT_TYPE);
  for (let i = 0; i < found.snapshotLength; i++) {
    const attribute = /** @type {Attr} */ (found.snapshotItem(i)), { value } = attribute;
    const patched = value.includes("sheaf$") ? value : String(patch(value));
    if (patched !== value) attribute.value = patched;
  }
}

/** Swaps what came in as markup, or in a style. @param {Element} element */
function mend(element) {
  if (element.matches(FRAMES)) startFrame(element);
  const isSwapped = (/** @type {string} */ attribute) => element.hasAttribute(attribute) && element.hasAttribute(keeperOf(attribute));
  // One that is set late is under way, and a script in markup does not run.
  if (loadingAttributes(element).some(isSwapped) || element.localName === "script") return;
  const { textContent } = element.localName === "style" ? element : { textContent: "" };
  notePending(element, swapElement(element, baseURL(), swap, (_, attribute, value, was) => {
    // The page may have changed it again in the meantime.
    const isAsItWas = attribute ? element.getAttribute(attribute) === was : element.textContent === textContent;
    if (isAsItWas && !isSwapped(attribute)) setSwapped(element, attribute, value, was);
  }));
}

const MENDABLE = `${LOADERS},${FRAMES}`;
const WATCHED = { subtree: true, childList: true, attributeFilter: ["style", "src"] };

/** @param {MutationRecord[]} records */
function mendChanges(records) {
  const changed = new Set();
  for (const { target, addedNodes, type } of records) {
    if (type === "attributes" || target.nodeName === "STYLE") changed.add(target);
    for (const node of addedNodes) {
      if (!(node instanceof Element)) continue;
      if (node.matches(MENDABLE)) changed.add(node);
      node.querySelectorAll(MENDABLE).forEach((element) => changed.add(element));
      patchHandlers(node);
    }
  }
  changed.forEach(mend);
}

function watchDocument() {
  const observer = new MutationObserver(mendChanges), { attachShadow } = Element.prototype;
  // Watching the parser would cost a record for each node, so one pass at its end stands for that.
  addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(MENDABLE).forEach(mend);
    observer.observe(document, WATCHED);
  }, { capture: true, once: true });
  Element.prototype.attachShadow = function (/** @type {ShadowRootInit} */ options) {
    const root = attachShadow.call(this, options);
    observer.observe(root, WATCHED);
    return root;
  };
}

/** @param {string} markup */
const withBlobs = (markup) => markup
  .replace(/(<script(?:\s+(?:type|language)=\S*script\S*?)*\s*>)([^]*?)(?=<\/script)/gi, (_, tag, code) => tag + patch(code))
  .replace(/(<(?:(script)|link)\b[^>]*\b(?:src|href)=["']?)([^"'\s>]+)/gi,
    (_, head, isScript, reference) => head + (readyBlob(absolute(reference), isScript ? "script" : "style") ?? reference));

/** @param {HTMLScriptElement} script @param {string} code */
async function setScriptText(script, code) {
  if (script.type !== "module") return void Reflect.set(Node.prototype, "textContent", isClassic(script) ? patch(code) : code, script);
  // Its imports take a while, and an empty script waits for a source.
  const source = blobURL(await moduleSource(code, baseURL()), "text/javascript");
  mapCycles(document);
  script.src = source;
}

function catchScriptText() {
  const { prototype } = HTMLScriptElement;
  for (const name of ["text", "textContent", "innerHTML", "innerText"]) {
    define(prototype, name, function () { return Reflect.get(Node.prototype, "textContent", this); }, function (code) { setScriptText(this, code); });
  }
  for (const name of ["append", "appendChild"]) {
    Reflect.set(prototype, name, /** @this {HTMLScriptElement} @param {Node | string} part */ function (part) {
      setScriptText(this, this.text + (part instanceof Node ? part.textContent : part));
      return part;
    });
  }
}

/** Rules that a script inserts are in no element's text. */
function catchRules() {
  const { insertRule } = CSSStyleSheet.prototype;
  CSSStyleSheet.prototype.insertRule = function (/** @type {string} */ text, /** @type {number | undefined} */ index) {
    const at = insertRule.call(this, text, index), rule = /url\(/.test(text) && this.cssRules[at];
    if (rule) {
      swapCSS(text, baseURL(), swap).then((swapped) => {
        const now = [...this.cssRules].indexOf(rule);
        if (now < 0 || swapped === text) return;
        this.deleteRule(now);
        insertRule.call(this, swapped, now);
      });
    }
    return at;
  };
}

/** Call it after document.open, which drops all listeners. */
export function catchMarkup() {
  watchDocument();
  catchScriptText();
  catchRules();
  for (const name of /** @type {const} */ (["write", "writeln"])) {
    const write = document[name].bind(document);
    document[name] = (...markup) => write(withBlobs(markup.join("")));
  }
}
