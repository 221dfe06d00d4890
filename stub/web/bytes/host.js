// A file on a host. It is read by ranges where the host answers those, and otherwise from its start.
import { joined } from "../shared/streams.js";
import { patiently } from "../shared/waiting.js";
import { cached } from "./cache.js";
import { raiseAlarm, showActivity, showProgress } from "./progress.js";
import { Spool } from "./spool.js";

/** These are milliseconds. The pause before another try doubles from the first, until it would pass the last. */
const FIRST_PAUSE = 250, LAST_PAUSE = 16000, STALLED = 30000;

/** The host answered, and asking again would not help. */
export class Refusal extends Error {}
class NoRanges extends Refusal {}

export function changed() {
  raiseAlarm("This file has changed on its host since you opened it.", true);
  return new Refusal("the file has changed on its host: reload the page");
}

/** A host may weaken a tag, or add to it, when it compresses. @param {Response} response @returns {Version} */
export const versionOf = ({ headers }) => ({
  size: Number(headers.get("Content-Range")?.split("/")[1]) || undefined,
  tag: headers.get("ETag")?.replace(/^W\/|-(gzip|br|zstd)(?="$)/g, ""),
  date: headers.get("Last-Modified"),
});

/** The twin of version.contradicts in internal/archive/remote. @param {Version} a @param {Version} b */
const contradicts = (a, b) => a.size && b.size && a.size !== b.size || (a.tag && b.tag ? a.tag !== b.tag : a.date && b.date && a.date !== b.date);

export class Host {
  #get;
  #url;
  /** All of the file, once the host has refused a range. @type {Spool | undefined} */
  #whole;

  /** @param {typeof fetch} get @param {string} url @param {Version} [version] by default that of the first answer */
  constructor(get, url, version) {
    this.#get = get;
    this.#url = url;
    this.version = version;
  }

  /** @param {Response} response @param {boolean} isRange */
  #check(response, isRange) {
    const { ok, status, headers } = response, version = versionOf(response), answer = "the host answered " + status;
    if (status >= 500 || status === 408 || status === 429) throw new Error(answer);
    if (this.version && (status === 416 || ok && contradicts(this.version, version))) throw changed();
    if (!ok) throw new Refusal(answer);
    this.version ??= version;
    // Some hosts answer with a range of the compressed file.
    if (isRange && (status !== 206 || /gzip|br|zstd/.test(headers.get("Content-Encoding") ?? ""))) throw new NoRanges();
  }

  /**
   * Hands over bytes as they come, and goes on where it was if the connection drops.
   * @param {number} from @param {number} to Infinity for all of the file, with no range @param {(bytes: Bytes) => void} take
   */
  async #pour(from, to, take) {
    const isRange = to < Infinity;
    for (let pause = FIRST_PAUSE; ; pause *= 2) {
      const asking = new AbortController(), stop = () => asking.abort();
      let watch = setTimeout(stop, STALLED);
      try {
        const response = await this.#get(this.#url, { headers: isRange ? { Range: `bytes=${from}-${to - 1}` } : {}, cache: "no-store", signal: asking.signal });
        this.#check(response, isRange);
        const reader = /** @type {ReadableStream<Bytes>} */ (response.body).getReader();
        for (let at = isRange ? from : 0, next; !(next = await reader.read()).done; at += next.value.length) {
          clearTimeout(watch);
          watch = setTimeout(stop, STALLED);
          const fresh = next.value.subarray(from - at);
          if (!fresh.length) continue;
          take(fresh);
          from += fresh.length;
          pause = FIRST_PAUSE;
        }
        return;
      } catch (error) {
        if (from === to) return;
        if (error instanceof Refusal) throw error;
        // Before the first answer, the cause is more likely a host that allows no other origin.
        if (pause > (this.version ? LAST_PAUSE : 2 * FIRST_PAUSE)) throw new Refusal(`the file's host cannot be reached (${error})`);
      } finally {
        clearTimeout(watch);
        stop();
      }
      await showActivity("The connection dropped. Trying again…", new Promise((resume) => setTimeout(resume, pause)));
    }
  }

  /** Null says that the host does not answer ranges. They come back short at the file's end. @param {number} from @param {number} to */
  async range(from, to) {
    /** @type {Bytes[]} */
    const parts = [];
    try {
      await showActivity("Fetching…", this.#pour(from, to, (bytes) => parts.push(bytes)));
      return joined(parts);
    } catch (error) {
      if (error instanceof NoRanges) return null;
      throw error;
    }
  }

  /** Starts to download all of the file. @param {number} size as far as it is known */
  whole(size = 0) {
    if (this.#whole) return this.#whole;
    const spool = this.#whole = new Spool();
    this.#pour(0, Infinity, (bytes) => {
      spool.add(bytes);
      showProgress(spool.size, size);
    }).then(() => spool.end(), (error) => {
      this.#whole = undefined; // whoever reads next starts it again
      spool.end(error);
    }).then(() => showProgress(0, 0));
    return spool;
  }

  /** @param {number} size of the file */
  byRanges = (size) => cached(size, async (from, to) => {
    const bytes = !this.#whole && await this.range(from, to);
    if (bytes && bytes.length === to - from) return bytes;
    const whole = this.whole(size);
    return patiently(() => whole.read(from, to));
  }, false);
}
