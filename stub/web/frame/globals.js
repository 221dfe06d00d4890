// What patched scripts get in place of `location`, `top`, `eval` and `import`. See patch.js.
import { ROOT } from "../shared/address.js";
import { importerFor } from "./blobs.js";
import { family } from "./link.js";
import { patchScript } from "./patch.js";
import { absolute, baseURL, define, here, intercept, URL_PARTS } from "./place.js";

export const ORIGIN = ROOT.slice(0, -1);

/** @param {unknown} code */
export const patch = (code) => typeof code === "string" ? patchScript(code, baseURL()) : code;

/** Runs a script in the global scope. @param {unknown} code */
export const run = (code) => (0, eval)(/** @type {string} */ (patch(code)));

/** Each frame has its own stand-in for another's location, since what it assigns is relative to its own base. @type {WeakMap<Whereabouts, object>} */
const locations = new WeakMap();

/** @param {Whereabouts} place */
function newLocation(place) {
  /** @param {unknown} reference @param {Manner} manner */
  const go = (reference, manner = "assign") => place.go(absolute(reference), manner);
  const standIn = {
    assign: (/** @type {unknown} */ url) => go(url),
    replace: (/** @type {unknown} */ url) => go(url, "replace"),
    reload: () => go(place.url, "reload"),
    toString: () => place.url.href,
    ancestorOrigins: [],
  };
  for (const part of URL_PARTS) {
    define(standIn, part, () => place.url[part], (value) => {
      if (part === "href") return go(value);
      const url = Object.assign(new URL(place.url), { [part]: part === "hash" ? String(value) || "#" : value });
      return part === "hash" && url.hash === place.url.hash ? undefined : go(url);
    });
  }
  locations.set(place, Object.setPrototypeOf(standIn, Object.getPrototypeOf(location)));
  return standIn;
}

/** @param {Whereabouts} place */
const locationOf = (place) => locations.get(place) ?? newLocation(place);

/** A window or a document, as seen for the length of one expression. @param {Window | Document} owner @param {Whereabouts} place */
const facade = (owner, place) => new Proxy({}, {
  get(_, key) {
    if (key === "location") return locationOf(place);
    if (key === "eval" && owner === self) return run;
    if (key === "top") return key in owner ? family.top : undefined;
    // The real origin has no name, so no message could be addressed to it.
    if (key === "postMessage" && "top" in owner) {
      return (/** @type {unknown} */ message, /** @type {unknown} */ to, /** @type {Transferable[]} */ transfer) =>
        owner.postMessage(message, { transfer, ...typeof to === "object" && to, targetOrigin: "*" });
    }
    const value = Reflect.get(owner, key);
    return key === "postMessage" ? value?.bind(owner) : value;
  },
  set(_, key, value) {
    if (key === "location") place.go(absolute(value), "assign");
    else if (key !== "top") Reflect.set(owner, key, value);
    return true;
  },
  deleteProperty: (_, key) => Reflect.deleteProperty(owner, key),
});

/** @param {object} value */
function own(value) {
  const known = family.known.get(value);
  return !known ? value : known.owner ? facade(known.owner, known.place) : locationOf(known.place);
}

/** Tells every frame where a window believes it is. @param {Window} view @param {Whereabouts} place */
export function introduce(view, place) {
  family.known.set(view, { place, owner: view }).set(view.location, { place });
  if (view.document) family.known.set(view.document, { place, owner: view.document });
}

export function provideGlobals() {
  introduce(self, here);
  Object.assign(self, { sheaf$own: own, sheaf$patch: patch, sheaf$eval: run, sheaf$import: importerFor, origin: ORIGIN });
  define(self, "sheaf$location", () => locationOf(here), (url) => here.go(absolute(url), "assign"));
  intercept(self, "Function", (...parts) => parts.map(patch));
  for (const name of ["setTimeout", "setInterval"]) intercept(self, name, (code, ...rest) => [patch(code), ...rest]);
  for (const name of /** @type {const} */ (["get", "set"])) {
    const reflect = /** @type {(...given: unknown[]) => never} */ (Reflect[name]);
    Reflect[name] = (/** @type {object} */ target, /** @type {unknown} */ key, /** @type {unknown[]} */ ...rest) =>
      reflect(key === "location" || key === "top" ? own(target) : target, key, ...rest);
  }
  // Otherwise `(function () {}).constructor === Function` would be false.
  Function.prototype.constructor = Function;
}
