// Highlights the matches in the document that is shown, and steps through them.
import { part } from "./dom.js";

/** Past this many, a browser takes too long to paint them. */
const MAX_MARKS = 5000;

/** @param {string} text */
const squeezed = (text) => text.replace(/[\s…]/g, "");

/** The match whose surroundings are most like the snippet's. @param {string} text @param {Span[]} spans @param {Hit["snippet"]} snippet */
function likeliest(text, spans, snippet) {
  const before = squeezed(snippet[0]), after = squeezed(snippet.slice(2).join(""));
  const likeness = spans.map(([start, end]) => {
    const left = squeezed(text.slice(Math.max(0, start - 2 * before.length), start)), right = squeezed(text.slice(end, end + 2 * after.length));
    let back = 0, on = 0;
    while (back < before.length && before.at(-1 - back) === left.at(-1 - back)) back++;
    while (on < after.length && after[on] === right[on]) on++;
    return back + on;
  });
  return likeness.indexOf(Math.max(...likeness));
}

export function hideMarks() {
  part("marks").hidden = true;
}

/**
 * @param {import("./decoder.js").Decoder} decoder @param {Marking} marking @param {string} text of the document
 * @param {(marks: Marks) => void} paint @param {boolean} jump whether to scroll to the first one
 */
export function showMarks(decoder, { query, snippet }, text, paint, jump) {
  const spans = decoder.find(query, text).slice(0, MAX_MARKS);
  if (!spans.length) return;
  let nth = likeliest(text, spans, snippet);
  /** @param {number} by @param {boolean} scroll */
  const step = (by, scroll = true) => {
    nth = (nth + by + spans.length) % spans.length;
    part("mark-count").textContent = `${nth + 1} of ${spans.length}`;
    paint({ spans, nth, scroll });
  };
  part("mark-previous").onclick = () => step(-1);
  part("mark-next").onclick = () => step(1);
  part("mark-clear").onclick = () => {
    hideMarks();
    paint({ spans: [], nth: 0, scroll: false });
  };
  part("marks").hidden = false;
  step(0, jump);
}
