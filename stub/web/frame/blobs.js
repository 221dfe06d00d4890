// Turns packed files into blob URLs, with the references inside them turned too.
import { fragmentOf, isPacked, resolve, withoutFragment } from "../shared/address.js";
import { IMPORT, replaceAsync, swapCSS } from "../shared/references.js";
import { read } from "./link.js";
import { bases, patchScript } from "./patch.js";

/** Fails to load, as a missing file does, and asks no server. */
export const MISSING = "blob:null/missing";

/** @type {Map<string, Promise<string>>} */
const made = new Map();

/** The blob of each URL that is ready, for document.write, which cannot wait. @type {Map<string, string>} */
export const ready = new Map();

/** @param {BlobPart} body @param {string} type */
const blobURL = (body, type) =>
  URL.createObjectURL(new Blob([body], { type: typeof body === "string" ? type + ";charset=utf-8" : type }));

/**
 * @param {string} reference @param {string} base @param {import("../shared/references.js").Role} role
 * @param {string[]} importers the style sheets on the way here, to break a cycle
 * @returns {Promise<string>}
 */
export async function swap(reference, base, role, importers = []) {
  const whole = resolve(reference, base), url = withoutFragment(whole);
  if (/^\s*(#|$)/.test(reference) || /^(blob|data|about):/.test(url)) return reference;
  if (!isPacked(url) || importers.includes(url)) return MISSING;
  if (role === "module") return inTurn(() => moduleURL(url, []));
  // Two sheets that import each other would wait for each other, if they shared their work.
  if (role === "style") return make(url, role, importers);
  const key = role + url;
  if (!made.has(key)) made.set(key, make(url, role, importers));
  return await made.get(key) + fragmentOf(whole);
}

/** @param {string} url @param {import("../shared/references.js").Role} role @param {string[]} importers */
async function make(url, role, importers) {
  const file = await read(url, role === "media" ? "bytes" : "text");
  if (!file) return MISSING;
  let { body, type } = file;
  if (role === "style") {
    type = "text/css";
    body = await swapCSS(String(body), url, (reference, base, as) => swap(reference, base, as, [...importers, url]));
  } else if (role === "script") {
    type = "text/javascript";
    body = await classicSource(String(body), url);
  }
  const blob = blobURL(body, type);
  ready.set(url, blob);
  return blob;
}

/** Readies a classic script, and the files that it seems to be about to write tags for. @param {string} code @param {string} url */
export async function classicSource(code, url) {
  if (code.includes("document.write")) {
    const written = [...code.matchAll(/\b(?:src|href)=\\?["']?([\w./-]+\.(js|css))\b/g)].filter(([, name]) => !url.endsWith(name));
    await Promise.all(written.map(([, name, type]) => swap(name, document.baseURI, type === "js" ? "script" : "style")));
  }
  return patchScript(code, url);
}

/** The page's own import map, with its targets resolved. @type {Map<string, string>} */
const specifiers = new Map();

/** @param {string} json @param {string} base */
export function addImportMap(json, base) {
  try {
    for (const [key, target] of Object.entries(JSON.parse(json).imports ?? {})) specifiers.set(key, resolve(target, base));
  } catch (error) {
    console.error(error);
  }
}

/** @param {string} specifier @param {string} base */
function resolveSpecifier(specifier, base) {
  const prefix = [...specifiers.keys()].filter((key) => key === specifier || key.endsWith("/") && specifier.startsWith(key)).sort().pop();
  if (prefix) return specifiers.get(prefix) + specifier.slice(prefix.length);
  return /^(\.{0,2}\/|\w+:)/.test(specifier) ? resolve(specifier, base) : "";
}

/** @type {Map<string, string>} */
const modules = new Map();
/** Modules in a cycle, which are imported before their blob exists, and so by their URL through an import map. @type {Set<string>} */
const cyclic = new Set();
/** @type {Promise<unknown>} */
let turn = Promise.resolve();

/** Module graphs are walked one at a time, so that a module in the making always means a cycle. @param {() => Promise<string>} work */
function inTurn(work) {
  const result = turn.then(work);
  turn = result.catch(() => {});
  return result;
}

/** @param {string} url @param {string[]} importers @returns {Promise<string>} */
async function moduleURL(url, importers) {
  if (importers.includes(url)) {
    cyclic.add(url);
    return url;
  }
  if (!modules.has(url)) {
    const file = await read(url, "text"), isData = /json|css/.test(file?.type ?? "");
    modules.set(url, !file ? MISSING : isData ? blobURL(file.body, file.type)
      : blobURL(await linked(String(file.body), url, [...importers, url]), "text/javascript"));
  }
  return modules.get(url) ?? MISSING;
}

/** @param {string} code @param {string} url @param {string[]} importers */
async function linked(code, url, importers) {
  const blobs = new Map();
  for (const [, , , specifier] of code.matchAll(IMPORT)) {
    const target = resolveSpecifier(specifier, url);
    if (isPacked(target)) blobs.set(specifier, await moduleURL(target, importers));
  }
  return patchScript(await replaceAsync(code, IMPORT, ([whole, head, quote, specifier]) =>
    (blobs.get(specifier) ?? MISSING) === MISSING ? whole : head + quote + blobs.get(specifier) + quote), url);
}

/** Readies a module that stands in the page. @param {string} code @param {string} base */
export const moduleSource = (code, base) => inTurn(() => linked(code, base, []));

/** Gives a page the import map for the cycles that were found since the last call. @param {Document} page */
export function mapCycles(page) {
  const found = [...cyclic].filter((url) => modules.has(url));
  if (!found.length) return;
  const map = page.createElement("script");
  map.type = "importmap";
  map.text = JSON.stringify({ imports: Object.fromEntries(found.map((url) => [url, modules.get(url)])) });
  page.head.prepend(map);
  found.forEach((url) => cyclic.delete(url));
}

/** Stands in for import(). @param {number} base in `bases` @param {unknown} specifier @param {ImportCallOptions} [options] */
export async function importPacked(base, specifier, options) {
  const url = await swap(resolveSpecifier(String(specifier), bases[base]) || MISSING, bases[base], "module");
  mapCycles(document);
  // As plain source, the second argument would keep older browsers from parsing this bundle.
  return new Function("url", "options", `return import(url${options ? ", options" : ""})`)(url, options);
}
