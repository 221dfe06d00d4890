// Shows what a download will hold, what is left out and why, and its size. Package choice has decided all of that.
import { shown } from "./address.js";
import { chosen, showChoice } from "./choice.js";
import { appendSome, causeOf, element, part, save, sizeText, TYPING_PAUSE } from "./dom.js";
import { later } from "./tree.js";
import { say } from "./words.js";

const GROUPS = ["Left out", "Chosen", "Needed to show them"];
const LINES_AT_ONCE = 100;
/** The dialog takes the second half of a double click, which would otherwise fall on the page. */
const CLOSING_PAUSE = 400;

/** @param {Library} library */
export function startPreview(library) {
  const dialog = /** @type {HTMLDialogElement} */ (part("preview")), download = /** @type {HTMLButtonElement} */ (part("download"));
  const [pages, form] = /** @type {HTMLInputElement[]} */ ([part("pages"), part("form")]), holds = part("holds");
  let turn = 0;

  /** @param {Preview["lines"][0]} line */
  function lineRow({ entry, phrase, value }) {
    const name = shown(entry.name), title = element("span", { dir: "auto" }, name), note = element("small", {}, say(phrase, value));
    const box = element("input", { type: "checkbox", checked: true, disabled: !chosen.has(entry), onchange() {
      chosen.delete(entry);
      showChoice();
    } });
    later(() => {
      const label = chosen.has(entry) && library.label(entry);
      if (label && label !== name) title.replaceChildren(label, " ", element("small", {}, name));
    });
    return element("li", {}, element("label", { className: "row" }, box, title, note));
  }

  /** @param {Preview} preview */
  function draw({ lines, notes, problem = "", aboutPages, name = "", size = 0, file }) {
    const focused = [...holds.querySelectorAll("input")].findIndex((box) => box.matches(":focus"));
    const groups = GROUPS.map((heading, i) => {
      const own = lines.filter(({ group }) => group === i), list = element("ul");
      appendSome(list, own, lineRow, LINES_AT_ONCE);
      return own.length ? element("details", { open: i < 2, className: "group-" + i }, element("summary", {}, `${say(heading)} (${own.length})`), list) : "";
    });
    if (lines.length || !aboutPages) holds.replaceChildren(...notes.map((note) => element("p", { className: "notice" }, say(note))), ...groups);
    if (focused >= 0) (holds.querySelectorAll("input")[focused] ?? pages).focus();
    part("pages-problem").textContent = aboutPages ? say(problem) : "";
    part("size").textContent = aboutPages ? "" : problem || `${name}, ${sizeText(size)}`;
    download.disabled = !!problem;
    download.onclick = async () => {
      download.disabled = true;
      const isSaved = file && await save(name, file);
      if (isSaved) setTimeout(() => dialog.close(), CLOSING_PAUSE);
      else update();
    };
  }

  async function update() {
    const mine = ++turn, isWanted = () => mine === turn && dialog.open;
    if (!chosen.size) dialog.close();
    download.disabled = true;
    part("size").textContent = say("Measuring…");
    await new Promise((resume) => setTimeout(resume, TYPING_PAUSE));
    /** @type {[Entry, string][]} */
    const ticks = [...chosen].map(([entry, own]) => [entry, [...own].sort((a, b) => a - b).join()]);
    const preview = isWanted() && await library.preview(ticks, pages.value.trim(), form.value, isWanted)
      .catch((error) => ({ lines: [], notes: [], problem: causeOf(error) }));
    if (preview && isWanted()) draw(preview);
  }

  form.append(...library.forms.map(([value, label]) => new Option(say(label), value)));
  pages.oninput = form.oninput = showChoice;
  addEventListener("chosen", update);
  part("preview-close").onclick = () => dialog.close();
  part("clone").onclick = () => {
    holds.replaceChildren();
    dialog.showModal();
    update();
  };
}
