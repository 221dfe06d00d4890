// A file of which any part can be fetched. Browsers cache ranges poorly, so this keeps what has come.
import { joined } from "../shared/streams.js";
import { Lacking } from "../shared/waiting.js";

const BLOCK = 16 << 10;
/** These count blocks. A read that follows many others fetches a share of their length ahead, so a long run takes few requests. */
const LEAST_FETCH = 2, MOST_AHEAD = 256, AHEAD_SHARE = 4, KEPT = 4096;
/** A block outlasts this many arrivals after its last use, even past KEPT. So work that needs more than that at once still ends. */
const GRACE = 16;

/** @typedef {{arrival: Promise<void>, used: number, bytes?: Bytes}} Block */

/** @param {number} size @param {(from: number, to: number) => Promise<Bytes>} load @param {boolean} isAtHand @returns {Store} */
export function cached(size, load, isAtHand) {
  /** The one that was used longest ago is first. @type {Map<number, Block>} */
  const blocks = new Map();
  let arrivals = 0;

  /** Asks for the blocks from first on, up to one that has been asked for. @param {number} first @param {number} end of those that are needed */
  function request(first, end) {
    let behind = 0, stop = first;
    while (behind < MOST_AHEAD * AHEAD_SHARE && blocks.has(first - 1 - behind)) behind++;
    end = Math.max(end, first + Math.max(LEAST_FETCH, behind / AHEAD_SHARE));
    while (stop < end && stop * BLOCK < size && !blocks.has(stop)) stop++;
    const arrival = load(first * BLOCK, Math.min(stop * BLOCK, size)).then((bytes) => {
      arrivals++;
      asked.forEach((block, i) => Object.assign(block, { used: arrivals, bytes: bytes.subarray(i * BLOCK, (i + 1) * BLOCK) }));
    }, (error) => {
      asked.forEach((_, i) => blocks.delete(first + i));
      throw error;
    });
    /** @type {Block[]} */
    const asked = Array.from({ length: stop - first }, () => ({ arrival, used: arrivals }));
    asked.forEach((block, i) => blocks.set(first + i, block));
    return asked[0];
  }

  function forgetOldest() {
    for (const [i, { bytes, used }] of blocks) {
      if (blocks.size <= KEPT) return;
      if (bytes && used < arrivals - GRACE) blocks.delete(i);
    }
  }

  return {
    size, isAtHand,
    read(from, to) {
      const parts = [], awaited = new Set();
      to = Math.min(to, size);
      for (let i = Math.floor(from / BLOCK); from < to && i * BLOCK < to; i++) {
        const block = blocks.get(i) ?? request(i, to / BLOCK);
        block.used = arrivals;
        blocks.delete(i);
        blocks.set(i, block);
        if (block.bytes) parts.push(block.bytes.subarray(Math.max(from - i * BLOCK, 0), to - i * BLOCK));
        else awaited.add(block.arrival);
      }
      if (!awaited.size) return joined(parts);
      forgetOldest();
      throw new Lacking(Promise.all(awaited));
    },
  };
}
