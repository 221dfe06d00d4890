// Paints search matches over a document, without changing it.

const INLINE = /^(a|abbr|acronym|b|bdi|bdo|big|cite|code|del|dfn|em|font|i|ins|kbd|mark|nobr|q|s|samp|small|span|strike|strong|sub|sup|tt|u|var|wbr)$/;
const LOOK = "::highlight(sheaf){background:#ffe58a;color:#000}::highlight(sheaf-current){background:#ff9f2e;color:#000}";

/** @type {HTMLStyleElement | undefined} */
let styled;

/** @param {string} text */
export const squeezed = (text) => text.replace(/[\s…]/g, "");

/** The match whose surroundings are most like the snippet's. @param {string} text @param {Span[]} spans @param {Hit["snippet"]} snippet */
export function likeliest(text, spans, snippet) {
  const before = squeezed(snippet[0]), after = squeezed(snippet.slice(1).join(""));
  const likeness = spans.map(([start]) => {
    const left = squeezed(text.slice(Math.max(0, start - 2 * before.length), start)), right = squeezed(text.slice(start, start + 2 * after.length));
    let back = 0, on = 0;
    while (back < before.length && before.at(-1 - back) === left.at(-1 - back)) back++;
    while (on < after.length && after[on] === right[on]) on++;
    return back + on;
  });
  return likeness.indexOf(Math.max(...likeness));
}

/** Where any of some words are, spelled just so. @param {string[]} words @param {string} text @returns {Span[]} */
export function spansOf(words, text) {
  const patterns = words.filter(Boolean).sort((a, b) => b.length - a.length).map((word) => word.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll(" ", "\\s+"));
  return patterns.length ? [...text.matchAll(new RegExp(patterns.join("|"), "g"))].map(({ index, 0: { length } }) => [index, index + length]) : [];
}

/** The window of an element, which on the server's page of a book is not that of this script. @param {Element} element */
const windowOf = (element) => /** @type {typeof window} */ (element.ownerDocument.defaultView);

/** Whether an element is parked where no scrolling reaches it, as a closed menu is, or is only for screen readers. @param {Element} element */
function isOutOfSight(element) {
  const { scrollX, innerWidth, innerHeight } = windowOf(element);
  const { display, position, transform, visibility } = getComputedStyle(element);
  if (display === "none") return true;
  if (position === "static" && transform === "none") return false;
  const { left, right, top, bottom, width, height } = element.getBoundingClientRect(), isFixed = position === "fixed";
  const isBefore = width > 0 && right + (isFixed ? 0 : scrollX) <= 0 || isFixed && height > 0 && bottom <= 0;
  const isBeyond = isFixed && (left >= innerWidth || top >= innerHeight), isClipped = width === 1 && height === 1;
  return isBefore || isBeyond || isClipped || visibility === "hidden" && position !== "relative";
}

/** @param {Element} element */
const isSeen = (element) => !element.matches("script,style,title,textarea,select,noscript,[hidden]") && (INLINE.test(element.localName) || !isOutOfSight(element));

/** @param {Range} range @param {Element} root */
function scrollTo(range, root) {
  const holder = range.startContainer.parentElement ?? root, view = windowOf(root), { document, innerHeight } = view;
  for (let up = holder.closest("details"); up; up = up.parentElement?.closest("details") ?? null) up.open = true;
  // A result's address has brought its section to the top. If the match is well in view then, the heading stays in view too.
  const box = range.getBoundingClientRect(), shown = document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2);
  if (shown === holder && box.top > innerHeight * 0.15 && box.bottom < innerHeight * 0.8) return;
  holder.scrollIntoView({ block: "center", inline: "nearest", behavior: "instant" });
  // The holder may be taller than the window.
  const by = range.getBoundingClientRect().top - innerHeight / 3;
  (root.closest(".view") ?? view).scrollBy({ top: by, behavior: "instant" });
}

/** Returns the visible text under an element, and the way to paint spans of it. @param {Element} root */
export function gatherText(root) {
  const { CSS, document, Element, getSelection, Highlight, Range, Text } = windowOf(root);
  let text = "";
  /** @type {[start: number, node: Text][]} */
  const nodes = [];
  /** @param {Node} node */
  const visit = (node) => {
    if (node instanceof Text) {
      nodes.push([text.length, node]);
      text += node.data;
    } else if (node instanceof Element && isSeen(node)) {
      const gap = INLINE.test(node.localName) ? "" : "\n";
      text += gap;
      node.childNodes.forEach(visit);
      text += gap;
    }
  };
  root.childNodes.forEach(visit);

  /** @param {Marks} marks */
  function paint({ spans, nth, scroll }) {
    let i = 0;
    /** Places are asked for in rising order. @param {number} at @param {number} inside 1 for an end, which belongs to the node before */
    const place = (at, inside) => {
      while (nodes[i + 1]?.[0] <= at - inside) i++;
      return /** @type {const} */ ([nodes[i][1], Math.min(at - nodes[i][0], nodes[i][1].length)]);
    };
    const ranges = spans.map(([start, end]) => {
      const range = new Range();
      range.setStart(...place(start, 0));
      range.setEnd(...place(end, 1));
      return range;
    });
    const current = ranges.slice(nth, nth + 1);
    if (CSS.highlights) {
      CSS.highlights.set("sheaf", new Highlight(...ranges)).set("sheaf-current", new Highlight(...current));
      // The keyboard reads on from the caret.
      if (scroll && current[0] && !document.activeElement?.matches("input")) getSelection()?.collapse(current[0].endContainer, current[0].endOffset);
    } else {
      getSelection()?.removeAllRanges();
      current.forEach((range) => getSelection()?.addRange(range));
    }
    if (scroll && current[0]) scrollTo(current[0], root);
  }
  if (!styled) document.head.append(styled = Object.assign(document.createElement("style"), { textContent: LOOK }));
  return { text, paint };
}
