// What a page shows without at first, when the archive's bytes are not at hand: its pictures and its fonts. Films always come late.
import { keep, keptValue, removeAttribute } from "./kept.js";
import { loadingAttributes } from "./references.js";

const FILMS = "video,audio,video>source,audio>source", PICTURES = "img,source,input,image,track";
/** Stands on each element whose files are held back. */
const HELD = "data-sheaf-late";

/** Each makes a rule of CSS that is held back until the page is there. @type {(() => Promise<string>)[] | undefined} */
let rules;

/** Takes the references out of a page that is being prepared. @param {Document} page @param {boolean} isSlow */
export function holdBack(page, isSlow) {
  if (isSlow) rules = [];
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
export const fontRule = (swapped) => rules ? (rules.push(swapped), "") : swapped();

/** Returns a picture's url(), or if that is held back a variable which will hold it. @param {() => Promise<string>} swapped */
export function pictureValue(swapped) {
  if (!rules) return swapped();
  const name = "--sheaf-" + rules.length;
  rules.push(async () => `:root{${name}:${await swapped()}}`);
  return `var(${name},none)`;
}

/** Call it when the page is parsed. Setting an attribute is caught, and fetches its file. */
export function release() {
  for (const element of document.querySelectorAll(`[${HELD}]`)) {
    removeAttribute.call(element, HELD);
    for (const attribute of loadingAttributes(element)) {
      const value = keptValue(element, attribute);
      if (value) element.setAttribute(attribute, value);
    }
  }
  const held = rules ?? [];
  rules = undefined;
  for (const swapped of held) swapped().then((rule) => document.head.appendChild(document.createElement("style")).append(rule));
}
