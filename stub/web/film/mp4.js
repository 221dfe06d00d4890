// An ordinary MP4 or QuickTime file has one index of all its samples. This makes fragments of it, a second at a time.
import { boxesIn, fragment, initialization, textAt, viewOf } from "./boxes.js";

/** Browsers go by the kind of codec, and take its profile from the stream. @type {Record<string, string | undefined>} */
const CODECS = {
  avc1: "avc1.4d401f", avc3: "avc3.4d401f", hvc1: "hvc1.1.6.L93.B0", hev1: "hev1.1.6.L93.B0", vp09: "vp09.00.10.08", av01: "av01.0.08M.08",
  mp4a: "mp4a.40.2", Opus: "opus", fLaC: "flac",
};
/** An index or a track with more than this is damaged. */
const MAX_INDEX = 64 << 20, MAX_SAMPLES = 4 << 20;
const SHAPE_LENGTH = 44;

/** @param {Bytes | undefined} bytes @param {string} path */
const find = (bytes, path) => path.split("/").reduce((inner, type) => boxesIn(inner, type)[0], bytes);

/** @param {Bytes | undefined} tables the body of an stbl @param {string} type @returns {number[]} what follows the box's version and flags */
function numbersOf(tables, type) {
  const body = find(tables, type), view = body && viewOf(body);
  return view ? Array.from({ length: (view.byteLength >> 2) - 1 }, (_, i) => view.getUint32(4 * i + 4)) : [];
}

/** Gives the values of a table of counts and values, one at a time. @param {number[]} runs */
function* expanded(runs) {
  for (let i = 1; i < runs.length; i += 2) for (let n = 0; n < runs[i]; n++) yield runs[i + 1];
}

/** @param {Bytes | undefined} tables @returns {(Sample & {at: number, size: number})[]} */
function samplesOf(tables) {
  const sizes = numbersOf(tables, "stsz"), [sameSize, count] = sizes, runs = numbersOf(tables, "stsc"), wide = numbersOf(tables, "co64");
  const chunks = wide.length ? Array.from({ length: wide.length >> 1 }, (_, i) => wide[2 * i + 1] * 2 ** 32 + wide[2 * i + 2]) : numbersOf(tables, "stco").slice(1);
  const keys = find(tables, "stss") && new Set(numbersOf(tables, "stss").slice(1));
  const durations = expanded(numbersOf(tables, "stts")), offsets = numbersOf(tables, "ctts"), delays = expanded(offsets);
  const samples = [];
  for (let chunk = 0, run = 1, time = 0; chunk < chunks.length && count <= MAX_SAMPLES; chunk++) {
    if (runs[run + 3] === chunk + 1) run += 3;
    for (let n = 0, at = chunks[chunk]; n < runs[run + 1] && samples.length < count; n++) {
      /** @type {number} */
      const size = sameSize || sizes[2 + samples.length];
      const duration = durations.next().value ?? 0;
      // The first frame shows at 0, as the edit list of nearly every file has it.
      const delay = (delays.next().value ?? 0) - (offsets[2] ?? 0) | 0;
      samples.push({ at, size, time, duration, delay, isKey: !keys || keys.has(samples.length + 1) });
      at += size;
      time += duration;
    }
  }
  return samples;
}

/** The first track of a kind. @param {Bytes} movie @param {string} handler */
function trackOf(movie, handler) {
  const track = boxesIn(movie, "trak").find((body) => textAt(find(body, "mdia/hdlr") ?? body, 8) === handler);
  const tables = find(track, "mdia/minf/stbl"), descriptions = find(tables, "stsd"), media = find(track, "mdia/mdhd");
  if (!descriptions || !media) return [];
  const timescale = viewOf(media).getUint32(media[0] ? 20 : 12);
  return [{
    type: `${handler === "vide" ? "video" : "audio"}/mp4; codecs="${CODECS[textAt(descriptions, 12)]}"`, timescale, samples: samplesOf(tables),
    head: initialization(handler, timescale, descriptions, find(track, "tkhd")?.subarray(-SHAPE_LENGTH)),
  }];
}

/** The index may be before the samples or after them. @param {Slice} slice @param {number} size */
async function movieOf(slice, size) {
  for (let at = 0, length = 8; at + 16 < size && length >= 8; at += length) {
    const head = await slice(at, at + 16), view = viewOf(head);
    length = view.getUint32(0) === 1 ? Number(view.getBigUint64(8)) : view.getUint32(0);
    if (textAt(head, 4) === "moov" && length <= MAX_INDEX) return slice(at + 8, at + length);
  }
  return undefined;
}

/** A cursor is a time in seconds. @type {OpenFilm} */
export async function openMP4(slice, size) {
  const movie = await movieOf(slice, size), tracks = movie ? [...trackOf(movie, "vide"), ...trackOf(movie, "soun")] : [];
  // One that is in fragments already lists no sample here.
  if (!tracks.length || tracks.some(({ samples, timescale }) => !samples.length || !timescale)) return undefined;
  const duration = Math.max(...tracks.map(({ samples, timescale }) => {
    const last = samples[samples.length - 1];
    return (last.time + last.duration) / timescale;
  }));
  const [lead] = tracks;
  return {
    types: tracks.map(({ type }) => type), heads: tracks.map(({ head }) => head), duration,
    seek: (time) => (lead.samples.findLast((sample) => sample.isKey && (sample.time + sample.delay) / lead.timescale <= time)?.time ?? 0) / lead.timescale,
    async take(from) {
      const to = from + 1, parts = [];
      for (const { samples, timescale } of tracks) {
        const taken = samples.filter(({ time }) => time / timescale >= from && time / timescale < to);
        const start = Math.min(...taken.map(({ at }) => at)), end = Math.max(...taken.map((sample) => sample.at + sample.size));
        const bytes = taken.length && await slice(start, end);
        parts.push(bytes ? fragment(taken, taken.map((sample) => bytes.subarray(sample.at - start, sample.at - start + sample.size))) : new Uint8Array());
      }
      return { parts, next: to < duration ? to : undefined };
    },
  };
}
