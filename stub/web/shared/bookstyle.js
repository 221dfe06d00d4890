// What a reading system adds to a chapter of a book.

/** Books leave the width of a line to the reading system. Any rule of the book's own outweighs these. */
export const BOOK_STYLE = `<style id="sheaf-book">:where(html){color-scheme:light dark;max-width:46rem;margin:auto;padding:1rem 1.25rem;font-size:112%;line-height:1.5}:where(img,svg){max-width:100%}</style>`;

/** From 0 to 255, or nothing for what can be seen through. @param {string} color as it is computed */
function brightness(color) {
  const [red, green, blue, alpha = 1] = color.match(/[\d.]+/g)?.map(Number) ?? [];
  return alpha < 0.5 ? undefined : 0.3 * red + 0.6 * green + 0.1 * blue;
}

/** Keeps a chapter light if colours of its own could not be read on dark paper. @param {Document} chapter */
export function keepLegible(chapter) {
  const DARK_PAPER = 18, MIN_CONTRAST = 70;
  if (!chapter.getElementById("sheaf-book") || !matchMedia("(prefers-color-scheme: dark)").matches) return;
  /** @param {Element | null} part @returns {number} */
  const paperOf = (part) => part ? brightness(getComputedStyle(part).backgroundColor) ?? paperOf(part.parentElement) : DARK_PAPER;
  const isIllegible = (/** @type {Element} */ part) => [...part.childNodes].some((node) => node.nodeValue?.trim())
    && Math.abs((brightness(getComputedStyle(part).color) ?? NaN) - paperOf(part)) < MIN_CONTRAST;
  if ([...chapter.querySelectorAll("body,body *")].some(isIllegible)) chapter.documentElement.style.colorScheme = "light";
}
