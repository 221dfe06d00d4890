// Hands files to the user.
import { baseName, shown, unescapeName } from "../shared/address.js";
import { save } from "../shared/dom.js";
import { say } from "../shared/words.js";

/** @param {import("./archive.js").Archive} archive @param {Entry} entry */
export const saveFile = (archive, entry) => save(shown(baseName(entry.name)), () => archive.allPieces(entry),
  archive.decoder.partial && (archive.isPaged(entry) || archive.isPDF(entry)) ? say("It comes from an excerpt, and may lack pages.") : "");

/** The name of the file that is open, if that is not this page. */
let otherName = "";

/** @param {string} name */
export const setOwnName = (name) => void (otherName = name);

/** The name of the file that is open. */
export const ownName = () => otherName || shown(unescapeName(baseName(location.pathname))) || "archive.html";

/** That name without its extension, for the files that are made from it. */
export const ownStem = () => ownName().replace(/\.(html?|sheaf|exe)$/i, "");
