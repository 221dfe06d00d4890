// Makes the links inside a chapter turn the whole page, and shows the matches of a search.
import { element } from "./dom.js";

const frame = element("chapter", HTMLIFrameElement);
const contents = element("contents", HTMLDetailsElement);
const chapters = [...element("chapters", HTMLElement).querySelectorAll("a")];

/** The server and a book's author may escape one path differently. @param {URL} url */
function pathOf(url) {
  try {
    return url.origin + decodeURIComponent(url.pathname);
  } catch {
    return url.origin + url.pathname;
  }
}

/** @param {Document} chapter */
function leadLinks(chapter) {
  const pages = new Map(chapters.map(({ dataset, href }) => [pathOf(new URL(dataset.member ?? "", location.href)), href]));
  for (const link of chapter.querySelectorAll("a")) {
    if (typeof link.href !== "string" || !URL.canParse(link.href)) continue;
    const url = new URL(link.href), page = pages.get(pathOf(url));
    if (url.origin !== location.origin) link.target = "_blank";
    if (!page || pathOf(url) === pathOf(new URL(chapter.URL))) continue;
    link.href = url.hash ? `${page}&at=${url.hash.slice(1)}` : page;
    link.target = "_top";
  }
}

/** @param {Document} chapter */
function markMatches(chapter) {
  const matches = frame.dataset.matches?.split("\n").filter(Boolean).sort((a, b) => b.length - a.length) ?? [];
  if (matches.length === 0) return;
  const pattern = new RegExp(matches.map((match) => match.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll(" ", "\\s+")).join("|"), "g");
  const walker = chapter.createTreeWalker(chapter.body ?? chapter, NodeFilter.SHOW_TEXT), ranges = [];
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    for (const { index, 0: { length } } of node.textContent?.matchAll(pattern) ?? []) {
      const range = chapter.createRange();
      range.setStart(node, index);
      range.setEnd(node, index + length);
      ranges.push(range);
    }
  }
  /** @type {HTMLElement | undefined} */
  let longest;
  for (const range of ranges.reverse()) {
    const mark = chapter.createElementNS("http://www.w3.org/1999/xhtml", "mark");
    range.surroundContents(mark);
    if ((mark.textContent?.length ?? 0) >= (longest?.textContent?.length ?? 0)) longest = mark;
  }
  longest?.scrollIntoView({ block: "center" });
}

function enter() {
  const chapter = frame.contentDocument;
  if (!chapter) return; // it has an origin of its own
  // Most books leave their margins and the size of their pictures to the reading system.
  const style = chapter.createElementNS("http://www.w3.org/1999/xhtml", "style");
  style.textContent = ":where(html) { padding: 0 1rem; line-height: 1.5 } :where(img, svg) { max-width: 100% }";
  chapter.head?.prepend(style);
  leadLinks(chapter);
  markMatches(chapter);
}

contents.open = matchMedia("(min-width: 45rem)").matches;
contents.querySelector("[aria-current]")?.scrollIntoView({ block: "center" });
if (frame.contentDocument?.readyState === "complete" && frame.contentDocument.URL !== "about:blank") enter();
else frame.addEventListener("load", enter, { once: true });
