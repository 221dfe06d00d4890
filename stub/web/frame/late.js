// What a page shows without at first, when the archive's bytes are not at hand: its pictures and its fonts. Films always come late.
import { keep, keptValue, removeAttribute } from "./kept.js";
import { loadingAttributes } from "./references.js";

const FILMS = "video,audio,video>source,audio>source", PICTURES = "img,source,input,image,track";
/** Stands on each element whose files are held back. */
const HELD = "data-sheaf-late";

/** The rules of the fonts that are held back, until the page is there. @type {(() => Promise<string>)[] | undefined} */
let fonts;

/** Takes the references out of a page that is being prepared. @param {Document} page @param {boolean} isSlow */
export function holdBack(page, isSlow) {
  if (isSlow) fonts = [];
  for (const element of page.querySelectorAll(isSlow ? `${FILMS},${PICTURES}` : FILMS)) {
    for (const attribute of loadingAttributes(element)) {
      const value = element.getAttribute(attribute);
      if (!value || /^(data:|#)/.test(value)) continue;
      keep(element, attribute, value);
      element.removeAttribute(attribute);
      element.setAttribute(HELD, "");
    }
  }
}

/** Returns a font's rule, or "" if that is held back. @param {() => Promise<string>} swapped */
export const fontRule = (swapped) => fonts ? (fonts.push(swapped), "") : swapped();

/** Call it when the page is parsed. Setting an attribute is caught, and fetches its file. */
export function release() {
  for (const element of document.querySelectorAll(`[${HELD}]`)) {
    removeAttribute.call(element, HELD);
    for (const attribute of loadingAttributes(element)) {
      const value = keptValue(element, attribute);
      if (value) element.setAttribute(attribute, value);
    }
  }
  const rules = fonts?.map((swapped) => swapped());
  fonts = undefined;
  if (rules?.length) Promise.all(rules).then((all) => document.head.appendChild(document.createElement("style")).append(all.join("")));
}
