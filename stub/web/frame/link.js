// The frame's line to its host. The first document of the sandbox calls this bundle with `ports` and `source`.

// @ts-expect-error They are parameters of the function that the bundle is the body of.
const [[talk, clicks], runtime] = /** @type {[MessagePort[], string]} */ ([ports, source]);

/** This bundle, for the frames within the page. */
export const runtimeSource = runtime;

/** @type {(message: FromFrame) => void} */
export const tell = talk.postMessage.bind(talk);

/**
 * Reports a real click on a link to the outside, or with "" that the document is going.
 * It is bound before any packed script runs, so none can get between.
 * @type {(url: string) => void}
 */
export const vouch = clicks.postMessage.bind(clicks);

/** @type {Map<number, (file: Packed | null) => void>} */
const waiting = new Map();
let lastID = 0;

/** @param {string} url @param {ReadAs} as @returns {Promise<Packed | null>} */
export const read = (url, as) => new Promise((resolve) => {
  waiting.set(++lastID, resolve);
  tell({ kind: "read", id: lastID, url, as });
});

/** @param {(message: ToFrame) => void} hear */
export function listen(hear) {
  talk.onmessage = (/** @type {MessageEvent<ToFrame>} */ { data }) => {
    if (data.kind !== "answer") return hear(data);
    waiting.get(data.id)?.(data.file);
    return void waiting.delete(data.id);
  };
}
