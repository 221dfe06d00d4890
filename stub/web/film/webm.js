// A WebM file is fed as it is, from the cluster that its cues name. The IDs are those of RFC 9559.
import { viewOf } from "./boxes.js";

const SEEK_HEAD = 0x114d9b74, SEEK = 0x4dbb, SEEK_ID = 0x53ab, SEEK_POSITION = 0x53ac, SEGMENT = 0x18538067, CLUSTER = 0x1f43b675;
const INFO = 0x1549a966, TIMESTAMP_SCALE = 0x2ad7b1, DURATION = 0x4489, TRACKS = 0x1654ae6b, TRACK_ENTRY = 0xae, CODEC_ID = 0x86;
const CUES = 0x1c53bb6b, CUE_POINT = 0xbb, CUE_TIME = 0xb3, CUE_TRACK_POSITIONS = 0xb7, CUE_CLUSTER_POSITION = 0xf1;
const LONGEST_HEADER = 12, PART = 128 << 10;

/** @param {Bytes} [bytes] */
const numberIn = (bytes) => bytes?.reduce((n, byte) => n * 256 + byte, 0) ?? 0;

/** The elements that start in some bytes. @param {Bytes} [bytes] */
function* elementsIn(bytes) {
  for (let at = 0; bytes && at < bytes.length;) {
    const sizeAt = at + Math.clz32(bytes[at]) - 23, width = Math.clz32(bytes[sizeAt]) - 23, start = sizeAt + width;
    const end = start + (bytes[sizeAt] & 0xff >> width) * 256 ** (width - 1) + numberIn(bytes.subarray(sizeAt + 1, start));
    yield { id: numberIn(bytes.subarray(at, sizeAt)), at, start, end, body: bytes.subarray(start, end) };
    at = end;
  }
}

/** @param {Bytes | undefined} bytes @param {number} id */
const all = (bytes, id) => [...elementsIn(bytes)].filter((element) => element.id === id);
/** @param {Bytes | undefined} bytes @param {number} id @returns {Bytes | undefined} */
const first = (bytes, id) => all(bytes, id)[0]?.body;

/** A cursor is an offset in the file. @type {OpenFilm} */
export async function openWebM(slice, size) {
  const front = await slice(0, PART), [{ start, body: segment }] = all(front, SEGMENT), [cluster] = all(segment, CLUSTER);
  if (!cluster) return undefined;
  const info = first(segment, INFO), length = first(info, DURATION), unit = (numberIn(first(info, TIMESTAMP_SCALE)) || 1e6) / 1e9;
  const codecs = all(first(segment, TRACKS), TRACK_ENTRY).map(({ body }) => new TextDecoder().decode(first(body, CODEC_ID)));
  const names = codecs.map((codec) => codec === "V_AV1" ? "av01.0.08M.08" : codec.slice(2).toLowerCase());

  // Without cues, the way to any time is from the start.
  let cues = [{ time: 0, at: start + cluster.at }];
  const seek = all(first(segment, SEEK_HEAD), SEEK).find(({ body }) => numberIn(first(body, SEEK_ID)) === CUES);
  if (seek) {
    const at = start + numberIn(first(seek.body, SEEK_POSITION)), [header] = elementsIn(await slice(at, at + LONGEST_HEADER));
    cues = cues.concat(all(await slice(at + header.start, at + header.end), CUE_POINT).map(({ body }) =>
      ({ time: numberIn(first(body, CUE_TIME)) * unit, at: start + numberIn(first(first(body, CUE_TRACK_POSITIONS), CUE_CLUSTER_POSITION)) })));
  }
  return {
    types: [`${codecs.some((codec) => codec.startsWith("V")) ? "video" : "audio"}/webm; codecs="${names}"`], heads: [front.slice(0, cues[0].at)],
    duration: length ? unit * viewOf(length)[length.length === 4 ? "getFloat32" : "getFloat64"](0) : 0,
    seek: (time) => (cues.findLast((cue) => cue.time <= time) ?? cues[0]).at,
    take: async (at) => ({ parts: [(await slice(at, at + PART)).slice()], next: at + PART < size ? at + PART : undefined }),
  };
}
