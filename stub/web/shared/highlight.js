// Paints search matches over a document, without changing it.

const INLINE = /^(a|abbr|acronym|b|bdi|bdo|big|cite|code|del|dfn|em|font|i|ins|kbd|mark|nobr|q|s|samp|small|span|strike|strong|sub|sup|tt|u|var|wbr)$/;
const LOOK = "::highlight(sheaf){background:#ffe58a;color:#000}::highlight(sheaf-current){background:#ff9f2e;color:#000}";

/** @type {HTMLStyleElement | undefined} */
let styled;

/** @param {Element} element */
const isSeen = (element) => !element.matches("script,style,title,textarea,select") &&
  (INLINE.test(element.localName) || getComputedStyle(element).display !== "none");

/** @param {Range} range @param {Element} root */
function scrollTo(range, root) {
  const holder = range.startContainer.parentElement ?? root;
  for (let up = holder.closest("details"); up; up = up.parentElement?.closest("details") ?? null) up.open = true;
  holder.scrollIntoView({ block: "center", inline: "nearest", behavior: "instant" });
  // The holder may be taller than the window.
  const by = range.getBoundingClientRect().top - innerHeight / 3;
  (root.closest(".view") ?? window).scrollBy({ top: by, behavior: "instant" });
}

/** Returns the visible text under an element, and the way to paint spans of it. @param {Element} root */
export function gatherText(root) {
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
  visit(root);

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
    } else {
      getSelection()?.removeAllRanges();
      current.forEach((range) => getSelection()?.addRange(range));
    }
    if (scroll && current[0]) scrollTo(current[0], root);
  }
  if (!styled) document.head.append(styled = Object.assign(document.createElement("style"), { textContent: LOOK }));
  return { text, paint };
}
