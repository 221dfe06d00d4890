// Bytes as base-125 digits, 47 to 54: the twin of internal/wrap/htmlfile/digits.go.
export const GROUP_BYTES = 47;
export const GROUP_DIGITS = 54;
const BASE = 125;
/** How many digits have been split off once so many bytes of a group have been taken in. */
const digitsAfter = Uint8Array.from({ length: GROUP_BYTES + 1 },
  (_, taken) => taken === GROUP_BYTES ? GROUP_DIGITS : Math.max(Math.floor(taken * GROUP_DIGITS / GROUP_BYTES) - 2, 0));

/** Turns a digit into its character, and back. */
const swap = Uint8Array.from({ length: 128 }, (_, c) => c);
const FIRST_TRADED = 122;
// The characters are "#", "-", ">", NUL, LF and CR.
[35, 45, 62, 0, 10, 13].forEach((code, i) => {
  swap[code] = FIRST_TRADED + i;
  swap[FIRST_TRADED + i] = code;
});

/** Two hyphens are taken out of their group, which then starts with the mark and the digit of their position. */
const HYPHEN = 45, ESCAPE_MARK = 120;

/** @param {Bytes} group */
function escapeHyphens(group) {
  for (let at; (at = group.findIndex((c, i) => c === HYPHEN && group[i + 1] === HYPHEN)) >= 0;) {
    group.copyWithin(2, 0, at).set([ESCAPE_MARK, swap[at]]);
  }
}

/** @param {Bytes} group */
function restoreHyphens(group) {
  // Damage could make a group that is never done.
  for (let left = GROUP_DIGITS / 2; group[0] === ESCAPE_MARK && left--;) {
    const at = swap[group[1]];
    group.copyWithin(0, 2, at + 2).fill(HYPHEN, at, at + 2);
  }
}

/**
 * Returns bytes from..to of those that text spells. Damage gives wrong bytes, for a checksum to find.
 * @param {string} text @param {number} from @param {number} to
 */
export function decodeDigits(text, from, to) {
  const first = Math.floor(from / GROUP_BYTES), groups = Math.ceil(to / GROUP_BYTES) - first;
  const digits = new TextEncoder().encode(text.slice(first * GROUP_DIGITS, (first + groups) * GROUP_DIGITS));
  const bytes = new Uint8Array(groups * GROUP_BYTES);
  for (let group = 0; group < groups; group++) decodeGroup(digits, group * GROUP_DIGITS, bytes, group * GROUP_BYTES);
  return bytes.subarray(from - first * GROUP_BYTES, to - first * GROUP_BYTES);
}

/**
 * A function of its own, so that it is compiled early.
 * @param {Bytes} digits @param {number} at @param {Bytes} bytes @param {number} out
 */
export function decodeGroup(digits, at, bytes, out) {
  if (digits[at] === ESCAPE_MARK) restoreHyphens(digits.subarray(at, at + GROUP_DIGITS));
  for (let i = GROUP_BYTES - 1, number = 0, end = at + GROUP_DIGITS; i >= 0; i--, number >>= 8) {
    while (at < end - digitsAfter[i]) number = number * BASE + swap[digits[at++]] | 0;
    bytes[out + i] = number;
  }
}

/** Spells bytes, padded with zeros to a whole group. @param {Bytes} bytes */
export function encodeDigits(bytes) {
  const groups = Math.ceil(bytes.length / GROUP_BYTES), digits = new Uint8Array(groups * GROUP_DIGITS);
  for (let group = 0; group < groups; group++) {
    for (let i = 0, d = 0, number = 0; i < GROUP_BYTES; i++) {
      number = number << 8 | (bytes[group * GROUP_BYTES + i] ?? 0);
      for (; d < digitsAfter[i + 1]; number = number / BASE | 0) digits[(group + 1) * GROUP_DIGITS - ++d] = swap[number % BASE];
    }
    escapeHyphens(digits.subarray(group * GROUP_DIGITS, (group + 1) * GROUP_DIGITS));
  }
  return digits;
}
