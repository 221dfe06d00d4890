// Highlights the matches in the document that is shown, and steps through them.
import { part } from "../shared/dom.js";
import { likeliest, spansOf } from "../shared/highlight.js";
import { say } from "../shared/words.js";

/** Past this many, a browser takes too long to paint them. */
const MAX_MARKS = 5000;

export function hideMarks() {
  part("marks").hidden = true;
}

/**
 * @param {import("./decoder.js").Decoder} decoder @param {Marking} marking @param {string} text of the document
 * @param {(marks: Marks) => void} paint @param {boolean} jump whether to scroll to the first one
 */
export function showMarks(decoder, { query, snippet }, text, paint, jump) {
  // A search may have looked for other words than those of its query, such as pairs of characters. The snippet has those.
  const words = snippet.filter((_, i) => i % 2), isOwn = decoder.find(query, snippet.join("")).length >= words.length;
  const spans = isOwn ? decoder.find(query, text).slice(0, MAX_MARKS) : spansOf(words, text).slice(0, MAX_MARKS);
  if (!spans.length) return;
  let nth = likeliest(text, spans, snippet);
  /** @param {number} by @param {boolean} scroll */
  const step = (by, scroll = true) => {
    nth = (nth + by + spans.length) % spans.length;
    part("mark-count").textContent = say("{} of {}", nth + 1, spans.length);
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
