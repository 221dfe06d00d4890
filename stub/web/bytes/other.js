// The container of another file, which may be any output of sheaf. Only a reader with nothing inside has this.
import { GROUP_BYTES, GROUP_DIGITS } from "../shared/digits.js";
import { patiently } from "../shared/waiting.js";
import { bodyStart, containerIn, labelOf } from "./body.js";
import { cached } from "./cache.js";
import { Host } from "./host.js";

/** The first release's digits for NUL, CR and ">": see "The first forms" in docs/format-html.md. @type {Record<number, number | undefined>} */
const FIRST_DIGITS = { 125: 0, 126: 13, 127: 62 };

/** @type {typeof import("../shared/digits.js").decodeGroup} */
function decodeFirstGroup(digits, at, bytes, out) {
  for (const character of digits.subarray(at, at + GROUP_DIGITS)) {
    for (let i = out, carry = FIRST_DIGITS[character] ?? character; i < out + GROUP_BYTES; i++, carry >>= 8) bytes[i] = carry += bytes[i] * 125;
  }
}

/** @param {Store} file @returns {Promise<Source>} */
async function containerOf(file) {
  const label = await patiently(() => labelOf(file));
  if (label && "pz".includes(label.form)) return containerIn(label, file, label.start, decodeFirstGroup);
  if (label) return containerIn(label, file, await patiently(() => bodyStart(file, label)));
  // Only the trailer says where the container starts, so a file that comes from its start must be waited for.
  await patiently(() => file.read(file.size, Infinity));
  return { size: file.size, fileSize: file.size, isBare: false, isAtHand: () => file.isAtHand, read: (from, to) => file.read(from, to) };
}

/** @param {File} file */
export const containerOnDisk = (file) => containerOf(cached(file.size, async (from, to) => new Uint8Array(await file.slice(from, to).arrayBuffer().catch(() => {
  throw new Error("the file has changed or gone since it was chosen: choose it again");
})), true));

/** Another origin may hide Content-Range, but never Content-Length. Asking for a range keeps the host from compressing. @param {typeof fetch} get @param {string} url */
const sizeByHead = (get, url) => get(url, { method: "HEAD", headers: { Range: "bytes=0-" }, cache: "no-store" })
  .then(({ ok, headers }) => ok ? Number(headers.get("Content-Length")) : 0, () => 0);

/** @param {typeof fetch} get @param {string} url */
export async function containerOnHost(get, url) {
  const host = new Host(get, url), answersRanges = (await host.range(0, 1))?.length === 1;
  const size = answersRanges && (host.version?.size ?? await sizeByHead(get, url));
  return containerOf(size ? host.byRanges(size) : host.whole());
}
