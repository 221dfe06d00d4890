// What is ticked for a clone. A file that is chosen only as a whole counts as its page 0.
import { counted, element, part } from "./dom.js";

/** @typedef {[Entry, number[]][]} Pages some files, each with some of its pages */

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

function changed() {
  part("panel").querySelectorAll("input").forEach(refresh);
  let pages = 0;
  for (const { size } of chosen.values()) pages += size;
  part("chosen").textContent = pages ? counted(pages, "page") + " ticked" : "Tick pages to save them as a new file.";
  part("clone").hidden = part("untick").hidden = !pages;
}

export function untickAll() {
  chosen.clear();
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
