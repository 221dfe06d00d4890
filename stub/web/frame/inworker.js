// The runtime inside a worker. workers.js says why it may be started more than once.
import { blobURL, importerFor, MISSING, moduleSource, readyBlob, swap } from "./blobs.js";
import { patch, provideGlobals } from "./globals.js";
import { tell } from "./link.js";
import { absolute, here } from "./place.js";
import { catchRequests } from "./requests.js";

/** @param {WorkerStart} start */
export async function startWorker({ url, code, isModule, needs, heard }) {
  const importScripts = Reflect.get(self, "importScripts"), { postMessage } = self;
  let posted = 0, ended = false;

  /** @param {string[]} urls @param {WorkerStart["needs"][0][1]} role */
  function lacking(urls, role) {
    if (!ended) tell({ kind: "lacking", needs: urls.map((lacked) => [lacked, role]) });
    ended = true;
    throw new Error("the worker starts again");
  }

  here.url = new URL(url);
  provideGlobals();
  catchRequests((lacked) => lacking([lacked], "media"));
  Object.assign(self, {
    importScripts(/** @type {unknown[]} */ ...references) {
      const urls = references.map(absolute), lacked = urls.filter((script) => !readyBlob(script, "script"));
      if (lacked.length) lacking(lacked, "script");
      importScripts(...urls.map((script) => readyBlob(script, "script")));
    },
    postMessage: (/** @type {unknown[]} */ ...args) => void (ended || ++posted > heard && Reflect.apply(postMessage, self, args)),
  });
  for (const type of ["error", "unhandledrejection"]) addEventListener(type, (event) => ended && event.preventDefault());

  await Promise.all(needs.map(([needed, role]) => swap(needed, url, role)));
  try {
    const script = code === undefined ? await swap(url, url, isModule ? "module" : "script")
      : blobURL(String(isModule ? await moduleSource(code, url) : patch(code)), "text/javascript");
    if (script === MISSING) throw new Error("the archive does not hold " + url);
    if (isModule) await importerFor(url)(script, undefined);
    else importScripts(script);
  } catch (error) {
    if (!ended) reportError(error);
  }
  if (!ended) tell({ kind: "running" });
}
