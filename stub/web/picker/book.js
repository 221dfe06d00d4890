// Makes the links inside a chapter turn the whole page, and shows the matches of a search.
import { BOOK_STYLE, keepLegible } from "../shared/bookstyle.js";
import { part } from "../shared/dom.js";
import { gatherText, likeliest, spansOf } from "../shared/highlight.js";

const frame = /** @type {HTMLIFrameElement} */ (part("chapter")), contents = part("headings"), chapters = [...part("chapters").querySelectorAll("a")];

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

function enter() {
  const chapter = frame.contentDocument;
  frame.focus();
  if (!chapter) return; // it has an origin of its own
  chapter.head?.insertAdjacentHTML("afterbegin", BOOK_STYLE);
  keepLegible(chapter);
  leadLinks(chapter);
  if (!frame.dataset.matches) return;
  const { text, paint } = gatherText(chapter.body), spans = spansOf(frame.dataset.matches.split("\n"), text);
  paint({ spans, nth: likeliest(text, spans, new URLSearchParams(location.search).get("quote")?.split("\t") ?? [""]), scroll: true });
}

contents.toggleAttribute("open", matchMedia("(min-width: 761px)").matches);
contents.querySelector("[aria-current]")?.scrollIntoView({ block: "center" });
if (frame.contentDocument?.readyState === "complete" && frame.contentDocument.URL !== "about:blank") enter();
else frame.addEventListener("load", enter, { once: true });
