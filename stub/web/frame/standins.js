// Stand-ins for what a sandbox lacks, or cannot load by itself.
import { swap } from "./blobs.js";
import { baseURL, define } from "./place.js";
import { swapCSS } from "./references.js";

/** Only a secure context has a clipboard, but any page may copy in answer to a click. */
export function provideClipboard() {
  /** @param {unknown} text */
  async function writeText(text) {
    /** @param {ClipboardEvent} event */
    const fill = (event) => {
      event.clipboardData?.setData("text/plain", String(text));
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    addEventListener("copy", fill, true);
    const isCopied = document.execCommand("copy");
    removeEventListener("copy", fill, true);
    if (!isCopied) throw new DOMException("copying takes a click", "NotAllowedError");
  }
  const clipboard = Object.assign(navigator.clipboard ?? {}, { writeText });
  define(navigator, "clipboard", () => clipboard);
}

/** A font's source cannot be changed, so the script gets a face that stands for the real one until its blob is made. */
export function catchFonts() {
  /** @type {WeakMap<FontFace, Promise<FontFace>>} */
  const coming = new WeakMap();
  self.FontFace = new Proxy(FontFace, { construct(Native, [family, source, descriptors]) {
    const standIn = new Native(family, source, descriptors);
    if (typeof source !== "string" || !/url\(\s*(?!["']?(data|blob):)/i.test(source)) return standIn;
    let real = standIn;
    const made = swapCSS(source, baseURL(), swap).then((swapped) => real = new Native(family, swapped, descriptors));
    coming.set(standIn, made);
    define(standIn, "status", () => real === standIn ? "unloaded" : real.status);
    define(standIn, "loaded", () => made.then((face) => face.loaded));
    return Object.assign(standIn, { load: () => made.then((face) => face.load()) });
  } });
  const { fonts } = document;
  for (const name of /** @type {const} */ (["add", "delete"])) {
    const method = fonts[name].bind(fonts);
    Reflect.set(fonts, name, (/** @type {FontFace} */ face) => coming.get(face)?.then((real) => void method(real)) ? fonts : method(face));
  }
}
