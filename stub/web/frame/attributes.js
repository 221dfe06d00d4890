// What a page's scripts load by setting an element's attribute.
import { loadingAttributes, roleOf, swapAttribute } from "./references.js";
import { mapCycles, swap } from "./blobs.js";
import { FRAMES, setFrameSource, sourcesOf } from "./frames.js";
import { getAttribute, keep, keeperOf, keptValue, removeAttribute, setAttribute, setAttributeNS, setReal, setSwapped } from "./kept.js";
import { absolute, baseURL, define, intercept } from "./place.js";

/** Scripts get their sources in the order in which they asked, as those that are not async rely on. @type {Promise<unknown>} */
let scriptsTurn = Promise.resolve();

/** The elements whose files are on their way. @type {Map<Element, Promise<unknown>>} */
const pending = new Map();

/** @param {Element} element @param {Promise<unknown>} swapping */
export function notePending(element, swapping) {
  pending.set(element, swapping);
  swapping.finally(() => pending.get(element) === swapping && pending.delete(element));
}

/** Sets an attribute late, once its file is here. @param {Element} element @param {string} attribute @param {string} value */
function setLater(element, attribute, value) {
  if (element.matches(FRAMES)) return setFrameSource(element, attribute, value);
  if (/^(blob:|data:|#|$)/.test(value)) {
    removeAttribute.call(element, keeperOf(attribute));
    return setReal(element, attribute, value);
  }
  keep(element, attribute, value);
  const base = baseURL();
  // The pause lets the script go on to set rel or type, which tell how the file is used.
  const swapped = Promise.resolve().then(() => swapAttribute(element, attribute, value, base, swap));
  const set = async () => {
    const url = await swapped;
    mapCycles(document);
    if (keptValue(element, attribute) !== value) return;
    if (roleOf(element)) setSwapped(element, attribute, url, value);
    // A hint would make the browser look ahead on the network. The script may be waiting for it, though.
    else if (/preload|prefetch/.test(getAttribute.call(element, "rel") ?? "")) element.dispatchEvent(new Event("load"));
  };
  return notePending(element, element.localName === "script" ? scriptsTurn = scriptsTurn.then(set) : set());
}

/** @param {Element} element */
const caught = (element) => [...loadingAttributes(element), ...sourcesOf(element)];

/** @param {Element} element @param {string} attribute */
const isCaught = (element, attribute) => loadingAttributes(element).includes(attribute) || sourcesOf(element).includes(attribute);

export function catchAttributes() {
  Object.assign(Element.prototype, /** @type {ThisType<Element> & Partial<Element>} */ ({
    setAttribute(attribute, value) {
      if (isCaught(this, attribute)) setLater(this, attribute, String(value));
      else setAttribute.call(this, attribute, value);
    },
    setAttributeNS(space, attribute, value) {
      if (isCaught(this, attribute)) setLater(this, attribute, String(value));
      else setAttributeNS.call(this, space, attribute, value);
    },
    getAttribute(attribute) {
      return (isCaught(this, attribute) ? keptValue(this, attribute) : null) ?? getAttribute.call(this, attribute);
    },
    removeAttribute(attribute) {
      if (isCaught(this, attribute)) removeAttribute.call(this, keeperOf(attribute));
      removeAttribute.call(this, attribute);
    },
  }));
  for (const tag of `img,source,input,video,audio,track,script,link,${FRAMES}`.split(",")) {
    const sample = document.createElement(tag);
    for (const attribute of caught(sample)) {
      define(/** @type {Element} */ (Object.getPrototypeOf(sample)), attribute, function () {
        const value = this.getAttribute(attribute) ?? "";
        return value && !/^src./.test(attribute) ? absolute(value) : value;
      }, function (value) { setLater(this, attribute, String(value)); });
    }
  }
  waitForPending();
  self.Audio = new Proxy(Audio, { construct: (_, [src]) => Object.assign(document.createElement("audio"), { preload: "auto" }, src && { src }) });
  intercept(navigator, "sendBeacon", (url, ...rest) => [absolute(url), ...rest]);
}

/** Scripts set a source and use it at once. */
function waitForPending() {
  for (const [{ prototype }, name] of /** @type {const} */ ([[HTMLMediaElement, "play"], [HTMLImageElement, "decode"]])) {
    const method = Reflect.get(prototype, name);
    Reflect.set(prototype, name, /** @this {Element} */ async function () {
      // Markup that was just put in is noticed in a microtask.
      await undefined;
      await Promise.all(pending.values());
      return method.call(this);
    });
  }
  const complete = Object.getOwnPropertyDescriptor(HTMLImageElement.prototype, "complete")?.get;
  define(HTMLImageElement.prototype, "complete", function () { return !pending.has(this) && complete?.call(this); });
}
