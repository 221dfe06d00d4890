// No browser can be fed a WAV file. But FLAC has frames that hold their samples as they are (RFC 9639), and those go into fragments of MP4.
import { joined } from "../shared/streams.js";
import { box, fragment, initialization, textAt, viewOf, words } from "./boxes.js";

const PCM = 1, EXTENSIBLE = 0xfffe, FORMAT_LENGTH = 40;
/** How many samples a frame has, and how many frames a part. */
const BLOCK = 4096, BLOCKS = 8;
/** FLAC's code for each size of sample, in bytes. @type {Record<number, number | undefined>} */
const SIZE_CODES = { 2: 4, 3: 6 };
const SYNC = [0xff, 0xf8], SIZE_FOLLOWS = 0x70, VERBATIM = 2, LAST_STREAMINFO = 0x80000022;

/** @param {Bytes} bytes @param {number} bits @param {number} polynomial with its highest bit */
const crc = (bytes, bits, polynomial) => bytes.reduce((sum, byte) => {
  sum ^= byte << bits - 8;
  for (let i = 0; i < 8; i++) sum = sum << 1 ^ (sum >> bits - 1) * polynomial;
  return sum;
}, 0);

/** @param {Bytes} pcm @param {number} channels @param {number} width of a sample */
function frameOf(pcm, channels, width) {
  const stride = channels * width, last = pcm.length / stride - 1;
  const head = Uint8Array.of(...SYNC, SIZE_FOLLOWS, channels - 1 << 4 | Number(SIZE_CODES[width]) << 1, 0, last >> 8, last);
  const body = new Uint8Array(channels + pcm.length);
  for (let channel = 0, out = 0; channel < channels; channel++) {
    body[out++] = VERBATIM;
    for (let at = channel * width; at < pcm.length; at += stride) for (let byte = width - 1; byte >= 0; byte--) body[out++] = pcm[at + byte];
  }
  const frame = joined([head, Uint8Array.of(crc(head, 8, 0x107)), body]), sum = crc(frame, 16, 0x18005);
  return joined([frame, Uint8Array.of(sum >> 8, sum)]);
}

/** A cursor is the number of a sample. @type {OpenFilm} */
export async function openWAV(slice, size) {
  let format, start = 12, length = 0;
  for (let type = ""; type !== "data";) {
    start += length + length % 2;
    const head = await slice(start, start + 8 + FORMAT_LENGTH);
    type = textAt(head, 0);
    length = viewOf(head).getUint32(4, true);
    if (type === "fmt ") format = viewOf(head.subarray(8));
    start += 8;
  }
  if (!format) return undefined;
  const channels = format.getUint16(2, true), rate = format.getUint32(4, true), bits = format.getUint16(14, true), width = bits / 8;
  const coding = format.getUint16(format.getUint16(0, true) === EXTENSIBLE ? 24 : 0, true);
  if (coding !== PCM || !SIZE_CODES[width] || !channels || channels > 8 || !rate) return undefined;
  const stride = channels * width, count = Math.floor(Math.min(length, size - start) / stride);
  const streamInfo = joined([words([BLOCK << 16 | BLOCK, 0]), Uint8Array.of(0, 0), words([rate << 12 | channels - 1 << 9 | bits - 1 << 4, 0, 0, 0, 0, 0])]);
  const description = box("fLaC", [0, 1, 0, 0, channels << 16 | bits, 0, rate >> 16 ? 0 : rate << 16], box("dfLa", [0, LAST_STREAMINFO], streamInfo));
  return {
    types: ['audio/mp4; codecs="flac"'], heads: [initialization("soun", rate, joined([words([0, 1]), description]))], duration: count / rate,
    seek: (time) => Math.floor(Math.min(time * rate, count - 1) / BLOCK) * BLOCK,
    async take(from) {
      const to = Math.min(from + BLOCK * BLOCKS, count), pcm = await slice(start + from * stride, start + to * stride), samples = [];
      for (let time = from; time < to; time += BLOCK) samples.push({ time, duration: Math.min(BLOCK, to - time), delay: 0, isKey: true });
      const frames = samples.map(({ time }) => frameOf(pcm.subarray((time - from) * stride, (time - from + BLOCK) * stride), channels, width));
      return { parts: [fragment(samples, frames)], next: to < count ? to : undefined };
    },
  };
}
