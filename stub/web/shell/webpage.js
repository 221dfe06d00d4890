// Hosts a packed web page in a sandbox. All that the page says is a request, which may be forged.
import { hashOf, isPacked } from "../shared/address.js";
import { connect, newSandbox, startRuntime } from "../shared/sandbox.js";
import { causeOf, element, notify, part } from "../shared/dom.js";
import { say } from "../shared/words.js";
import { saveFile } from "./save.js";
import { focusSearch } from "./searchbox.js";
import { patiently } from "../shared/waiting.js";

const OUTSIDE = /^(https?|ftp|mailto|tel):/;
/** Lets the page that is shown be painted first. */
const SPARE_DELAY = 300;

/** @type {Stores} */
let stores = { localStorage: new Map(), sessionStorage: new Map(), cookie: new Map() };

/** A sandbox that waits for the next page. @type {Line | undefined} */
let spare;

/** @param {Sandbox} [sandbox] */
export const keepSpare = (sandbox) => spare ??= startRuntime(sandbox ?? newSandbox(part("stage")), FRAME_SOURCE);

/** @param {string} url */
function offerLink(url) {
  if (OUTSIDE.test(url)) notify("This page wants to open ", element("a", { href: url, target: "_blank", rel: "noreferrer" }, url));
}

/** @param {string} url @param {boolean} clicked */
function openTab(url, clicked) {
  if (isPacked(url)) open(hashOf(url), "_blank", "noopener");
  else if (clicked && OUTSIDE.test(url)) open(url, "_blank", "noreferrer");
  else offerLink(url);
}

/**
 * @param {import("./archive.js").Archive} archive @param {Packed} file @param {Place} place @param {Visitor} visitor
 * @returns {View}
 */
export function webPage(archive, file, place, visitor) {
  const line = keepSpare(), frame = line.element;
  spare = undefined;

  /** @param {FromFrame} message */
  function hear(message) {
    switch (message.kind) {
      case "go": return isPacked(message.url) ? visitor.go(hashOf(message.url), message.replace) : offerLink(message.url);
      case "moved": return isPacked(message.url) ? visitor.moved(message, message.replace) : undefined;
      case "traverse": return visitor.traverse(Number(message.by));
      case "scrolled": return visitor.scrolled(message.scroll);
      case "parsed": return visitor.ready(frame.title = String(message.title));
      case "titled": return visitor.titled(frame.title = String(message.title));
      case "drawn": return visitor.drawn();
      case "painted": return visitor.painted();
      case "text": return visitor.gathered(String(message.text), (marks) => send({ kind: "mark", ...marks }));
      case "hidden": return notify(say("The match is in a part that this page hides."));
      case "lost": return visitor.lost();
      case "key": return focusSearch();
      case "stored": return void (stores = message.stores);
      case "loaded":
        // Printing from the browser's menu needs a frame as large as its page.
        frame.style.cssText = `--width:${frame.clientWidth}px;--height:${Number(message.height)}px`;
        return void setTimeout(keepSpare, SPARE_DELAY);
      case "save":
        if (navigator.userActivation?.isActive === false) break;
        patiently(() => archive.locate(message.url)).then(({ found }) => {
          if (found && found.kind !== "listing") saveFile(archive, found);
        });
    }
    return undefined;
  }

  const send = connect(line, {
    async read(url, as) {
      try {
        return await archive.read(url, as);
      } catch (error) {
        notify("A part of this page is missing: " + causeOf(error));
        return null;
      }
    },
    hear: (message) => visitor.isCurrent() && hear(message),
    openTab: (url, clicked) => visitor.isCurrent() && openTab(url, clicked),
  });
  send({ kind: "show", ...place, file, stores, marked: visitor.marked, isSlow: !archive.decoder.isAtHand() });
  frame.className = "view";
  return { element: frame, move: (to) => send({ kind: "move", ...to }), print: () => send({ kind: "print" }) };
}
