// A name is a file's path in the archive, with one character for each byte, since it need not be UTF-8.
// Packed pages see it as a URL under ROOT. The rest of that URL is its address, which follows "#" in the address bar.

/** The top-level domain is one that never resolves. */
export const ROOT = "https://archive.invalid/";

/** @param {string} url */
export const isPacked = (url) => url.startsWith(ROOT);

/** @param {string} reference @param {string} base @returns {string} "" if it is no URL */
export function resolve(reference, base) {
  try {
    return new URL(reference, base).href;
  } catch {
    return "";
  }
}

/** @param {string} url */
export const withoutFragment = (url) => url.replace(/#.*/s, "");

/** @param {string} url @returns {string} with its "#", or "" */
export const fragmentOf = (url) => url.slice(withoutFragment(url).length);

/** What follows the file's name in the address bar. A query alone would be taken for a search. @param {string} url under ROOT */
export const hashOf = (url) => "#" + url.slice(ROOT.length).replace(/^\?/, "./?");

/** @param {string} escaped ASCII */
export const unescapeName = (escaped) => escaped.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));

/** @param {string} url under ROOT */
export const nameOf = (url) => unescapeName(new URL(url).pathname.slice(1));

/** @param {string} name */
export const addressOf = (name) =>
  name.replace(/[^\w/.~!$&()*+,;=:@-]/g, (c) => "%" + c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0"));

/** @param {string} name */
export const bytesOf = (name) => Uint8Array.from(name, (c) => c.charCodeAt(0));

/** A name as people read it. @param {string} name */
export const shown = (name) => /[\x80-\xff]/.test(name) ? new TextDecoder().decode(bytesOf(name)) : name;

/** @param {string} name */
export const baseName = (name) => name.slice(name.lastIndexOf("/") + 1);

/** @param {string} name @returns {string} "" at the top */
export const folderOf = (name) => name.slice(0, Math.max(0, name.lastIndexOf("/")));
