// Where HTML and CSS refer to the files that they need. Each such reference is swapped for a blob.
import { filmURL } from "../film/player.js";
import { isPacked, resolve } from "../shared/address.js";
import { fontRule, pictureValue } from "./late.js";
import { read } from "./link.js";

/** Fails to load, as a missing file does, and asks no server. */
export const MISSING = "blob:null/missing";

/**
 * Gives the URL to use in place of a reference. The role tells how the file is used.
 * @typedef {(reference: string, base: string, role: Role) => Promise<string>} Swap
 * @typedef {"media" | "style" | "script" | "module"} Role
 */

/** @type {Record<string, string[] | undefined>} */
const LOADING = {
  img: ["src", "srcset"], source: ["src", "srcset"], input: ["src"], video: ["src", "poster"], audio: ["src"], track: ["src"],
  script: ["src"], link: ["href"],
  image: ["href", "xlink:href"], use: ["href", "xlink:href"], feImage: ["href", "xlink:href"],
  body: ["background"], table: ["background"], td: ["background"], th: ["background"],
};

/** Matches the elements that may need a file. */
export const LOADERS = "img,source,input[src],video,audio,track,script,link,image,use,feImage,[background],style,[style]";

/** The attributes that make an element load a file. @param {Element} element */
export function loadingAttributes(element) {
  const { localName } = element, isSVGScript = localName === "script" && element instanceof SVGElement;
  return Object.hasOwn(LOADING, localName) && LOADING[isSVGScript ? "use" : localName] || [];
}

/** @param {Element} element @returns {Role | undefined} nothing for a link that is not a style sheet */
export function roleOf(element) {
  if (element.localName === "script") return element.getAttribute("type") === "module" ? "module" : "script";
  if (element.localName !== "link") return "media";
  return /\bstylesheet\b/i.test(element.getAttribute("rel") ?? "") || element.getAttribute("as") === "style" ? "style" : undefined;
}

/**
 * Like String.replace, for a replacer that takes its time.
 * @param {string} text @param {RegExp} pattern @param {(match: RegExpMatchArray) => Promise<string> | string} replacer
 */
async function replaceAsync(text, pattern, replacer) {
  const replacements = await Promise.all([...text.matchAll(pattern)].map(replacer));
  let i = 0;
  return replacements.length ? text.replace(pattern, () => replacements[i++]) : text;
}

/** @param {Element} element @param {string} attribute @param {string} value @param {string} base @param {Swap} swap */
export async function swapAttribute(element, attribute, value, base, swap) {
  if (attribute === "srcset") {
    return replaceAsync(value, /([^\s,](?:\S*[^\s,])?)(\s[^,]*|,|$)/g, async ([, url, rest]) => await swap(url, base, "media") + rest);
  }
  const player = HAS_ALL && attribute === "src" && element.localName !== "track" && element.closest("video,audio"), url = resolve(value, base);
  if (HAS_ALL && player instanceof HTMLMediaElement && isPacked(url)) {
    return filmURL(player, async (request) => (await read(url, request))?.reel, () => swap(value, base, "media"));
  }
  const role = roleOf(element), swapped = role ? await swap(value, base, role) : value;
  // With the reference at its end, a selector such as [src$="logo.png"] still finds the element. Elsewhere a fragment has a meaning.
  const takesHint = swapped !== value && !swapped.includes("#") && role !== "module" && element.matches("img,script,link");
  return takesHint ? `${swapped}#${value}` : swapped;
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const IN_CSS = new RegExp(
  String.raw`/\*.*?(?:\*/|$)|@namespace[^;]*|@font-face\s*(\{[^{}]*\})|(@import\s*)?(?:\burl\(\s*(${STRING}|(?:[^\s)\\]|\\.)*)\s*\)|(${STRING})(?=(\s*(?:[\d.]+(?:x|dppx)\b|type\())?))`, "gis");

/** @param {string} token */
const unquoted = (token) => token.replace(/^(["'])(.*)\1$/s, "$2").replace(/\\(?:([\da-f]{1,6})\s?|(.))/gis,
  (_, hex, plain) => plain ?? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)));

const FONT_SOURCES = /\bsrc\s*:(?:url\([^)]*\)|[^;}])*;?/gi;

/**
 * Sheets list a font in every format that there has been. A browser takes only one, and all of today's read WOFF.
 * @param {string} rule from its brace on @param {string} base @param {Swap} swap
 */
async function swapFont(rule, base, swap) {
  for (const format of [/url\([^)]*\.woff2\b[^)]*\)/gi, /url\([^)]*\.woff\b[^)]*\)/gi]) {
    const [only, another] = rule.match(format) ?? [], source = only && !another && await swapCSS(only, base, swap);
    if (source && !source.includes(MISSING)) return `@font-face{src:${source};${rule.slice(1).replace(FONT_SOURCES, "")}`;
  }
  return "@font-face" + await swapCSS(rule, base, swap);
}

/**
 * Swaps each url(), each imported sheet, and the strings of an image-set().
 * @param {string} css @param {string} base @param {Swap} swap
 * @returns {Promise<string>}
 */
export const swapCSS = (css, base, swap) => replaceAsync(css, IN_CSS, async ([whole, font, imported, url, string, density]) => {
  if (font) return fontRule(() => swapFont(font, base, swap));
  const token = url ?? (imported || density ? string : undefined);
  if (!token) return whole;
  const reference = unquoted(token), value = async () => {
    const swapped = await swap(reference, base, imported ? "style" : "media");
    return swapped === reference ? whole : `${imported ? "@import " : ""}url(${JSON.stringify(swapped)})`;
  };
  return imported || /^\s*(data:|#|$)/.test(reference) ? value() : pictureValue(value);
});

/**
 * Swaps all that one element refers to.
 * @param {Element} element @param {string} base @param {Swap} swap
 * @param {(element: Element, attribute: string, value: string, was: string) => void} set gets "" as the attribute for the text
 */
export function swapElement(element, base, swap, set) {
  /** @param {string} attribute @param {string | null} value @param {(value: string) => Promise<string>} change */
  const update = async (attribute, value, change) => {
    const swapped = value && await change(value);
    if (value && swapped && swapped !== value) set(element, attribute, swapped, value);
  };
  /** @param {string} css */
  const inCSS = (css) => swapCSS(css, base, swap);
  return Promise.all([
    ...loadingAttributes(element).map((name) =>
      update(name, element.getAttribute(name), (value) => swapAttribute(element, name, value, base, swap))),
    update("style", element.getAttribute("style"), inCSS),
    element.localName === "style" && update("", element.textContent, inCSS),
  ]);
}

/** Parses a page, which loads and runs nothing. @param {string} text @param {string} type */
export function parsePage(text, type) {
  const parser = new DOMParser();
  const xml = type.endsWith("+xml") && parser.parseFromString(text, "application/xml");
  if (!xml || xml.querySelector("parsererror")) return parser.parseFromString(text, "text/html");
  const page = parser.parseFromString("<!doctype html>", "text/html");
  if (xml.documentElement.localName === "html") page.documentElement.replaceWith(xml.documentElement);
  else page.body.append(xml.documentElement);
  return page;
}
