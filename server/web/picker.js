// Lists results and filtered contents as one types, folds the branches of the contents, and moves through the rows by arrow keys.
// The server makes every list, so each has an address, and the forms work without this.
import { showChoice } from "./choice.js";
import { element, pickerHeaders } from "./dom.js";

const query = element("query", HTMLInputElement);
const filter = element("filter", HTMLInputElement);
const announcement = element("announcement", HTMLElement);

/** Keys come in bursts, and only the last of a burst is worth a search. */
const settleMilliseconds = 80;
let listing = new AbortController();

/** @param {string} address @param {AbortSignal} signal */
async function list(address, signal) {
  let problem;
  try {
    const response = await fetch(address, { headers: pickerHeaders(), signal });
    const text = await response.text(), page = new DOMParser().parseFromString(text, "text/html");
    const parts = ["listing", "views"].flatMap((id) => page.getElementById(id) ?? []);
    if (parts.length === 0) return location.assign(address); // an error or a login page, which is best seen whole
    for (const part of parts) element(part.id, HTMLElement).replaceWith(part);
    document.title = page.title;
    history.replaceState(null, "", address);
    filter.hidden = parts[0].dataset.view !== "contents";
    showChoice();
  } catch {
    if (signal.aborted) return;
    problem = element("summary", HTMLElement).textContent = "The server does not answer.";
  }
  announcement.textContent = problem ?? element("summary", HTMLElement).textContent;
}

for (const box of [query, filter]) {
  box.addEventListener("input", () => {
    if (box === query) filter.value = "";
    // The server drops a search whose client has gone.
    listing.abort();
    const { signal } = (listing = new AbortController());
    const address = box.value.trim() ? "?" + new URLSearchParams({ [box.name]: box.value }) : "./";
    setTimeout(() => list(address, signal), settleMilliseconds);
  });
}

/** @param {Element} twist @param {boolean} open */
function fold(twist, open) {
  twist.setAttribute("aria-expanded", String(open));
  showChoice();
}

addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.matches(".twist")) fold(target, target.getAttribute("aria-expanded") === "false");
});

/** What the arrow keys stop at in a row: its link, or the button of a heading. @param {Element} row */
const stopOf = (row) => /** @type {HTMLElement | null} */ (row.querySelector("a, button"));

/** @param {string} key @param {Element} target @returns {HTMLElement | null | undefined} what is to have the focus, if the key is ours */
function move(key, target) {
  const box = filter.hidden ? query : filter, row = target.closest(".row");
  const rows = [...document.querySelectorAll(".row")].filter((each) => each.getClientRects().length > 0);
  if (!row) return key === "ArrowDown" && (target === query || target === filter) && rows[0] ? stopOf(rows[0]) : null;
  const at = rows.indexOf(row), twist = row.querySelector(".twist");
  const isOpen = twist?.getAttribute("aria-expanded") === "true";
  if (twist && key === (isOpen ? "ArrowLeft" : "ArrowRight")) {
    fold(twist, !isOpen);
    return stopOf(row);
  }
  const parent = row.closest("ul")?.closest("li");
  if (key === "ArrowLeft") return parent && stopOf(parent);
  if (key === "ArrowDown") return stopOf(rows[at + 1] ?? row);
  if (key === "ArrowUp") return at > 0 ? stopOf(rows[at - 1]) : box;
  return key === "Escape" ? box : null;
}

addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (!(target instanceof Element) || event.altKey || event.ctrlKey || event.metaKey || event.isComposing) return;
  const next = key === "/" && !target.matches("select, input:not([type=checkbox])") ? query : move(key, target);
  if (!next) return;
  event.preventDefault();
  next.focus();
});
