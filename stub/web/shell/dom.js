// Names, titles and hits reach the document only through these, and so only as text.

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

/** A part of shell.html. @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} n @param {string} one @param {string} many */
export const counted = (n, one, many = one + "s") => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;

/** @param {number} bytes */
export function sizeText(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(bytes || 1) / 3)), n = bytes / 1000 ** power;
  return `${n.toFixed(power && n < 10 ? 1 : 0)} ${["B", "kB", "MB", "GB"][power]}`;
}

/** @param {unknown} error */
export const causeOf = (error) => error instanceof Error ? error.message : String(error);

/**
 * Appends rows some at a time, with a button for the rest.
 * @template T @param {HTMLElement} list @param {T[]} items @param {(item: T) => HTMLElement} row
 * @param {number} batch the first @param {number} laterBatch
 */
export function appendSome(list, items, row, batch, laterBatch = batch) {
  list.append(...items.slice(0, batch).map((item) => row(item)));
  if (items.length <= batch) return;
  const more = element("li", { className: "more" }, element("button", {
    onclick() {
      const last = more.previousElementSibling;
      more.remove();
      appendSome(list, items.slice(batch), row, laterBatch);
      last?.nextElementSibling?.querySelector("a")?.focus();
    },
  }, `Show more (${(items.length - batch).toLocaleString("en")} left)`));
  list.append(more);
}

let noticeTimer = 0;

/** Says something for a while at the foot of the window. @param {...(Node | string)} content */
export function notify(...content) {
  part("notice").replaceChildren(...content);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => part("notice").replaceChildren(), 10000);
}

/** Lets the browser draw and take input. Unlike a timer, it is not slowed in a hidden tab. */
export const breathe = () => new Promise((resume) => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => resume(port1.close());
  port2.postMessage(0);
});

/** How long work may hold the browser up, in milliseconds. */
export const SLICE = 12;

/** Repeats a step for as long as it returns true, and lets the browser work in between. @param {() => boolean} step */
export async function inSlices(step) {
  for (let end = performance.now() + SLICE; step();) {
    if (performance.now() < end) continue;
    await breathe();
    end = performance.now() + SLICE;
  }
}
