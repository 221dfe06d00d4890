// Puts the document of an address on the stage. The old one stays until the new one is ready.
import { baseName, fragmentOf } from "../shared/address.js";
import { gatherText } from "../shared/highlight.js";
import { markInContents } from "../shared/contents.js";
import { causeOf, element, part } from "../shared/dom.js";
import { hrefOf } from "./listing.js";
import { fileOf, locate, readPage } from "./locate.js";
import { hideMarks, showMarks } from "./marks.js";
import { failureView, folderView, mediaView, messageView, missingView, textView } from "./views.js";
import { patiently } from "../shared/waiting.js";
import { webPage } from "./webpage.js";

/** What is on the stage, or on its way there. @type {{entry?: Entry, view?: View, move?(place: Place): void}} */
export let staged = {};

/** How long a page may take to draw itself behind the one before it, in milliseconds. */
const MAX_OVERLAP = 5000;

/** Takes away the views that a new one has replaced. */
const dropReplaced = () => part("stage").querySelectorAll(":scope > [inert]").forEach((view) => view.remove());

/** @param {HTMLElement} view */
function reveal(view) {
  for (const other of /** @type {NodeListOf<HTMLElement>} */ (part("stage").querySelectorAll(":scope > .view"))) {
    if (other === view) continue;
    // A frame is not drawn while it is hidden, and would flash in the window's own colour. What it replaces covers it until it is.
    if (view instanceof HTMLIFrameElement && other.matches(".ready,[inert]")) {
      other.classList.remove("ready");
      other.inert = true;
      Object.assign(other.style, { visibility: "visible", zIndex: 1 });
      setTimeout(() => other.remove(), MAX_OVERLAP);
    } else {
      other.remove();
    }
  }
  if (!view.isConnected) part("stage").append(view);
  view.classList.add("ready");
  // Someone who is searching or saving keeps the keyboard.
  if (!document.activeElement?.matches("#query,#hits a,#menu[open] *")) view.focus();
}

/** Shows a view that the shell has drawn. @param {HTMLElement} view @param {Place} place @param {Visitor} visitor @returns {View} */
function drawn(view, place, visitor) {
  reveal(view);
  visitor.ready("");
  if (place.scroll) view.scrollTo(...place.scroll);
  let timer = 0;
  view.onscroll = () => {
    clearTimeout(timer);
    timer = setTimeout(() => visitor.isCurrent() && visitor.scrolled([view.scrollLeft, view.scrollTop]), 100);
  };
  const body = view.querySelector("pre");
  if (visitor.marked && body) {
    const { text, paint } = gatherText(body);
    visitor.gathered(text, paint);
  }
  requestAnimationFrame(() => setTimeout(visitor.painted));
  return { element: view, print: () => print() };
}

/** @typedef {import("./archive.js").Archive} Archive */
/** @typedef {import("./locate.js").Located} Located */

/** Makes the header, Save and the contents tell of a place. @param {Archive} archive @param {Located} located @param {number} page */
function announce(archive, { found, name, member }, page) {
  const entry = staged.entry = fileOf(found);
  part("path").textContent = name === archive.title ? "" : name;
  part("save-file").hidden = !entry;
  part("book").hidden = !member;
  const chapter = entry && member && archive.bookOf(entry)?.showPlace(member);
  markInContents(chapter || (found ? hrefOf(found, entry?.pieces[1] && page) : ""));
}

/**
 * @param {Archive} archive @param {Place} place @param {Marking | undefined} marking
 * @param {Pick<Visitor, "go" | "moved" | "scrolled" | "traverse">} history
 */
export function stage(archive, place, marking, history) {
  const mine = staged = {};
  // An address has to wait only if its file must be read to tell what it is.
  patiently(() => staged === mine && stageLocated(archive, place, locate(archive, place), marking, history, mine)).catch((error) => {
    if (staged === mine) reveal(failureView(causeOf(error)));
  });
}

/**
 * @param {Archive} archive @param {Place} place @param {Located} located @param {Marking | undefined} marking
 * @param {Parameters<typeof stage>[3]} history @param {typeof staged} mine
 */
function stageLocated(archive, place, located, marking, history, mine) {
  const { found, url, name } = located, entry = fileOf(found);
  const asked = /^#page=(\d+)$/.exec(fragmentOf(url))?.[1];
  const page = entry && archive.isPaged(entry) ? Number(asked ?? entry.pieces[0] ?? 0) : 0;
  mine.move = (to) => patiently(() => {
    const there = locate(archive, to);
    if (staged !== mine) return;
    announce(archive, there, page);
    // An address that a script made stays as it was made.
    mine.view?.move?.(to.madeBy ? to : { ...to, url: there.url });
  });
  let steps = 0;
  // The benchmark times the first page by this mark.
  const step = () => void (++steps === 2 && performance.mark("shown"));

  /** @type {Visitor} */
  const visitor = {
    ...history,
    marked: marking?.snippet,
    isCurrent: () => staged === mine,
    moved(to, replace) {
      const made = { ...to, madeBy: located.source };
      history.moved(made, replace);
      patiently(() => staged === mine && announce(archive, locate(archive, made), page));
    },
    ready(title) {
      if (mine.view) reveal(mine.view.element);
      visitor.titled(title);
      step();
    },
    titled: (title) => document.title = title || (name && name !== archive.title ? `${baseName(name)} – ${archive.title}` : archive.title),
    drawn: dropReplaced,
    painted: step,
    gathered: (text, paint) => marking && showMarks(archive.decoder, marking, text, paint, !place.scroll),
    lost() {
      mine.view = undefined;
      mine.view = drawn(messageView("This page tried to leave", "A script in it went to an address that the reader cannot follow.",
        element("a", { href: "#" }, "Go to the start")), place, visitor);
    },
  };

  function draw() {
    if (!found) return missingView(archive, name);
    if (found.kind === "listing") return folderView(archive, found);
    return page ? textView(archive, found, page) : mediaView(archive, found, Number(asked ?? 0));
  }

  /** @param {Packed | null | undefined | false} file */
  function show(file) {
    if (staged !== mine) return;
    mine.view = file ? webPage(archive, file, { ...place, url }, visitor) : drawn(draw(), place, visitor);
    // With nothing to replace, a page may show as it is parsed.
    if (!part("stage").querySelector(".ready")) mine.view.element.classList.add("ready");
  }

  /** @param {unknown} error */
  function fail(error) {
    if (staged === mine) mine.view = drawn(failureView(`${name}: ${causeOf(error)}`), place, visitor);
  }

  hideMarks();
  announce(archive, located, page);
  patiently(() => readPage(archive, located)).then((file) => patiently(() => show(file))).catch(fail);
}
