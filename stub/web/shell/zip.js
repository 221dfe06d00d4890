// Writes an archive as a zip file (PKWARE's APPNOTE 6.3, sections 4.3 and 4.5).
import { bytesOf, shown } from "../shared/address.js";
import { joined } from "../shared/streams.js";
import { deflate } from "./deflate.js";
import { breathe, notify, save, SLICE } from "../shared/dom.js";
import { ownStem } from "./save.js";

const LOCAL = 0x04034b50, CENTRAL = 0x02014b50, END = 0x06054b50, END64 = 0x06064b50, LOCATOR64 = 0x07064b50;
const VERSION = 20, VERSION64 = 45, MADE_ON_UNIX = 3 << 8, DEFLATED = 8, UTF8_NAME = 1 << 11, UNIX_TIME = 0x5455;
const MAX_16 = 0xffff, MAX_32 = 0xffffffff;
const FILE_TYPES = { text: 0o100000, binary: 0o100000, folder: 0o040000, link: 0o120000 };
/** Matches a name that would be written outside the folder that the zip is unpacked in. */
const UNSAFE = /(^|[/\\])\.\.([/\\]|$)|^[/\\]/;

/** @param {number} width in bytes @returns {(n: number) => Bytes} */
const littleEndian = (width) => (n) => Uint8Array.from({ length: width }, (_, byte) => Math.floor(n / 256 ** byte) % 256);
const u8 = littleEndian(1), u16 = littleEndian(2), u32 = littleEndian(4), u64 = littleEndian(8);

/** @param {number} seconds */
function dosTime(seconds) {
  const t = new Date(Math.min(Math.max(seconds * 1000, +new Date(1980, 0)), +new Date(2107, 0)));
  return [t.getHours() << 11 | t.getMinutes() << 5 | t.getSeconds() >> 1, t.getFullYear() - 1980 << 9 | t.getMonth() + 1 << 5 | t.getDate()];
}

/** @param {import("./archive.js").Archive} archive @param {Entry} entry @param {number} offset */
async function member(archive, entry, offset) {
  const { kind, target } = entry, name = bytesOf(entry.name + (kind === "folder" ? "/" : "")), size = entry.size + target.length;
  if (size >= MAX_32 || offset + size >= MAX_32) throw new Error("it would pass 4 GB: use sheaf extract");
  const { crc, bare } = await deflate(kind === "link" ? [bytesOf(target)] : archive.pieces(entry));
  const stored = kind === "link" || !size, data = stored ? bytesOf(target) : bare;
  const flags = shown(entry.name).includes("\ufffd") ? 0 : UTF8_NAME, [time, date] = dosTime(entry.seconds);
  const extra = joined([u16(UNIX_TIME), u16(5), u8(1), u32(Math.min(entry.seconds, MAX_32))]);
  const common = joined([u16(VERSION), u16(flags), u16(stored ? 0 : DEFLATED), u16(time), u16(date),
    u32(crc), u32(data.length), u32(size), u16(name.length), u16(extra.length)]);
  return {
    local: joined([u32(LOCAL), common, name, extra, data]),
    central: joined([u32(CENTRAL), u16(MADE_ON_UNIX | VERSION), common,
      u16(0), u16(0), u16(0), u16(0), u16(FILE_TYPES[kind] | entry.mode), u32(offset), name, extra]),
  };
}

/** @param {number} count @param {number} size of the central directory @param {number} offset of it */
function ending(count, size, offset) {
  const short = Math.min(count, MAX_16), end = [u32(END), u16(0), u16(0), u16(short), u16(short), u32(size), u32(offset), u16(0)];
  return count < MAX_16 ? end : [
    u32(END64), u64(44), u16(MADE_ON_UNIX | VERSION64), u16(VERSION64), u32(0), u32(0), u64(count), u64(count), u64(size), u64(offset),
    u32(LOCATOR64), u32(0), u64(offset + size), u32(1), ...end];
}

/** @param {import("./archive.js").Archive} archive @param {(share: number) => void} [progress] */
export async function zipOf(archive, progress) {
  const entries = archive.entries().filter(({ name }) => !UNSAFE.test(name)), locals = [], centrals = [];
  let offset = 0, pause = 0;
  for (const entry of entries) {
    if (performance.now() > pause) {
      progress?.(locals.length / entries.length);
      await breathe();
      pause = performance.now() + 4 * SLICE;
    }
    const { local, central } = await member(archive, entry, offset);
    locals.push(local);
    centrals.push(central);
    offset += local.length;
  }
  const directory = joined(centrals);
  return [...locals, directory, ...ending(entries.length, directory.length, offset)];
}

/** @param {import("./archive.js").Archive} archive */
export function saveZip(archive) {
  const unsafe = archive.entries().find(({ name }) => UNSAFE.test(name));
  return save(ownStem() + ".zip", () => zipOf(archive, (share) => notify(`Making the zip: ${Math.floor(100 * share)}%`)),
    unsafe && `It lacks ${shown(unsafe.name)} and any other name that leads out of its folder.`);
}
