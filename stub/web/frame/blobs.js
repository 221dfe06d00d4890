// Turns packed files into blob URLs, with the references inside them turned too.
import { fragmentOf, isPacked, resolve, ROOT, withoutFragment } from "../shared/address.js";
import { MISSING, swapCSS } from "./references.js";
import { read } from "./link.js";
import { patchScript, STATIC_IMPORT } from "./patch.js";
import { baseURL } from "./place.js";

/** @typedef {import("./references.js").Role} Role */

export { MISSING };

/** @type {Map<string, Promise<string>>} */
const made = new Map();

/** The blobs that are ready, by role and URL. @type {Map<string, string>} */
const ready = new Map();

/** For those who cannot wait: document.write, importScripts and synchronous requests. @param {string} url @param {Role} role */
export const readyBlob = (url, role) => isPacked(url) ? ready.get(role + withoutFragment(url)) : /^(blob|data):/.test(url) ? url : MISSING;

/** @param {BlobPart} body @param {string} type */
export const blobURL = (body, type) =>
  URL.createObjectURL(new Blob([body], { type: typeof body === "string" ? type + ";charset=utf-8" : type }));

/**
 * @param {string} reference @param {string} base @param {Role} role
 * @param {string[]} importers the style sheets on the way here, to break a cycle
 * @returns {Promise<string>}
 */
export async function swap(reference, base, role, importers = []) {
  const whole = resolve(reference, base), url = withoutFragment(whole);
  if (/^\s*(#|$)/.test(reference) || /^(blob|data|about):/.test(url)) return reference;
  if (!isPacked(url) || importers.includes(url)) return MISSING;
  if (role === "module") return inTurn(() => moduleURL(url, []));
  const key = role + url;
  // Two sheets that import each other would wait for each other, if they shared their work.
  if (role === "style" || !made.has(key)) made.set(key, make(url, role, importers));
  const blob = String(await made.get(key));
  ready.set(key, blob);
  return blob + fragmentOf(whole);
}

/** @param {string} url @param {Role} role @param {string[]} importers */
async function make(url, role, importers) {
  const file = await read(url, role === "media" ? "bytes" : "text");
  if (!file) return MISSING;
  const { body, type } = file;
  if (role === "media") return blobURL(body, type);
  if (role === "script") return blobURL(await classicSource(String(body), url), "text/javascript");
  return blobURL(await swapCSS(String(body), url, (reference, base, as) => swap(reference, base, as, [...importers, url])), "text/css");
}

const WRITES = /document\.write/, WAITS = /\.open\([^()]*,\s*(false|!1)\s*\)|\basync:\s*(false|!1)/;
const QUOTED_FILE = /["'=]\/?([\w./-]{1,200}\.(\w{2,4}))(?=[\\"'?\s>])/g;
/** A script may also hold a list of all the site's files. */
const MAX_GUESSES = 100;

/** Readies a classic script, and the files that it seems to be about to ask for in a way that cannot wait. @param {string} code @param {string} url */
export async function classicSource(code, url) {
  const writes = WRITES.test(code), waits = WAITS.test(code), guesses = [];
  for (const [, name, extension] of writes || waits ? [...code.matchAll(QUOTED_FILE)].slice(0, MAX_GUESSES) : []) {
    const role = writes && extension === "js" ? "script" : writes && extension === "css" ? "style" : waits && "media";
    // A script that was asked for already may be waiting for this one.
    for (const base of [baseURL(), url, ROOT]) if (role && !made.has(role + resolve(name, base))) guesses.push(swap(name, base, role));
  }
  await Promise.all(guesses);
  return patchScript(code, url);
}

/** The page's own import maps, resolved, each with the scope that it holds in. The most particular are first. @type {[string, Map<string, string>][]} */
const importMaps = [];

/** @param {string} specifier @param {string} base @returns {string} "" for a bare name */
const asURL = (specifier, base) => /^(\.{0,2}\/|\w+:)/.test(specifier) ? resolve(specifier, base) : "";

/** @param {string} key of a scope or of an import @param {string} name */
const covers = (key, name) => key === name || key.endsWith("/") && name.startsWith(key);

/** @param {string} json @param {string} base */
export function addImportMap(json, base) {
  try {
    const { imports = {}, scopes = {} } = JSON.parse(json);
    for (const [scope, map] of [...Object.entries(scopes), ["", imports]]) {
      importMaps.push([scope && resolve(scope, base), new Map(Object.entries(map).map(([key, target]) => [asURL(key, base) || key, resolve(target, base)]))]);
    }
    importMaps.sort((a, b) => b[0].length - a[0].length);
  } catch (error) {
    console.error(error);
  }
}

/** @param {string} specifier @param {string} base */
function resolveSpecifier(specifier, base) {
  const url = asURL(specifier, base), name = url || specifier;
  for (const [scope, map] of importMaps) {
    const key = (!scope || covers(scope, base)) && [...map.keys()].filter((each) => covers(each, name)).sort().pop();
    if (key) return map.get(key) + name.slice(key.length);
  }
  return url;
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
  const patched = patchScript(code, url), blobs = new Map();
  for (const [, , specifier] of patched.matchAll(STATIC_IMPORT)) {
    const target = resolveSpecifier(specifier, url);
    if (isPacked(target)) blobs.set(specifier, await moduleURL(target, importers));
  }
  return patched.replace(STATIC_IMPORT, (whole, _, specifier) => blobs.has(specifier) ? JSON.stringify(blobs.get(specifier)) : whole);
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

/** The page's own is made to patch what it is given. */
const NativeFunction = Function;

// As plain source, the second argument would keep older browsers from parsing this bundle.
const nativeImport = (/** @type {string} */ url, /** @type {unknown} */ options) =>
  new NativeFunction("url", "options", `return import(url${options ? ", options" : ""})`)(url, options);

/** The `import` of each script, so that what it stores in import.meta stays. @type {Map<string, Importer>} */
const imports = new Map();

/** Stands in for import() and import.meta. @param {string} base the script's URL */
export function importerFor(base) {
  const locate = (/** @type {unknown} */ specifier) => resolveSpecifier(String(specifier), base);
  const importer = imports.get(base) ?? Object.assign(async (/** @type {unknown} */ specifier, /** @type {unknown} */ options) => {
    const url = await swap(locate(specifier) || MISSING, base, "module");
    if (self.document) mapCycles(document);
    return nativeImport(url, options);
  }, { meta: { url: base, resolve: locate } });
  imports.set(base, importer);
  return importer;
}
