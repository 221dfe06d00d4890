// What is ticked for a clone.
import { shown } from "../shared/address.js";
import { counted, element, part } from "./dom.js";
import { ownName } from "./save.js";

/** @type {Map<Entry, Set<number>>} */
export const chosen = new Map();

/** @type {WeakMap<Element, () => Pages>} */
const boxes = new WeakMap();

/** @param {import("./archive.js").Archive} archive @param {Entry} entry @returns {Pages[0]} */
export const whole = (archive, entry) => [entry, archive.isPaged(entry) && entry.pieces.length ? entry.pieces : [0]];

/** @param {HTMLInputElement} box */
function refresh(box) {
  let some = false, all = true;
  for (const [entry, pages] of chosen.size && boxes.get(box)?.() || []) {
    const has = (/** @type {number} */ page) => chosen.get(entry)?.has(page);
    some ||= pages.some(has);
    all &&= pages.every(has);
  }
  box.checked = some && all;
  box.indeterminate = some && !all;
}

/** @type {(entry: Entry) => boolean} */
let isPDF;

/** A word as a POSIX shell takes it. @param {string} word */
const quoted = (word) => /^[\w./][\w./-]*$/.test(word) ? word : `'${word.replace(/^-/, "./-").replaceAll("'", "'\\''")}'`;

/** Cutting a PDF takes PDFium, which only the command has. */
function tellOfPDF() {
  const [entry, pages] = [...chosen].findLast(([entry]) => isPDF(entry)) ?? [];
  part("uncut").hidden = !entry;
  if (!entry || !pages) return;
  const numbers = [...pages].filter(Boolean).sort((a, b) => a - b).join() || "1-3";
  part("cut-command").textContent = `sheaf clone ${quoted(ownName())} ${quoted(shown(entry.name))} --pages ${numbers} -o part.html`;
}

function changed() {
  part("panel").querySelectorAll("input").forEach(refresh);
  let pages = 0;
  for (const { size } of chosen.values()) pages += size;
  part("chosen").textContent = pages ? counted(pages, "page") + " ticked" : "Tick pages to save them as a new file.";
  part("clone").hidden = part("untick").hidden = !pages;
  tellOfPDF();
}

export function untickAll() {
  chosen.clear();
  changed();
}

/** @param {import("./archive.js").Archive} archive */
export function startChoice(archive) {
  isPDF = archive.isPDF;
  changed();
}

/** @param {string} label @param {() => Pages} covered */
export function tickBox(label, covered) {
  const box = element("input", { type: "checkbox", title: "Choose " + label });
  boxes.set(box, covered);
  box.onchange = () => {
    for (const [entry, pages] of covered()) {
      const set = chosen.get(entry) ?? new Set();
      for (const page of pages) set[box.checked ? "add" : "delete"](page);
      if (set.size) chosen.set(entry, set);
      else chosen.delete(entry);
    }
    changed();
  };
  refresh(box);
  return box;
}
