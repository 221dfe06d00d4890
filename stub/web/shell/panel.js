// The side panel, which shows the contents, the files or the results of a search.
import { part } from "./dom.js";

/** @typedef {"contents" | "files" | "results"} Section */

/** @type {Section[]} */
const SECTIONS = ["contents", "files", "results"];

/** @param {Section | null} shown */
export function showPanel(shown) {
  part("panel").hidden = !shown;
  part("toggle").setAttribute("aria-expanded", String(!!shown));
  if (!shown) return;
  for (const section of SECTIONS) {
    part(section).hidden = section !== shown;
    part("to-" + section).setAttribute("aria-pressed", String(section === shown));
  }
  if (shown === "results") part("to-results").hidden = false;
  part(shown).dispatchEvent(new Event("shown"));
}

/** On a narrow screen the panel covers the document, so it gives way to a new one. */
export function uncover() {
  if (getComputedStyle(part("panel")).position === "absolute") showPanel(null);
}

export function startPanel() {
  part("toggle").onclick = () => {
    showPanel(part("panel").hidden ? "contents" : null);
    part("to-contents").focus();
  };
  part("chapter").onclick = () => showPanel("contents");
  for (const section of SECTIONS) part("to-" + section).onclick = () => showPanel(section);
  const close = () => {
    showPanel(null);
    part("toggle").focus();
  };
  part("close").onclick = close;
  part("panel").onkeydown = ({ key }) => {
    if (key === "Escape") close();
  };
}
