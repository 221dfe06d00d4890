// The side panel, which shows the contents, the files or the results of a search.
import { part } from "../shared/dom.js";
import { showSection } from "../shared/lists.js";

/** @param {import("../shared/lists.js").Section | null} shown */
export function showPanel(shown) {
  part("panel").hidden = !shown;
  part("toggle").setAttribute("aria-expanded", String(!!shown));
  if (shown) showSection(shown);
  else part("panel").dispatchEvent(new Event("closed"));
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
  const close = () => {
    showPanel(null);
    part("toggle").focus();
  };
  part("close").onclick = close;
  part("panel").onkeydown = ({ key }) => key === "Escape" ? close() : undefined;
}
