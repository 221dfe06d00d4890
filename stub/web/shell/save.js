// Hands files to the user.
import { baseName, shown, unescapeName } from "../shared/address.js";
import { causeOf, element, notify, sizeText } from "./dom.js";

/** Given any other type, a browser may add an extension to the name. */
const OPAQUE = "application/octet-stream";
const KEEP_BLOB = 60000;

/**
 * Saves what is made, or else says why not. Nothing is saved of a file that is damaged.
 * @param {string} name @param {() => BlobPart[] | Promise<BlobPart[]>} make @param {() => string} [remark]
 */
export async function save(name, make, remark) {
  try {
    const blob = new Blob(await make(), { type: OPAQUE }), href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(URL.revokeObjectURL, KEEP_BLOB, href);
    notify(`Saving ${name} (${sizeText(blob.size)}). ${remark?.() ?? ""}`);
  } catch (error) {
    notify(`Cannot save ${name}: ${causeOf(error)}`);
  }
}

/** @param {import("./archive.js").Archive} archive @param {Entry} entry */
export const saveFile = (archive, entry) => save(shown(baseName(entry.name)), () => archive.allPieces(entry));

/** The name of the file that is open, if that is not this page. */
let otherName = "";

/** @param {string} name */
export const setOwnName = (name) => void (otherName = name);

/** The name of the file that is open. */
export const ownName = () => otherName || shown(unescapeName(baseName(location.pathname))) || "archive.html";

/** That name without its extension, for the files that are made from it. */
export const ownStem = () => ownName().replace(/\.(html?|sheaf|exe)$/i, "");
