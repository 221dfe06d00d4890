// Answers fetch and XMLHttpRequest from the archive, in a page and in a worker.
import { isPacked, withoutFragment } from "../shared/address.js";
import { blobURL, MISSING, readyBlob, swap } from "./blobs.js";
import { read } from "./link.js";
import { absolute, define, intercept } from "./place.js";

const NOT_FOUND = 404;

/** @param {(url: string) => void} lacking hears of a synchronous request for a file that is not ready */
export function catchRequests(lacking) {
  const { fetch } = self;
  intercept(self, "Request", (input, ...rest) => [input instanceof Request ? input : absolute(input), ...rest]);
  self.fetch = async (input, options) => {
    const request = new Request(input, options), url = withoutFragment(request.url);
    if (/^(blob|data):/.test(url)) return fetch(request);
    if (!isPacked(url)) throw new TypeError("a packed page cannot reach the network");
    const file = await read(url, "bytes");
    request.signal.throwIfAborted();
    const response = new Response(file && request.method !== "HEAD" ? file.body : null,
      file ? { headers: { "content-type": file.type, "content-length": String(file.body.length) } } : { status: NOT_FOUND });
    return define(response, "url", () => file?.url ?? url);
  };

  self.XMLHttpRequest = class extends XMLHttpRequest {
    #url = "";
    #async = true;
    #ready = false;
    #missing = false;

    /** @param {string} _method @param {string | URL} url */
    open(_method, url, async = true) {
      this.#url = absolute(url);
      this.#async = async;
      this.#aim(readyBlob(this.#url, "media"));
    }

    /** @param {string | undefined} blob */
    #aim(blob) {
      this.#ready = !!blob;
      this.#missing = !!blob?.startsWith(MISSING) && isPacked(this.#url);
      super.open("GET", this.#missing ? blobURL("", "text/plain") : blob ?? MISSING, this.#async);
    }

    send() {
      const url = this.#url;
      if (!this.#ready && !this.#async) lacking(url);
      if (this.#ready || !this.#async) return super.send();
      return void swap(url, url, "media").then((blob) => {
        if (this.readyState !== this.OPENED || url !== this.#url) return;
        this.#aim(blob);
        super.send();
      });
    }

    get status() { return super.status && this.#missing ? NOT_FOUND : super.status; }
    get responseURL() { return super.responseURL && this.#url; }
  };
}
