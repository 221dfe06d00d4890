// What is ticked, and the boxes that show it.
import { element, part } from "./dom.js";
import { counted, say } from "./words.js";

/** The pages that are ticked of each file. An empty set is all of it. @type {Map<Entry, Set<number>>} */
export const chosen = new Map();

/** @type {WeakMap<Element, () => Tick[]>} */
const boxes = new WeakMap();

/** @param {Tick} tick */
const isTicked = ([entry, page]) => chosen.get(entry)?.size === 0 || !!chosen.get(entry)?.has(page);

/** @param {HTMLInputElement} box */
function refresh(box) {
  const covered = chosen.size && boxes.get(box)?.() || [];
  box.checked = covered.length > 0 && covered.every(isTicked);
  box.indeterminate = !box.checked && covered.some((tick) => tick[1] ? isTicked(tick) : chosen.has(tick[0]));
}

/** Call it after any change to what is chosen. */
export function showChoice() {
  part("lists").querySelectorAll("input").forEach(refresh);
  const sizes = [...chosen.values()].map(({ size }) => size), files = sizes.filter((size) => !size).length, pages = sizes.reduce((a, b) => a + b, 0);
  const counts = [files && counted(files, "file"), pages && counted(pages, "page")].filter(Boolean).join(", ");
  part("chosen").textContent = say(counts ? "Ticked: {}" : "Tick pages to save them as a new file.", counts);
  part("clone").hidden = part("untick").hidden = !counts;
  dispatchEvent(new Event("chosen"));
}

/** @param {Tick} tick @param {boolean} isOn */
function set([entry, page], isOn) {
  // The pages of a PDF are not known here, so to untick one of a whole PDF unticks it all.
  const all = entry.kind === "text" ? entry.pieces : [], before = chosen.get(entry), pages = new Set(before?.size === 0 ? all : before);
  pages[isOn ? "add" : "delete"](page);
  if (isOn) chosen.set(entry, page && pages.size !== all.length ? pages : new Set());
  else if (page && pages.size) chosen.set(entry, pages);
  else chosen.delete(entry);
}

/** @param {string} label @param {() => Tick[]} covers */
export function tickBox(label, covers) {
  const box = element("input", { type: "checkbox", title: say("Choose {}", label) });
  boxes.set(box, covers);
  box.onchange = () => {
    for (const tick of covers()) set(tick, box.checked);
    showChoice();
  };
  refresh(box);
  return box;
}
