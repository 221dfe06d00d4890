// No script can replace `location`, `top` or `import`, so packed scripts are changed to ask globals.js for them:
//
//   location, top     sheaf$location, sheaf$top    every variable of that name, so that local ones still hide the global
//   a.b().location    sheaf$own(a.b()).location    which is the same object, unless it is a window, a document or a location
//   import(x)         sheaf$import(URL)(x)
//
// Text is only ever added, and never within a string or a comment.
import { matchAt, Scanner, UNKNOWN } from "./tokens.js";

/** Stands before the specifier of each static import. */
const FROM = "/*sheaf$from*/";
/** Matches that specifier, with its quote, in a script that has been patched. */
export const STATIC_IMPORT = /\/\*sheaf\$from\*\/(["'])(.*?)\1/g;

const RENAMED = new Set(["location", "top", "eval"]);
/** With a location's own members among these, a real one gives the right answers however the script came by it. */
const WATCHED = new Set([...RENAMED, ..."postMessage href origin protocol host hostname port pathname search hash assign replace reload".split(" ")]);
const GLOBALS = "window self globalThis document top parent defaultView ownerDocument contentWindow".split(" ");

const NEXT = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*(\?\.\(|[^]|$)/y;
const SUSPECT_KEY = /\s*(?:["'`](?:loc|top\b)|([\w$]+)\s*\])/y;
const LONE_SOURCE = /(\s*=\s*)[\w$]+(?=\s*(?:[;,)}]|\n\s*[\w$]|$))/y;
const DECLARES = /^(const|let|var|function|class|import|export|,| as)$/;

/** Of the texts that are added at one place, these come first, second and third. */
const [AFTER_LAST, AROUND_NEXT, BEFORE_NEXT] = [0, 1, 2];

/** @param {string} code @param {string} url what its imports are relative to */
export function patchScript(code, url) {
  /** Each with the variable that it renames, if it does. @type {[at: number, order: number, text: string, renames?: string][]} */
  const additions = [];
  /** The names that may hold a window, a document or the word "location". Their use with [ ] is watched; all use would be slow. */
  const suspects = new Set(GLOBALS);
  /** A module's own top-level names cannot be renamed, since other modules know them. */
  const declared = new Set();
  /** The objects that have a renamed key, and so may be patterns that take it from a window. */
  const patterns = new Set();
  let isModule = false, hasWith = false, lastName = "";

  const scanner = new Scanner((part) => visitors[part](scanner.text, scanner.at + scanner.text.length));
  /** @param {number} at */
  const next = (at) => matchAt(NEXT, code, at)?.[1] ?? "";

  /** @param {number} from @param {number} to @param {string} name of a global @param {string} after */
  const surround = (from, to, name, after = "") => additions.push([from, AROUND_NEXT, ` sheaf$${name}(`], [to, AFTER_LAST, ")" + after]);

  /** Hands the chain so far to sheaf$own. @param {number} to @param {string} keepOptional what lets a `?.` in the chain still skip the rest */
  function own(to, keepOptional) {
    const { chain, news, optional } = scanner.level;
    if (chain !== UNKNOWN && !news) surround(chain, to, "own", optional && code[to] !== "?" ? keepOptional : "");
  }

  /** @param {boolean} isSuspect @param {number} end */
  function noteAlias(isSuspect, end) {
    if (isSuspect && scanner.before === "=" && !/[.[]/.test(next(end))) suspects.add(lastName);
  }

  /** @type {Record<import("./tokens.js").Part, (text: string, end: number) => void>} */
  const visitors = {
    variable(name, end) {
      noteAlias(GLOBALS.includes(name), end);
      lastName = name;
      if (!RENAMED.has(name)) return;
      const { before, level, outer, at } = scanner, after = next(end);
      const isLabel = /^(break|continue)$/.test(before) || after === ":" && level.kind === "block" && !level.questions && before !== "case";
      if (isLabel || name === "eval" && after === "(") return;
      if (!outer.length && DECLARES.test(before) && after !== ".") declared.add(name);
      additions.push([at, BEFORE_NEXT, "sheaf$", name]);
    },
    key(name, end) {
      const { level, outer } = scanner;
      if (!RENAMED.has(name) || level.kind !== "object") return;
      const after = next(end);
      patterns.add(level);
      if (after !== ":" && outer.length === 1 && DECLARES.test(level.before)) declared.add(name);
      if (/[,=}]/.test(after)) additions.push([end, AFTER_LAST, ":sheaf$" + name, name]);
    },
    member(name) {
      lastName = name;
      if (WATCHED.has(name)) own(scanner.beforeAt, "?");
    },
    keyword(word, end) {
      hasWith ||= word === "with" && next(end) === "(";
      if (word === "import" && /[(.]/.test(next(end))) {
        additions.push([scanner.at, BEFORE_NEXT, "sheaf$"], [end, AFTER_LAST, `(${JSON.stringify(url)})`]);
      } else {
        isModule ||= word === "import" || word === "export";
      }
    },
    literal(text, end) {
      if (isModule && /^(import| from)$/.test(scanner.before)) additions.push([scanner.at, BEFORE_NEXT, FROM]);
      noteAlias(text.length <= '"location"'.length && RENAMED.has(text.slice(1, -1)), end);
    },
    close(_, end) {
      const { closed } = scanner, { kind, before, at } = closed;
      if (kind === "index") {
        const key = matchAt(SUSPECT_KEY, code, at + 1), isSuspect = suspects.has(before.trim()) || key && (!key[1] || suspects.has(key[1]));
        // A method would be called on the stand-in.
        if (isSuspect && before !== "?." && !/[(`]/.test(next(end))) own(at, "?.");
      } else if (before === " eval" && kind === "group" && !scanner.level.inKey && code[at - ".eval".length] !== ".") {
        surround(at + 1, scanner.at, "patch");
      } else if (patterns.delete(closed)) {
        const source = matchAt(LONE_SOURCE, code, end);
        if (source) surround(end + source[1].length, end + source[0].length, "own");
      }
    },
  };
  scanner.scan(code);

  // Within `with`, a variable may be a member of any object.
  const kept = additions.filter(([, , , name]) => !name || !hasWith && !(isModule && declared.has(name)));
  let patched = "", done = 0;
  for (const [at, , text] of kept.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    patched += code.slice(done, at) + text;
    done = at;
  }
  return patched + code.slice(done);
}
