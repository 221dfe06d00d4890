// The decoder cannot wait, but the archive's bytes may be on a host, on a disk, or still on their way. So any call of the decoder
// or the archive may throw Lacking. It has then changed nothing, the bytes have been asked for, and the call can be made again.

export class Lacking extends Error {
  /** @param {Promise<unknown>} arrival rejects if the bytes cannot be had */
  constructor(arrival) {
    super("a part of the archive has not arrived yet");
    this.arrival = arrival;
    arrival.catch(() => {}); // whoever waits hears of it
  }
}

/**
 * Does some work at once, and again from its start whenever it lacked bytes that have now come.
 * @template T @param {() => T | Promise<T>} work @returns {Promise<T>}
 */
export async function patiently(work) {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      await unlessFailure(error).arrival;
    }
  }
}

/** Throws any error but Lacking. @param {unknown} error */
export function unlessFailure(error) {
  if (error instanceof Lacking) return error;
  throw error;
}

/** For a catch clause that would take Lacking for damage: it throws that on. @param {unknown} error */
export function passOnLacking(error) {
  if (error instanceof Lacking) throw error;
}
