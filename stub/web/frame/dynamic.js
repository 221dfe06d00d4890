// What a page's scripts load while they run: by fetch, by XMLHttpRequest, and through elements that they make or change.
import { isPacked, resolve } from "../shared/address.js";
import { LOADERS, loadingAttributes, swapAttribute, swapElement } from "../shared/references.js";
import { mapCycles, MISSING, ready, swap } from "./blobs.js";
import { holdFrame, startFrame } from "./frames.js";
import { read } from "./link.js";

const { getAttribute, setAttribute } = Element.prototype;

/** The prefix of the attributes that keep what was swapped, since scripts find their way by their own URLs. */
const ORIGINAL = "data-sheaf-";
const keeper = (/** @type {string} */ attribute) => ORIGINAL + attribute.replace(":", "-");

/** @param {Element} element @param {string} attribute "" for the text @param {string} value @param {string} was */
export function setSwapped(element, attribute, value, was) {
  if (!attribute) {
    element.textContent = value;
    return;
  }
  if (attribute !== "style") {
    setAttribute.call(element, keeper(attribute), was);
    element.removeAttribute("integrity");
  }
  setAttribute.call(element, attribute, value);
}

/** Scripts get their sources in the order in which they asked, as those that are not async rely on. @type {Promise<unknown>} */
let scriptsTurn = Promise.resolve();

/** Sets an attribute late, once its file is here. @param {Element} element @param {string} attribute @param {string} value */
function setLater(element, attribute, value) {
  if (/^(blob:|data:|#|$)/.test(value)) {
    element.removeAttribute(keeper(attribute));
    setAttribute.call(element, attribute, value);
    return;
  }
  setAttribute.call(element, keeper(attribute), value);
  // The pause lets the script go on to set rel or type, which tell how the file is used.
  const swapped = Promise.resolve().then(() => swapAttribute(element, attribute, value, document.baseURI, swap));
  const set = async () => {
    const url = await swapped;
    mapCycles(document);
    if (getAttribute.call(element, keeper(attribute)) === value) setSwapped(element, attribute, url === value ? MISSING : url, value);
  };
  if (element.localName === "script") scriptsTurn = scriptsTurn.then(set);
  else set();
}

function catchAttributes() {
  Element.prototype.setAttribute = function (/** @type {string} */ attribute, /** @type {string} */ value) {
    if (loadingAttributes(this).includes(attribute)) setLater(this, attribute, String(value));
    else setAttribute.call(this, attribute, value);
  };
  Element.prototype.getAttribute = function (/** @type {string} */ attribute) {
    const value = getAttribute.call(this, attribute);
    return (value ?? "blob:").startsWith("blob:") && loadingAttributes(this).includes(attribute)
      ? getAttribute.call(this, keeper(attribute)) ?? value : value;
  };
  for (const tag of ["img", "source", "input", "video", "audio", "track", "embed", "object", "script", "link"]) {
    const sample = document.createElement(tag), prototype = Object.getPrototypeOf(sample);
    for (const attribute of loadingAttributes(sample)) {
      Object.defineProperty(prototype, attribute, {
        configurable: true,
        get() {
          const value = this.getAttribute(attribute) ?? "";
          return value && attribute !== "srcset" ? resolve(value, document.baseURI) : value;
        },
        set(value) { setLater(this, attribute, String(value)); },
      });
    }
  }
}

/** Swaps what came in as markup, or in a style. @param {Element} element */
async function mend(element) {
  if (element.matches("iframe,frame")) {
    holdFrame(element);
    startFrame(element);
  }
  const sources = loadingAttributes(element);
  if (sources.some((attribute) => element.hasAttribute(keeper(attribute)))) return;
  const { textContent } = element.localName === "style" ? element : { textContent: "" };
  await swapElement(element, document.baseURI, swap, (_, attribute, value, was) => {
    // The page may have changed it again in the meantime.
    if ((attribute ? element.getAttribute(attribute) === was : element.textContent === textContent)) setSwapped(element, attribute, value, was);
  });
}

const MENDABLE = LOADERS + ",iframe,frame";

function watchDocument() {
  const observer = new MutationObserver((records) => {
    const changed = new Set();
    for (const { target, addedNodes, type } of records) {
      if (type === "attributes" || target.nodeName === "STYLE") changed.add(target);
      for (const node of addedNodes) {
        if (!(node instanceof Element)) continue;
        if (node.matches(MENDABLE)) changed.add(node);
        node.querySelectorAll(MENDABLE).forEach((element) => changed.add(element));
      }
    }
    changed.forEach(mend);
  });
  // Watching the parser would cost a record for each node, so one pass at its end stands for that.
  addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(MENDABLE).forEach(mend);
    observer.observe(document, { subtree: true, childList: true, attributeFilter: ["style", "src"] });
  }, { capture: true, once: true });
}

function catchRequests() {
  const { fetch } = window;
  window.fetch = async (input, options) => {
    const url = resolve(input instanceof Request ? input.url : String(input), document.baseURI);
    if (/^(blob|data):/.test(url)) return fetch(input, options);
    if (!isPacked(url)) throw new TypeError("a packed page cannot reach the network");
    const file = await read(url, "bytes");
    const response = file ? new Response(file.body, { headers: { "content-type": file.type } }) : new Response(null, { status: 404 });
    return Object.defineProperty(response, "url", { value: url });
  };

  window.XMLHttpRequest = class extends XMLHttpRequest {
    #url = "";
    /** @param {string} method @param {string | URL} url */
    open(method, url, async = true) {
      this.#url = async ? String(url) : "";
      super.open(method, ready.get(resolve(String(url), document.baseURI)) ?? MISSING, async);
    }
    send() {
      if (!this.#url) return super.send();
      return void swap(this.#url, document.baseURI, "media").then((blob) => {
        if (this.readyState !== this.OPENED) return;
        super.open("GET", blob);
        super.send();
      });
    }
  };

  for (const name of /** @type {const} */ (["write", "writeln"])) {
    const write = document[name].bind(document);
    document[name] = (...markup) => write(markup.join("").replace(/(<(?:script|link)\b[^>]*\b(?:src|href)=["']?)([^"'\s>]+)/gi,
      (whole, head, reference) => {
        const blob = ready.get(resolve(reference, document.baseURI));
        return blob ? head + blob : whole;
      }));
  }
}

/** Call it after document.open, which drops all listeners. */
export function catchLoading() {
  catchAttributes();
  catchRequests();
  watchDocument();
  // The content security policy does not cover these.
  for (const name of ["RTCPeerConnection", "webkitRTCPeerConnection"]) Reflect.deleteProperty(window, name);
}
