// A sandbox has no storage or cookies, and throws at a script that asks. These last as long as the archive is open.
import { family, tell } from "./link.js";

/** @param {Map<string, string>} items @param {() => void} changed */
function newStorage(items, changed) {
  const methods = {
    getItem: (/** @type {unknown} */ key) => items.get(String(key)) ?? null,
    setItem: (/** @type {unknown} */ key, /** @type {unknown} */ value) => (items.set(String(key), String(value)), changed()),
    removeItem: (/** @type {unknown} */ key) => (items.delete(String(key)), changed()),
    clear: () => (items.clear(), changed()),
    key: (/** @type {number} */ i) => [...items.keys()][i] ?? null,
    get length() { return items.size; },
  };
  return new Proxy(methods, {
    get: (_, key) => key in methods ? Reflect.get(methods, key) : items.get(String(key)),
    set: (_, key, value) => (methods.setItem(key, value), true),
    deleteProperty: (_, key) => (methods.removeItem(key), true),
    has: (_, key) => key in methods || items.has(String(key)),
    ownKeys: () => [...items.keys()],
    getOwnPropertyDescriptor: (_, key) =>
      items.has(String(key)) ? { value: items.get(String(key)), enumerable: true, configurable: true, writable: true } : undefined,
  });
}

/** Those that cannot be stood in for are taken away, so that a script which looks first does without. */
function removeUnavailable() {
  Reflect.deleteProperty(Navigator.prototype, "serviceWorker");
  for (const name of ["caches", "SharedWorker"]) Reflect.deleteProperty(window, name);
}

export function provideStorage() {
  removeUnavailable();
  const { stores } = family;
  const changed = () => tell({ kind: "stored", stores });
  for (const name of /** @type {const} */ (["localStorage", "sessionStorage"])) {
    Object.defineProperty(window, name, { value: newStorage(stores[name], changed), configurable: true });
  }
  Object.defineProperty(document, "cookie", {
    get: () => [...stores.cookie.values()].join("; "),
    set(text) {
      const [pair] = String(text).split(";"), key = pair.split("=")[0].trim();
      const expired = /;\s*max-age=(0|-)/i.test(text) || Date.parse(/;\s*expires=([^;]*)/i.exec(text)?.[1] ?? "") < Date.now();
      if (expired) stores.cookie.delete(key);
      else stores.cookie.set(key, pair.trim());
      changed();
    },
  });
}
