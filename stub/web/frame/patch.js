// No script can replace `location` or `import`, so the places where packed scripts use them are renamed in their text.
// What is put in has no quotes, and so cannot break a string that happens to match.

/** The URL of each script that asks for its own. @type {string[]} */
export const bases = [];

const LOCATION = /\b(window|document|globalThis)\.location\b|(?<![\w$.])location(?=\.(?:href|search|hash|pathname|origin|protocol|host|hostname|assign|replace|reload)\b)/g;
// Not a method that is named import.
const IMPORT = /(?<![\w$.])import(?:\.meta\.url\b|\s*\((?![^()]*\)\s*\{))/g;

/** @param {string} code @param {string} url */
export function patchScript(code, url) {
  if (code.includes("location")) code = code.replace(LOCATION, (_, owner) => owner ? owner + ".$location" : "$own(location)");
  if (!code.includes("import")) return code;
  const base = bases.push(url) - 1;
  return code.replace(IMPORT, (found) => found.endsWith("(") ? `$import(${base},` : `$bases[${base}]`);
}
