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

  // The real request is opened only when its blob is known.
  // In a worker of Firefox, a synchronous one that is opened twice comes back empty.
  self.XMLHttpRequest = class extends XMLHttpRequest {
    /** @type {{url: string, async: boolean, missing?: boolean} | undefined} */
    #asked;

    /** @param {string} _method @param {string | URL} url */
    open(_method, url, async = true) {
      if (super.readyState) super.abort();
      this.#asked = { url: absolute(url), async };
    }

    send() {
      const asked = this.#asked;
      if (!asked) return super.send();
      const { url, async } = asked, ready = readyBlob(url, "media");
      const get = (/** @type {string} */ blob) => {
        if (asked !== this.#asked) return;
        asked.missing = blob.startsWith(MISSING) && isPacked(url);
        super.open("GET", asked.missing ? blobURL("", "text/plain") : blob, async);
        super.send();
      };
      if (ready) return get(ready);
      if (async) return void swap(url, url, "media").then(get);
      lacking(url);
      return get(MISSING);
    }

    abort() {
      this.#asked = undefined;
      super.abort();
    }

    setRequestHeader() {}
    get readyState() { return super.readyState || (this.#asked ? this.OPENED : this.UNSENT); }
    get status() { return super.status && this.#asked?.missing ? NOT_FOUND : super.status; }
    get responseURL() { return super.responseURL && (this.#asked?.url ?? ""); }
  };
}
