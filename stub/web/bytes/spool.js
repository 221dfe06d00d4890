// A file that arrives from its first byte to its last, and is kept in memory.
import { joined } from "../shared/streams.js";
import { Lacking } from "../shared/waiting.js";

/** @implements {Store} */
export class Spool {
  /** How many bytes have arrived. */
  size = 0;
  isAtHand = false;
  /** @type {{start: number, bytes: Bytes}[]} */
  #parts = [];
  /** @type {{size: number, resume: (_?: unknown) => void}[]} */
  #waiting = [];
  /** @type {unknown} */
  #failure;

  /** @param {Bytes} bytes */
  add(bytes) {
    this.#parts.push({ start: this.size, bytes });
    this.size += bytes.length;
    this.#wake();
  }

  /** No more will come. @param {unknown} [failure] what a read past the end then throws */
  end(failure) {
    this.isAtHand = true;
    this.#failure = failure;
    this.#wake();
  }

  isAwaited = () => this.#waiting.length > 0;

  #wake() {
    this.#waiting = this.#waiting.filter(({ size, resume }) => size > this.size && !this.isAtHand || resume());
  }

  /** @param {number} from @param {number} to */
  read(from, to) {
    if (to > this.size && !this.isAtHand) throw new Lacking(new Promise((resume) => this.#waiting.push({ size: to, resume })));
    if (to > this.size && this.#failure) throw this.#failure;
    const parts = this.#parts, taken = [];
    let first = 0;
    for (let step = 1 << 24; step; step >>= 1) if (parts[first + step]?.start <= from) first += step;
    for (let i = first; parts[i]?.start < to; i++) taken.push(parts[i].bytes.subarray(Math.max(from - parts[i].start, 0), to - parts[i].start));
    return joined(taken);
  }
}
