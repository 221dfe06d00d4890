// What the contents and a folder's own page have in common.
import { addressOf, baseName, shown } from "../shared/address.js";
import { element } from "./dom.js";

export const ROWS_AT_ONCE = 2000;

/** It is slow to make, and the first page has no use for it. @type {Intl.Collator | undefined} */
let collator;

/** Folders first, and numbers by their value. @param {Folder} folder @returns {(Folder | Entry)[]} */
export function childrenOf({ folders, files }) {
  const { compare } = collator ??= new Intl.Collator(undefined, { numeric: true });
  return [folders, files].flatMap((items) => [...items].sort((a, b) => compare(a.name, b.name)));
}

/** @param {Folder | Entry} item */
export const labelOf = ({ name, kind }) => shown(baseName(name)) + (kind === "listing" ? "/" : "");

/** @param {Folder | Entry} item @param {number} page or 0 */
export const hrefOf = ({ name, kind }, page = 0) => "#" + addressOf(name) + (kind === "listing" && name ? "/" : "") + (page ? "#page=" + page : "");

/** @param {Folder | Entry} item */
export const linkTo = (item) => element("a", { href: hrefOf(item) }, labelOf(item));
