// Cuts a packed film or sound into the parts that player.js asks for.
import { patiently } from "../shared/waiting.js";
import { textAt } from "./boxes.js";
import { openMP3 } from "./mp3.js";
import { openMP4 } from "./mp4.js";
import { openWAV } from "./wav.js";
import { openWebM } from "./webm.js";

/** A file is taken whole below the first size, and below the second if its bytes are at hand. The first is input.LongFilm in the builder. */
const LONG = 1 << 20, TOO_LONG_TO_HOLD = 64 << 20;

/** @type {WeakMap<Entry, Promise<Film | undefined>>} */
const films = new WeakMap();

/** @param {Slice} slice @param {number} size */
async function openFilm(slice, size) {
  const head = await slice(0, 12);
  const open = textAt(head, 4) === "ftyp" ? openMP4 : textAt(head, 0) === "\x1aE\xdf\xa3" ? openWebM : textAt(head, 8) === "WAVE" ? openWAV : openMP3;
  return open(slice, size);
}

/**
 * Null says that the file is better taken whole, or has to be.
 * @param {import("../shell/decoder.js").Decoder} decoder @param {Entry} entry @param {ReelRequest} request @returns {Promise<Reel | null>}
 */
export async function reelOf(decoder, entry, { time, cursor }) {
  const { size } = entry;
  /** @type {Slice} */
  const slice = (from, to) => patiently(() => decoder.slice(entry, from, Math.min(to, size) - from));
  if (!films.has(entry) && size >= (decoder.isAtHand() ? TOO_LONG_TO_HOLD : LONG)) {
    films.set(entry, openFilm(slice, size).catch(() => undefined)); // what is wrong shows when it is taken whole
  }
  const film = await films.get(entry);
  if (!film) return null;
  const { types, duration, heads } = film, at = time === undefined ? cursor : film.seek(time);
  return { types, duration, heads, ...at !== undefined && await film.take(at) };
}
