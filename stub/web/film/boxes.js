// Reads and writes the boxes of ISO/IEC 14496-12, and makes the fragments that "ISO BMFF Byte Stream Format" asks for.
import { bytesOf } from "../shared/address.js";
import { joined } from "../shared/streams.js";

/** @param {Bytes} bytes */
export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Four bytes as characters. @param {Bytes} bytes @param {number} at */
export const textAt = (bytes, at) => String.fromCharCode(...bytes.subarray(at, at + 4));

/** The bodies of the boxes of one type. @param {Bytes | undefined} bytes @param {string} type */
export function boxesIn(bytes, type) {
  const found = [];
  for (let at = 0, size; bytes && at + 8 <= bytes.length && (size = viewOf(bytes).getUint32(at)) >= 8; at += size) {
    if (textAt(bytes, at + 4) === type) found.push(bytes.subarray(at + 8, at + size));
  }
  return found;
}

/** Numbers of 32 bits, with the highest byte first. @param {number[]} numbers */
export function words(numbers) {
  const bytes = new Uint8Array(4 * numbers.length), view = viewOf(bytes);
  numbers.forEach((n, i) => view.setUint32(4 * i, n));
  return bytes;
}

/** @param {string} type @param {...(Bytes | number[])} fields */
export function box(type, ...fields) {
  const body = joined(fields.map((field) => Array.isArray(field) ? words(field) : field));
  return joined([words([8 + body.length]), bytesOf(type), body]);
}

const ONE = 0x10000, UPRIGHT = [ONE, 0, 0, 0, ONE, 0, 0, 0, ONE << 14], FULL_VOLUME = 1 << 24, NO_LANGUAGE = 0x55c4 << 16;
const TRACK = 1, ENABLED = 3, SELF_CONTAINED = 1, VERSION_1 = 1 << 24;

/**
 * The initialization segment of one track.
 * @param {string} handler "vide" or "soun" @param {number} timescale @param {Bytes} descriptions the body of its stsd
 * @param {Bytes | number[]} shape its matrix, width and height
 */
export function initialization(handler, timescale, descriptions, shape = [...UPRIGHT, 0, 0]) {
  const tables = box("stbl", box("stsd", descriptions), box("stts", [0, 0]), box("stsc", [0, 0]), box("stsz", [0, 0, 0]), box("stco", [0, 0]));
  const media = box("mdia", box("mdhd", [0, 0, 0, timescale, 0, NO_LANGUAGE]), box("hdlr", [0, 0], bytesOf(handler), [0, 0, 0], Uint8Array.of(0)),
    box("minf", handler === "vide" ? box("vmhd", [1, 0, 0]) : box("smhd", [0, 0]), box("dinf", box("dref", [0, 1], box("url ", [SELF_CONTAINED]))), tables));
  return joined([box("ftyp", bytesOf("isom"), [0], bytesOf("iso6")), box("moov",
    box("mvhd", [0, 0, 0, timescale, 0, ONE, FULL_VOLUME, 0, 0, ...UPRIGHT, 0, 0, 0, 0, 0, 0, TRACK + 1]),
    box("trak", box("tkhd", [ENABLED, 0, 0, TRACK, 0, 0, 0, 0, 0, FULL_VOLUME], shape), media),
    box("mvex", box("trex", [0, TRACK, 1, 0, 0, 0])))]);
}

const BASE_IS_MOOF = 0x20000, HAS_ALL_FIELDS = 0xf01, KEY_FRAME = 0x2000000, OTHER_FRAME = 0x1010000;

/** A media segment. @param {Sample[]} samples @param {Bytes[]} data of each */
export function fragment(samples, data) {
  const [{ time }] = samples, fields = samples.flatMap(({ duration, isKey, delay }, i) => [duration, data[i].length, isKey ? KEY_FRAME : OTHER_FRAME, delay]);
  /** @param {number} dataOffset */
  const header = (dataOffset) => box("moof", box("mfhd", [0, 1]), box("traf", box("tfhd", [BASE_IS_MOOF, TRACK]),
    box("tfdt", [VERSION_1, time / 2 ** 32, time]), box("trun", [VERSION_1 | HAS_ALL_FIELDS, samples.length, dataOffset], fields)));
  return joined([header(header(0).length + 8), box("mdat", joined(data))]);
}
