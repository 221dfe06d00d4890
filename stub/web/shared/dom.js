// Names, titles and hits reach the document only through these, and so only as text.
import { unlessFailure } from "./waiting.js";
import { language, say } from "./words.js";

/** Keys come in bursts, and only the last of a burst is worth any work. In milliseconds. */
export const TYPING_PAUSE = 120;

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Partial<HTMLElementTagNameMap[T]>} properties @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A part of the page. @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} bytes */
export function sizeText(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(bytes || 1) / 3)), n = bytes / 1000 ** power;
  return `${n.toFixed(power && n < 10 ? 1 : 0)} ${["B", "kB", "MB", "GB"][power]}`;
}

/** @param {unknown} error */
export const causeOf = (error) => error instanceof Error ? error.message : String(error);

/** The last row of a list that has more, if it does. @param {number} left @param {() => Node[] | Promise<Node[]>} more gives what replaces it */
export function moreButton(left, more) {
  const button = element("button", {}, say("Show more ({} left)", left.toLocaleString(language))), row = element("li", { className: "more" }, button);
  button.onclick = async () => {
    const last = row.previousElementSibling;
    row.replaceWith(...await more());
    last?.nextElementSibling?.querySelector("a")?.focus();
  };
  return left > 0 ? [row] : [];
}

/** Appends rows some at a time. @template T @param {HTMLElement} list @param {T[]} items @param {(item: T) => HTMLElement} row @param {number} batch */
export function appendSome(list, items, row, batch) {
  /** @param {number} at @returns {Node[]} */
  const from = (at) => [...items.slice(at, at + batch).map((item) => row(item)), ...moreButton(items.length - at - batch, () => from(at + batch))];
  list.append(...from(0));
}

let noticeTimer = 0;

/** Says something for a while at the foot of the window. @param {...(Node | string)} content */
export function notify(...content) {
  part("notice").replaceChildren(...content);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => part("notice").replaceChildren(), 10000);
}

const KEEP_BLOB = 60000, DOUBLE_CLICK = 500;
/** The names that are being saved. @type {Set<string>} */
const saving = new Set();

/**
 * Saves what is made, or else says why not. Nothing is saved of a file that is damaged.
 * @param {string} name @param {() => BlobPart[] | Promise<BlobPart[]>} make @param {string} remark
 */
export async function save(name, make, remark = "") {
  if (saving.has(name)) return false;
  saving.add(name);
  try {
    // Given any other type, a browser may add an extension to the name.
    const blob = new Blob(await make(), { type: "application/octet-stream" }), href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(URL.revokeObjectURL, KEEP_BLOB, href);
    notify(`${say("Saving {} ({}).", name, sizeText(blob.size))} ${remark}`);
    return true;
  } catch (error) {
    notify(`Cannot save ${name}: ${causeOf(error)}`);
    return false;
  } finally {
    setTimeout(() => saving.delete(name), DOUBLE_CLICK);
  }
}

/** Lets the browser draw and take input. Unlike a timer, it is not slowed in a hidden tab. */
export const breathe = () => new Promise((resume) => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => resume(port1.close());
  port2.postMessage(0);
});

/** How long work may hold the browser up, in milliseconds. */
export const SLICE = 12;

/** Repeats a step for as long as it returns true or lacks bytes, and lets the browser work in between. @param {() => boolean} step */
export async function inSlices(step) {
  for (let end = performance.now() + SLICE; ;) {
    try {
      if (!step()) return;
    } catch (error) {
      await unlessFailure(error).arrival;
    }
    if (performance.now() < end) continue;
    await breathe();
    end = performance.now() + SLICE;
  }
}
