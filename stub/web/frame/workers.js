// Workers, as their page sees them. Each runs this bundle first: see inworker.js.
//
// importScripts cannot wait, and the archive can only be asked by a message. So a worker that lacks a file says so and
// is ended. Another takes its place with that file ready, and is sent the same messages.
import { STARTER } from "../shared/sandbox.js";
import { blobURL } from "./blobs.js";
import { read, runtimeSource } from "./link.js";
import { absolute } from "./place.js";

/** A worker loads what it needs early on. Past this many messages they are no longer kept for another. */
const MAX_REPLAYED = 64;

export function catchWorkers() {
  const NativeWorker = Worker;

  Reflect.set(self, "Worker", class extends EventTarget {
    /** @type {Worker | undefined} */
    #worker;
    /** @type {WorkerStart} */
    #start;
    /** The page may revoke a blob as soon as it has made the worker. @type {Promise<string> | undefined} */
    #inline;
    /** @type {[message: unknown, transfer: Transferable[]][]} */
    #sent = [];
    #running = false;

    /** @param {string | URL} url @param {WorkerOptions} [options] */
    constructor(url, options) {
      super();
      this.#start = { url: absolute(url), isModule: options?.type === "module", name: options?.name, needs: [], heard: 0 };
      if (/^(blob|data):/.test(this.#start.url)) this.#inline = fetch(url).then((response) => response.text());
      for (const type of ["message", "messageerror", "error"]) {
        Reflect.set(this, "on" + type, null);
        this.addEventListener(type, (event) => Reflect.get(Object(this), "on" + type)?.call(this, event));
      }
      this.#launch();
    }

    async #launch() {
      const worker = this.#worker = new NativeWorker(blobURL(STARTER, "text/javascript"), { name: this.#start.name });
      const { port1, port2 } = new MessageChannel();
      this.#running = false;
      worker.onmessage = ({ data, ports }) => {
        if (worker !== this.#worker) return;
        this.#start.heard++;
        this.dispatchEvent(new MessageEvent("message", { data, ports: [...ports] }));
      };
      worker.onerror = (event) => this.dispatchEvent(new ErrorEvent("error", event));
      port1.onmessage = async (/** @type {MessageEvent<FromFrame>} */ { data }) => {
        if (data.kind === "read") port1.postMessage({ kind: "answer", id: data.id, file: await read(data.url, data.as) });
        else if (worker !== this.#worker) return;
        else if (data.kind === "lacking") this.#again(data);
        else if (data.kind === "running") this.#resend();
      };
      worker.postMessage({ source: runtimeSource, worker: { ...this.#start, code: await this.#inline } }, [port2]);
    }

    #resend() {
      this.#running = true;
      this.#sent.forEach((args) => this.#worker?.postMessage(...args));
    }

    /** @param {FromFrame & {kind: "lacking"}} message */
    #again({ needs }) {
      this.terminate();
      if (this.#sent.length > MAX_REPLAYED) {
        this.dispatchEvent(new ErrorEvent("error", { message: "the reader cannot load a file this late in a worker's life" }));
        return;
      }
      this.#start.needs.push(...needs);
      this.#launch();
    }

    /** @param {unknown} message @param {Transferable[] | StructuredSerializeOptions} [options] */
    postMessage(message, options) {
      const transfer = (Array.isArray(options) ? options : options?.transfer) ?? [];
      if (this.#running && this.#sent.length > MAX_REPLAYED) return this.#worker?.postMessage(message, transfer);
      const [copy, moved] = structuredClone([message, transfer], { transfer });
      // A buffer is copied, so that it can be sent again.
      const once = /** @type {Transferable[]} */ (moved).filter((item) => !(item instanceof ArrayBuffer));
      this.#sent.push([copy, once]);
      return this.#running ? this.#worker?.postMessage(copy, once) : undefined;
    }

    terminate() {
      this.#worker?.terminate();
      this.#worker = undefined;
    }
  });
}
