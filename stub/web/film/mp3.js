// An MP3 file is fed as it is. It has no index, so a time is taken to lie at its share of the bytes.
import { textAt, viewOf } from "./boxes.js";

const ID3_HEADER = 10, PART = 64 << 10, LAYER_3 = 0xffe2, SYNC_AND_LAYER = 0xffe6;
/** Of layer III, in kbit/s: those of MPEG-2 and 2.5, and those of MPEG-1. */
const BIT_RATES = [[0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160], [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320]];
const SAMPLE_RATES = [44100, 48000, 32000];

/** A cursor is an offset in the file. @type {OpenFilm} */
export async function openMP3(slice, size) {
  const tag = await slice(0, ID3_HEADER), start = textAt(tag, 0).startsWith("ID3") ? ID3_HEADER + tag.subarray(6).reduce((n, byte) => n << 7 | byte) : 0;
  const frame = await slice(start, start + 64), view = viewOf(frame), version = frame[1] >> 3 & 3, isMPEG1 = version === 3;
  if ((view.getUint16(0) & SYNC_AND_LAYER) !== LAYER_3) return undefined;
  // Where the rate varies, the first frame counts the others.
  const counts = frame.findIndex((_, at) => /Xing|Info/.test(textAt(frame, at))), hasCount = counts > 0 && frame[counts + 7] & 1;
  const duration = hasCount ? view.getUint32(counts + 8) * (version ? 1152 : 2304) / SAMPLE_RATES[frame[2] >> 2 & 3]
    : (size - start) / (125 * BIT_RATES[+isMPEG1][frame[2] >> 4]);
  const perSecond = (size - start) / duration;
  return !Number.isFinite(duration) ? undefined : {
    types: ["audio/mpeg"], heads: [], duration,
    seek: (time) => start + Math.floor(perSecond * Math.max(Math.min(time, duration) - 1, 0)),
    take: async (at) => ({ parts: [(await slice(at, at + PART)).slice()], next: at + PART < size ? at + PART : undefined, offset: (at - start) / perSecond }),
  };
}
