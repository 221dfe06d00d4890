// Which file goes on the stage for an entry of the history.
import { addressOf, nameOf, ROOT, shown } from "../shared/address.js";

/** @typedef {import("./archive.js").Archive} Archive */
/**
 * With the name for the header, and the URL to read the file by, which differs from `url` if the file only stands in.
 * @typedef {ReturnType<Archive["locate"]> & {name: string, source: string}} Located
 */

/** @param {Entry | Folder | undefined} found */
export const fileOf = (found) => found?.kind === "listing" ? undefined : found;

/**
 * Where the address is no file's, the page whose router made it stands in, or else the site's own page for what is missing.
 * @param {Archive} archive @param {Place} place @returns {Located}
 */
export function locate(archive, place) {
  const located = archive.locate(place.url), { found, url } = located;
  // In a clone, the reader's own message says more: that the page was left out.
  const ownMissing = !found && !archive.decoder.partial && archive.notFound();
  const source = !fileOf(found) && (place.madeBy ?? (ownMissing && ROOT + addressOf(ownMissing.name)));
  if (source) return { found: archive.locate(source).found, url: place.url, name: shown(nameOf(place.url)), source };
  return { ...located, name: shown(found?.name ?? nameOf(url)), source: url };
}

/** The file as a web page, if it is one. A drawing is one if it has links or scripts. @param {Archive} archive @param {Located} located */
export function readPage(archive, { found, member, source }) {
  const entry = fileOf(found);
  if (entry && (member || archive.isPage(entry))) return archive.read(source, "page");
  const isLive = entry && archive.typeOf(entry).includes("svg") && entry.kind === "text" && /<(a|script)\b/.test(archive.text(entry));
  return isLive ? archive.read(source, "page") : null;
}
