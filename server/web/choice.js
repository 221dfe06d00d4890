// Keeps the choice across folders and searches, and shows the size of its clone. The form works without this.
import { element, pickerHeaders } from "./dom.js";

const form = element("picker", HTMLFormElement);
const status = element("status", HTMLOutputElement);
const clear = element("clear", HTMLButtonElement);
const download = element("download", HTMLButtonElement);
const invitation = status.value;

/** Ticks come in bursts, and each size costs the server a clone. */
const settleMilliseconds = 250;

/** @type {Set<string>} the escaped names of what is chosen */
let chosen = new Set();
let measuring = new AbortController();

/**
 * Returns the boxes of the files that a box stands for. One with no file of its own stands for its branch, or for the whole list.
 * A document's own box takes its branch along while that is folded away.
 * @param {HTMLInputElement} box
 */
function coveredBy(box) {
  const scope = box.closest("li") ?? form;
  const isAlone = box.name === "pick" && !box.parentElement?.querySelector("[aria-expanded=false]");
  return isAlone ? [box] : [...scope.querySelectorAll("input")].filter((input) => input.name === "pick");
}

/** Shows the choice in the boxes that are on the page now. */
export function showChoice() {
  for (const box of form.querySelectorAll("input")) {
    if (box.type !== "checkbox") continue;
    const covered = coveredBy(box), ticked = covered.filter(({ value }) => chosen.has(value)).length;
    box.hidden = covered.length === 0;
    box.checked = ticked === covered.length;
    box.indeterminate = ticked > 0 && !box.checked;
  }
}

function load() {
  chosen = new Set(sessionStorage.getItem(location.pathname)?.split("\n").filter(Boolean));
  refresh();
}

function save() {
  sessionStorage.setItem(location.pathname, [...chosen].join("\n"));
  refresh();
}

function refresh() {
  showChoice();
  clear.hidden = download.disabled = chosen.size === 0;
  status.value = chosen.size === 0 ? invitation : `${chosen.size} chosen: measuring…`;
  measuring.abort();
  const { signal } = (measuring = new AbortController());
  if (chosen.size > 0) setTimeout(() => measure(signal), settleMilliseconds);
}

/** @param {AbortSignal} signal */
async function measure(signal) {
  const body = new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
  try {
    const response = await fetch("size", { method: "POST", headers: pickerHeaders(), body, signal });
    if (response.ok) {
      /** @type {{text: string}} */
      const size = await response.json();
      status.value = `${chosen.size} chosen: ${size.text}`;
    } else {
      status.value = await response.text();
      download.disabled = response.status < 500;
    }
  } catch {
    if (!signal.aborted) status.value = `${chosen.size} chosen, but the server does not answer`;
  }
}

form.addEventListener("formdata", ({ formData }) => {
  formData.delete("pick");
  for (const name of chosen) formData.append("pick", name);
});

form.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement && target.form !== form) return;
  if (target instanceof HTMLInputElement && target.type === "checkbox") {
    for (const { value } of coveredBy(target)) chosen[target.checked ? "add" : "delete"](value);
  }
  save();
});

clear.addEventListener("click", () => {
  chosen.clear();
  save();
});

addEventListener("pageshow", load);
