// Answers the lists from the decoder.
import { inSlices } from "../shared/dom.js";
import { patiently } from "../shared/waiting.js";
import { say } from "../shared/words.js";
import { previewClone } from "./clone.js";
import { hrefOf, labelOf } from "./listing.js";

/** @typedef {import("./archive.js").Archive} Archive */

/** Says where in its document a hit is: in words, and as an address. @param {Archive} archive @param {Hit} hit @returns {ListedHit} */
function placeOf(archive, hit) {
  const { entry, page, title, heading, anchor } = hit, book = archive.bookOf(entry), href = hrefOf(entry, page);
  if (book && !book.isPDF) {
    const section = book.chapters[page - 1]?.title || (book.chapters[1] ? say("page {}", page) : "");
    return { ...hit, href, title: book.title || title, section: section === book.title ? "" : section, page: 0 };
  }
  if (page && !(archive.isPaged(entry) && entry.pieces.at(-1) === 1)) return { ...hit, href, section: "" };
  return { ...hit, href: hrefOf(entry) + (anchor && "#" + encodeURIComponent(anchor)), section: title.includes(heading) ? "" : heading, page: 0 };
}

/** @param {Archive} archive @param {import("./clone.js").Origin} origin @returns {Library} */
export function libraryOf(archive, origin) {
  const { decoder, entries, isPaged } = archive;
  /** @type {number | undefined} */
  let unsearched;

  /** @param {number} row @param {number} nth @param {number} count */
  function pagesOf(row, nth, count) {
    const first = decoder.result(row, nth);
    return Array.from({ length: Math.min(count, first.pages - nth) }, (_, i) => placeOf(archive, i ? decoder.result(row, nth + i) : first));
  }

  return {
    entries, isPaged, hrefOf, contents: decoder.contents,
    forms: [["html", "HTML page"], ["zip", "Zip file"]],
    label(entry) {
      const title = decoder.label(entry) || archive.bookOf(entry)?.title || "";
      return archive.isUnread(entry) ? `${title || labelOf(entry)} (${say("not searched")})` : title;
    },
    headingsOf: (entry) => archive.isBook(entry) ? () => archive.bookOf(entry)?.contents() ?? [] : undefined,
    preview: (...asked) => previewClone(archive, origin, ...asked),
    async search(query, goesOn) {
      let share = 0;
      await patiently(() => goesOn(0) && decoder.search(query));
      await inSlices(() => {
        if (!goesOn(share)) return false;
        const { isComplete, done, total } = decoder.step();
        share = done / (total || 1);
        return !isComplete;
      });
      if (!goesOn(1)) return undefined;
      const lacksText = (/** @type {Entry} */ entry) => archive.isUnread(entry) || archive.isBook(entry) && !archive.viewOf(entry, "/text/");
      unsearched ??= entries().filter((entry) => entry.kind === "binary" && lacksText(entry)).length;
      const tally = { ...decoder.tally(), unsearched };
      return { tally, hits: (row, rows, nth, pages) =>
        patiently(() => Array.from({ length: Math.min(rows, tally.rows - row) }, (_, i) => pagesOf(row + i, nth, pages))) };
    },
  };
}
