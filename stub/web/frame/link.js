// The runtime's line to the outside: to the shell from the top page, and to its page from a frame or a worker.

// @ts-expect-error It is the parameter of the function that the bundle is the body of.
const { source, port, secret, nested, worker } = /** @type {Start} */ (start);
export { nested, source as runtimeSource, worker };

/** @type {Map<number, (file: Packed | null) => void>} */
const waiting = new Map();
let lastID = 0;

/** It is bound before any packed script runs, so none can get between. @type {(message: object, origin: string) => void} */
const postToShell = self.parent?.postMessage.bind(parent);

/** @param {MessagePort} talk @returns {Family} */
const newFamily = (talk) => ({
  tell: talk.postMessage.bind(talk),
  openTab: (tab, clicked) => postToShell({ tab, secret: clicked && secret }, "*"),
  read: (url, as) => new Promise((resolve) => {
    waiting.set(++lastID, resolve);
    talk.postMessage({ kind: "read", id: lastID, url, as });
  }),
  top: self,
  known: new WeakMap(),
  frames: {},
  stores: { localStorage: new Map(), sessionStorage: new Map(), cookie: new Map() },
});

export const family = nested?.family ?? newFamily(/** @type {MessagePort} */ (port));
export const { tell, openTab, read } = family;

/** Tells the shell what only the top page has a say in. @param {FromFrame} message */
export const report = (message) => nested || tell(message);

/** @param {(message: ToFrame) => void} hear */
export function listen(hear) {
  if (!port) return;
  port.onmessage = (/** @type {MessageEvent<ToFrame>} */ { data }) => {
    if (data.kind !== "answer") return hear(data);
    waiting.get(data.id)?.(data.file);
    return void waiting.delete(data.id);
  };
}
