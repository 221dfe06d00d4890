// The address and the label of a file or a folder.
import { addressOf, baseName, shown } from "../shared/address.js";
import { element } from "../shared/dom.js";

/** @param {Folder | Entry} item */
export const labelOf = ({ name, kind }) => shown(baseName(name)) + (kind === "listing" ? "/" : "");

/** @param {Pick<Folder | Entry, "name" | "kind">} item @param {number} page or 0 */
export const hrefOf = ({ name, kind }, page = 0) => "#" + addressOf(name) + (kind === "listing" && name ? "/" : "") + (page ? "#page=" + page : "");

/** @param {Folder | Entry} item */
export const linkTo = (item) => element("a", { href: hrefOf(item) }, labelOf(item));
