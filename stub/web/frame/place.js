// Where the page or the worker believes it is. Its real address is a data: or blob: URL, to which nothing can be relative.
import { resolve, ROOT } from "../shared/address.js";

/** @type {Whereabouts} */
export const here = { url: new URL(ROOT), go() {} };

/** A live list, which unlike a query does not search the page for each link. @type {HTMLCollectionOf<HTMLBaseElement> | undefined} */
let bases;

/** What relative references start from. The reader adds no base element, since routers take one for the site's root. */
export function baseURL() {
  bases ??= self.document?.getElementsByTagName("base");
  const declared = [...bases ?? []].map((base) => base.getAttribute("href")).find((href) => href !== null);
  return declared && resolve(declared, here.url.href) || here.url.href;
}

/** @param {unknown} reference @returns {string} "" if it is no URL */
export const absolute = (reference) => resolve(String(reference), baseURL());

export const URL_PARTS = /** @type {const} */ (["href", "origin", "protocol", "host", "hostname", "port", "pathname", "search", "hash"]);

/**
 * Replaces a property.
 * @template {object} T @param {T} owner @param {string} name @param {(this: T) => unknown} get @param {(this: T, value: string) => void} [set]
 */
export const define = (owner, name, get, set) => Object.defineProperty(owner, name, { get, set, configurable: true, enumerable: true });

/**
 * Makes a method or a constructor take other arguments.
 * @param {object} owner @param {string} name @param {(...given: unknown[]) => unknown[]} change
 */
export function intercept(owner, name, change) {
  const original = Reflect.get(owner, name);
  if (!original) return;
  Reflect.set(owner, name, new Proxy(original, {
    apply: (target, subject, given) => Reflect.apply(target, subject, change(...given)),
    construct: (target, given, subclass) => Reflect.construct(target, change(...given), subclass),
  }));
}
