// The container of this very page: from its host by ranges, or else from its comments as the browser parses them.
import { withoutFragment } from "../shared/address.js";
import { BODY_MARK, ownLabel } from "../shared/label.js";
import { patiently } from "../shared/waiting.js";
import { bodyLength, bodyStart, COMMENT_CLOSE, COMMENT_LENGTH, COMMENT_OPEN, containerIn, cutShort, damaged, labelOf } from "./body.js";
import { changed, Host, versionOf } from "./host.js";
import { raiseAlarm, showProgress } from "./progress.js";
import { Spool } from "./spool.js";

/** Chromium tells a page nothing when its download drops. So this many seconds without a comment count as that, if one is waited for. */
const STALLED = 10;

/**
 * Takes the body's comments out of the page as they come, since the browser keeps them in twice the memory.
 * @param {Element} script that they follow @param {number} length of the body @param {(failure: Error) => void} fail
 */
function spoolComments(script, length, fail) {
  const spool = new Spool(), observer = new MutationObserver(take), encoder = new TextEncoder();
  /** The last node that was passed over. A host may have put something of its own before the body. @type {Node} */
  let last = script;
  let isInBody = false, silence = 0;
  const watch = setInterval(() => {
    if (++silence < STALLED || !spool.isAwaited() || !self.network) return;
    stop();
    takeLast();
  }, 1000);

  /** @param {Error} [failure] */
  function end(failure) {
    if (spool.isAtHand) return;
    observer.disconnect();
    clearInterval(watch);
    showProgress(0, 0);
    spool.end(failure);
    if (failure) fail(failure);
  }

  function take() {
    for (let node; !spool.isAtHand && (node = last.nextSibling);) {
      if (!isInBody || !(node instanceof Comment)) {
        isInBody ||= node.nodeValue === BODY_MARK;
        last = node;
        continue;
      }
      const text = new Uint8Array(Math.min(length - spool.size, COMMENT_LENGTH));
      const { written } = encoder.encodeInto(node.data, text.subarray(COMMENT_OPEN, -COMMENT_CLOSE)), isWhole = COMMENT_OPEN + node.length + COMMENT_CLOSE >= text.length;
      spool.add(isWhole ? text : text.subarray(0, COMMENT_OPEN + written));
      showProgress(spool.size, length);
      silence = 0;
      if (!isWhole) end(node.nextSibling ? damaged("a comment of the HTML file is broken") : cutShort());
      if (spool.size === length) end();
      node.data = "";
      node.remove();
    }
  }

  function takeLast() {
    take();
    end(spool.size < length ? cutShort() : undefined);
  }

  observer.observe(/** @type {Node} */ (script.parentNode), { childList: true });
  // Unlike DOMContentLoaded, this also comes when the download is stopped.
  document.addEventListener("readystatechange", takeLast);
  if (document.readyState === "loading") take();
  else takeLast();
  return spool;
}

/** @param {Store} file @param {Label} label */
function checkSame(file, label) {
  if (labelOf(file)?.text !== label.text) throw changed();
}

/** @param {Boot} boot @returns {Promise<Source>} */
export async function ownContainer({ script, probe, isStopped }) {
  const label = ownLabel();
  if (!label || !"bg".includes(label.form)) throw damaged("the label of the HTML file is unreadable");
  const length = bodyLength(label), size = label.start + length;
  const host = self.network && new Host(self.network.get, withoutFragment(location.href), probe?.response.ok ? versionOf(probe.response) : undefined);
  if (host && isStopped) {
    const file = host.byRanges(Math.min(size, host.version?.size ?? size));
    // The first is to learn that the page and its ranges are of one file. The second only saves a round trip.
    await Promise.all([patiently(() => checkSame(file, label)), patiently(() => file.read(label.start, label.start + 1))]);
    return containerIn(label, file, label.start);
  }

  /** The file anew, if its download has failed. @type {Store | undefined} */
  let again;
  const spool = spoolComments(script, length, ({ message }) => {
    if (!host) raiseAlarm(`Only a part of this file can be shown (${message}). Get a new copy.`, false);
  });
  return containerIn(label, {
    get isAtHand() { return (again ?? spool).isAtHand; },
    read(from, to) {
      if (!host || !spool.isAtHand || to <= spool.size) return spool.read(from, to);
      again ??= host.whole(size);
      checkSame(again, label);
      const start = bodyStart(again, label);
      return again.read(start + from, start + to);
    },
  }, 0);
}
