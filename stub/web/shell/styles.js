// Shows a page's style runs. The flags and colours are those of internal/decode/style.
import { element } from "../shared/dom.js";
import { textOf } from "./wire.js";

/** The class of each flag, from the lowest bit up. */
const FLAGS = ["bold", "underline", "italic", "faint", "inverse", "struck", "superscript", "subscript"];
const RGB = 1 << 24;

/** @param {number} color not the default */
function cssColor(color) {
  if (color >= RGB) return "#" + (color - RGB).toString(16).padStart(6, "0");
  // A terminal has 16 colours that suit its background, a cube of 216, and 24 greys.
  const index = color - 1, cube = index - 16;
  if (index < 16) return `var(--ansi-${index % 8})`;
  const levels = index >= 232 ? Array(3).fill(8 + 10 * (index - 232))
    : [36, 6, 1].map((unit) => Math.floor(cube / unit) % 6).map((level) => level && 55 + 40 * level);
  return `rgb(${levels})`;
}

/** @param {Run} run @param {string} text */
function styled({ flags, color, background, size, font }, text) {
  const span = element("span", { className: FLAGS.filter((_, bit) => flags >> bit & 1).join(" ") }, text), { style } = span;
  if (color) style.setProperty("--fore", cssColor(color));
  if (background) style.setProperty("--back", cssColor(background));
  if (size) style.fontSize = Math.min(size, 96) + "pt";
  if (font) style.fontFamily = JSON.stringify(font) + ",serif";
  return span;
}

/** @param {HTMLElement} parent @param {{text: Bytes, runs: Run[]}} page */
export function appendStyled(parent, { text, runs }) {
  /** @param {number} from @param {number} [to] */
  const between = (from, to) => textOf(text.subarray(from, to)).replace(/\r(?=\n)|[\f\ufeff]/g, "").replace(/\r/g, "\n");
  parent.append(between(0, runs[0]?.start));
  runs.forEach((run, i) => parent.append(styled(run, between(run.start, runs[i + 1]?.start))));
}
