// Patches random programs, and checks that each still does what it did. Arguments: a seed, and how many programs.
import assert from "node:assert/strict";

import { patchScript } from "../../../stub/web/frame/patch.js";

let [seed, count] = process.argv.slice(2).map(Number);
const below = (/** @type {number} */ n) => ((seed = Math.imul(seed, 1664525) + 1013904223 >>> 0) >>> 8) % n;

/** What each capital letter may become. The first three of each end the recursion. @type {Record<string, string[]>} */
const GRAMMAR = {
  N: ["top", "location", "href", "replace", "of"],
  V: ["top", "location", "window"],
  G: ["", " ", "\n", "/* ' top.href */", "// ` location\n"],
  P: ["V", "V", "V", "PG.GN", "P?.N", "P[E]", "P?.[E]", "P['location']", "P(E)", "(E)", "new P", "new P(E)", "new V(E).N", "P`a${E}`", "[E][0]"],
  E: ["P", "P", "P", "'top.href'", "`top ${E} }.href`", "/[/'`]top.href/.source", "E / E / E", "E ? E : E", "typeof P", "P = E", "P++ / 2", "1.5", "E in P",
    "{ M, M }", "{ M }.N", "function (V) { S }(E)", "(V => E)(E)", "(({ V }) => V)(E)", "(() => { S })()", "new class { CGC }().N", "eval('V.href')"],
  M: ["V", "N: E", "N() { S }", "get N() { return E }", "[E]: E", "...P", "*N() {}"],
  C: ["N = E;", "N\n", "N() { return E }", "static N = E\n", "get N() { S }", "static { S }"],
  S: ["log(E);", "log(E)\n", "return(E).N;", "SGS", "{ S }", "if (E) /'/.test(E); else S", "if (E) (P).N;", "{ const { V, N: x = E } = P; S }", "var V = E, x;",
    "for (const V of [E]) S", "top: for (;;) { S; break top }", "switch (E) { case V: { S } default: S }", "do { S } while (0) (P).N;",
    "try { S } catch (V) { S }", "with ({ top: E }) S", "function f(V) { S }\n/'/.test(f(E));"],
};

/** @param {string} form @param {number} depth @returns {string} */
const grow = (form, depth) => form.replace(/[NVGPEMCS]/g, (letter) => {
  const forms = GRAMMAR[letter];
  return grow(forms[below(depth > 0 || /[NVG]/.test(letter) ? forms.length : 3)], depth - 1);
});

/** Runs a program among objects that have every member, and returns all that it did to them. @param {Function} program */
function trace(program) {
  /** @type {string[]} */
  const done = [];
  /** @param {string} name @returns {object} */
  const thing = (name) => new Proxy(function () {}, {
    get: (_, key) => key === Symbol.toPrimitive ? () => name : typeof key === "symbol" ? undefined : (done.push(`${name}.${key}`), thing(`${name}.${key}`)),
    set: (_, key) => !!done.push(`${name}.${String(key)}=`),
    apply: (_, subject) => (done.push(`${name}() on ${typeof subject === "function" && subject}`), thing(name + "()")),
    construct: () => (done.push("new " + name), thing("new " + name)),
  });
  try {
    program(thing("top"), thing("location"), thing("window"), (/** @type {unknown} */ value) => done.push(typeof value));
  } catch (error) {
    done.push(/** @type {Error} */ (error).name);
  }
  // A function shows its source, and an error the name of a variable.
  return done.map((step) => step.replace(/([{>]|Error:).*/s, ""));
}

Object.assign(globalThis, { sheaf$own: (/** @type {unknown} */ value) => value, sheaf$patch: (/** @type {string} */ code) => patchScript(code, "") });
const compile = (/** @type {string} */ code) => new Function("return " + code)();

let compared = 0;
for (let i = 0; i < count; i++) {
  const code = `function (top, location, window, log) { ${grow("S", 4)} }`;
  // Broken scripts must be passed on too, for the browser to refuse.
  patchScript(code.slice(below(code.length), below(code.length + 1)), "");
  let original;
  try {
    original = compile(code);
  } catch {
    continue;
  }
  const patched = patchScript(code, "");
  // The script that eval gets is patched alone, and does not know of the `with` around it.
  if (code.includes("with") && code.includes("eval")) continue;
  assert.doesNotThrow(() => compile(patched), `${code}\nbecame\n${patched}`);
  assert.deepEqual(trace(compile(patched)), trace(original), `${code}\nbecame\n${patched}`);
  compared++;
}
assert.ok(compared > count / 2, `only ${compared} programs were valid`);
