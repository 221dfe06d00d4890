// The container in the body of an HTML file: the twin of internal/decode/htmlbody.
import { decodeGroup, GROUP_BYTES, GROUP_DIGITS } from "../shared/digits.js";
import { BODY_MARK, LABEL_LENGTH, parseLabel } from "../shared/label.js";
import { gunzip } from "../shared/streams.js";
import { patiently } from "../shared/waiting.js";

export const COMMENT_GROUPS = 4096, COMMENT_OPEN = 4, COMMENT_CLOSE = 3;
export const COMMENT_LENGTH = COMMENT_OPEN + COMMENT_GROUPS * GROUP_DIGITS + COMMENT_CLOSE;
export const MAX_INFLATED = 64 << 20;
const MAX_HEAD = 1 << 20, BYTE_ORDER_MARK = 3;

/** @param {string} cause */
export const damaged = (cause) => new Error("archive is damaged: " + cause);
export const cutShort = () => damaged("the HTML file is cut short");

/** Where in the body a group's digits are. @param {number} group */
const offsetOf = (group) => Math.floor(group / COMMENT_GROUPS) * COMMENT_LENGTH + COMMENT_OPEN + group % COMMENT_GROUPS * GROUP_DIGITS;

/** @param {Label} label */
export const bodyLength = ({ size }) => size && offsetOf(Math.ceil(size / GROUP_BYTES) - 1) + GROUP_DIGITS + COMMENT_CLOSE;

/** One character for each byte. @param {Store} file @param {number} from @param {number} to */
const textIn = (file, from, to) => new TextDecoder("latin1").decode(file.read(from, to));

/** @param {Store} file */
export const labelOf = (file) => parseLabel(textIn(file, 0, BYTE_ORDER_MARK + LABEL_LENGTH));

/** Where the body starts, in a file whose head an editor or a host may have changed. @param {Store} file @param {Label} label */
export function bodyStart(file, { start }) {
  const mark = `<!--${BODY_MARK}-->`;
  if (textIn(file, start - mark.length, start) === mark) return start;
  const at = textIn(file, 0, MAX_HEAD).indexOf(mark + "<!--");
  return at < 0 ? start : at + mark.length;
}

/**
 * @param {Label} label @param {Pick<Store, "read" | "isAtHand">} file @param {number} start of the body in it
 * @param {typeof decodeGroup} decode @returns {Promise<Source>}
 */
export async function containerIn(label, file, start, decode = decodeGroup) {
  const { size } = label, facts = { fileSize: label.start + bodyLength(label), isBare: true, isAtHand: () => file.isAtHand };
  /** @param {number} from @param {number} to */
  function read(from, to) {
    to = Math.min(to, size);
    if (from < 0 || from >= to) return new Uint8Array();
    const first = Math.floor(from / GROUP_BYTES), groups = Math.ceil(to / GROUP_BYTES) - first;
    const at = offsetOf(first), end = offsetOf(first + groups - 1) + GROUP_DIGITS, digits = file.read(start + at, start + end);
    if (digits.length < end - at) throw cutShort();
    const bytes = new Uint8Array(groups * GROUP_BYTES);
    for (let i = 0; i < groups; i++) decode(digits, offsetOf(first + i) - at, bytes, i * GROUP_BYTES);
    return bytes.subarray(from - first * GROUP_BYTES, to - first * GROUP_BYTES);
  }
  if (!"gz".includes(label.form)) return { ...facts, size, read };
  const inflated = await gunzip(await patiently(() => read(0, size)), MAX_INFLATED).catch(() => {
    throw damaged("the gzipped container does not inflate");
  });
  return { ...facts, size: inflated.length, read: (from, to) => inflated.subarray(from, to) };
}
