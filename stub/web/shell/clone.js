// Saves the ticked pages as a new HTML file that opens itself. Pages are copied as plain text, so no dictionary comes along.
import { addressOf, folderOf, isPacked, nameOf, resolve, ROOT } from "../shared/address.js";
import { declaredBase, IMPORT, LOADERS, parsePage, swapCSS, swapElement } from "../shared/references.js";
import { chosen } from "./choice.js";
import { breathe, notify } from "./dom.js";
import { newPage } from "./htmlfile.js";
import { typeOf } from "./mediatype.js";
import { ownStem, save } from "./save.js";

/** @typedef {import("./archive.js").Archive} Archive */

/** The ticked files and all that they need to show, each with its pages, or none for the whole. @param {Archive} archive */
async function gather(archive) {
  /** @type {Map<Entry, number[]>} */
  const taken = new Map();
  /** @type {Set<Entry>} */
  const followed = new Set();

  /** @param {string} name @param {boolean} pageToo */
  async function take(name, pageToo) {
    /** @type {Entry[]} */
    const links = [], found = archive.find(name, links);
    if (!found || found.kind === "listing" || followed.has(found) && !links.length || archive.isPage(found) && !pageToo) return;
    for (const entry of [...links, found]) taken.set(entry, []);
    if (followed.has(found)) return;
    followed.add(found);
    await follow(found, ROOT + addressOf(name));
  }

  /** @type {import("../shared/references.js").Swap} */
  const need = async (reference, base) => {
    const url = resolve(reference, base);
    if (isPacked(url)) await take(nameOf(url), false);
    return reference;
  };

  /** @param {string} code @param {string} base */
  const needImports = (code, base) => Promise.all([...code.matchAll(IMPORT)].map(([, , , specifier]) => need(specifier, base, "module")));

  /** @param {Entry} entry @param {string} url */
  async function follow(entry, url) {
    const type = typeOf(entry), view = archive.viewOf(entry);
    if (view) taken.set(view, []);
    if (type === "text/css") await swapCSS(archive.text(entry), url, need);
    if (type === "text/javascript") await needImports(archive.text(entry), url);
    if (!archive.isPage(entry)) return;
    const page = parsePage(archive.text(view ?? entry), type), base = resolve(declaredBase(page), url) || url;
    for (const element of page.querySelectorAll(LOADERS)) await swapElement(element, base, need, () => {});
    for (const script of page.querySelectorAll("script[type=module]")) await needImports(script.textContent, base);
    await breathe();
  }

  for (const [entry, pages] of [...chosen]) {
    if (pages.has(0) || pages.size === entry.pieces.length) await take(entry.name, true);
    if (!taken.has(entry)) taken.set(entry, entry.kind === "link" ? [] : [...pages]);
  }
  for (const { name } of taken.keys()) {
    const folder = archive.entry(folderOf(name));
    if (folder?.kind === "folder") taken.set(folder, []);
  }
  return taken;
}

/** @param {Archive} archive @param {Boot} boot @param {() => Promise<import("./decoder.js").Decoder>} open */
export const saveClone = (archive, boot, open) => save(ownStem() + "-pages.html", async () => {
  notify("Making the file…");
  const taken = await gather(archive), decoder = await open();
  let leavesOut = false;
  for (const entry of archive.decoder.entries) {
    const pages = taken.get(entry);
    leavesOut ||= entry.kind !== "folder" && pages?.length !== 0;
    if (!pages) continue;
    decoder.copy(entry, pages);
    await breathe();
  }
  return newPage(boot, decoder.title, decoder.finish(leavesOut));
});
