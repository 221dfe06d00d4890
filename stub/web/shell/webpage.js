// Hosts a packed web page in a sandbox. All that the page says is a request, which may be forged.
import { isPacked, ROOT } from "../shared/address.js";
import { connect, newSandbox, startRuntime } from "../shared/sandbox.js";
import { causeOf, element, notify, part } from "./dom.js";
import { saveFile } from "./save.js";
import { focusSearch } from "./searchbox.js";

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
const hrefOf = (url) => "#" + url.slice(ROOT.length);

/** @param {string} url */
function offerLink(url) {
  if (OUTSIDE.test(url)) notify("This page wants to open ", element("a", { href: url, target: "_blank", rel: "noreferrer" }, url));
}

/**
 * @param {import("./archive.js").Archive} archive @param {Packed} file @param {Place} place @param {Visitor} visitor
 * @returns {View}
 */
export function webPage(archive, file, place, visitor) {
  const line = keepSpare(), frame = line.element;
  spare = undefined;

  /** @param {FromFrame & {kind: "go"}} message */
  function go({ url, target, replace }) {
    if (!isPacked(url)) offerLink(url);
    else if (/^(_self|_parent|_top)?$/.test(target)) visitor.go(hrefOf(url), replace);
    else open(hrefOf(url), "_blank", "noopener");
  }

  /** @param {FromFrame} message */
  function hear(message) {
    switch (message.kind) {
      case "go": return go(message);
      case "moved": return isPacked(message.url) ? visitor.moved(hrefOf(message.url), message.data, message.replace) : undefined;
      case "scrolled": return visitor.scrolled(message.scroll);
      case "parsed": return visitor.ready(frame.title = String(message.title));
      case "painted": return visitor.painted();
      case "text": return visitor.gathered(String(message.text), (marks) => send({ kind: "mark", ...marks }));
      case "key": return focusSearch();
      case "stored": return void (stores = message.stores);
      case "loaded":
        // Printing from the browser's menu needs a frame as large as its page.
        frame.style.cssText = `--width:${frame.clientWidth}px;--height:${Number(message.height)}px`;
        return void setTimeout(keepSpare, SPARE_DELAY);
      case "save": {
        const { found } = archive.locate(message.url);
        if (found && found.kind !== "listing" && navigator.userActivation?.isActive !== false) saveFile(archive, found);
      }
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
    clicked: (url) => visitor.isCurrent() && OUTSIDE.test(url) && open(url, "_blank", "noreferrer"),
    lost: () => visitor.isCurrent() && visitor.lost(),
  });
  send({ kind: "show", ...place, file, stores, marked: visitor.marked });
  frame.className = "view";
  return { element: frame, move: (to) => send({ kind: "move", ...to }), print: () => send({ kind: "print" }) };
}
