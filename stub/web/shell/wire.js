// The numbers and strings of requests and replies: the twin of internal/decode/wire.
import { joined } from "../shared/streams.js";

// A byte order mark is kept, so that offsets in bytes and in characters stay in step.
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** @param {Bytes} bytes */
export const textOf = (bytes) => utf8.decode(bytes);

/** @param {string} text */
export const utf8Of = (text) => new TextEncoder().encode(text);

/** @param {number} n */
function spell(n) {
  const bytes = [];
  for (; n >= 0x80; n = Math.floor(n / 0x80)) bytes.push(n % 0x80 | 0x80);
  return Uint8Array.of(...bytes, n);
}

/** @param {(number | Bytes)[]} fields */
export const pack = (fields) => joined(fields.flatMap((field) => typeof field === "number" ? [spell(field)] : [spell(field.length), field]));

export class Cursor {
  #at = 0;
  #bytes;

  /** @param {Bytes} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
  }

  number() {
    for (let n = 0, scale = 1; ; scale *= 0x80) {
      const byte = this.#bytes[this.#at++];
      n += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return n;
    }
  }

  bytes() {
    const length = this.number();
    return this.#bytes.subarray(this.#at, this.#at += length);
  }

  text() {
    return textOf(this.bytes());
  }

  /** A string of one character for each byte. @returns {string} */
  name() {
    return Reflect.apply(String.fromCharCode, null, this.bytes());
  }

  /** Reads items up to the end. @template T @param {(index: number) => T} read */
  rest(read) {
    const items = [];
    while (this.#at < this.#bytes.length) items.push(read(items.length));
    return items;
  }
}
