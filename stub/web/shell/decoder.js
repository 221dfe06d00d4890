// The way to the WebAssembly decoder. Its operations are listed in stub/internal/session. Any that reads may throw Lacking.
import { bytesOf, ROOT } from "../shared/address.js";
import { patiently } from "../shared/waiting.js";
import { Cursor, pack, textOf, utf8Of } from "./wire.js";

/** @param {number} first of a group of operations, which has room for 16 */
const from = (first) => Array.from({ length: 16 }, (_, i) => first + i);
const [OPEN, BYTES, PAGE, SLICE, ENTRIES, LOOKUP] = from(0);
const [LOCATE, TYPE, MISSING, INFO, TYPE_OF_NAME, CONTENTS, LABEL, KEPT_TEXT, LOCAL] = from(16);
const [CHOOSE, COPY, FINISH, PLAN, CHECK_PAGES] = from(32);
const [SEARCH, STEP, TALLY, RESULT, FIND, COMPLETE] = from(48);
const [KEY, UNLOCK, END] = from(64);
/** The cause of the error for an encrypted source that has no key yet. */
export const LOCKED = 2;
const KINDS = /** @type {const} */ (["text", "binary", "folder", "link"]);

/** @typedef {Awaited<ReturnType<typeof openDecoder>>} Decoder */
/** @typedef {{memory: WebAssembly.Memory, _start(): void, reserve(length: number): number, serve(): void}} Exports */

/** @param {WebAssembly.Module} module @param {Source} source @returns {Promise<(...fields: (number | Bytes)[]) => Cursor>} */
async function instantiate(module, source) {
  let reply = new Uint8Array();
  /** @param {number} at @param {number} length */
  const memory = (at, length) => new Uint8Array(exports.memory.buffer, at >>> 0, length);
  /** @type {Record<string, (at: number, length: number, low: number, high: number) => number | void>} */
  const host = {
    reply: (at, length) => void (reply = memory(at, length).slice()),
    read(at, length, low, high) {
      const offset = high * 2 ** 30 + low, bytes = source.read(offset, offset + length);
      memory(at, length).set(bytes);
      return bytes.length;
    },
  };
  const exports = /** @type {Exports} */ ((await WebAssembly.instantiate(module, { host })).exports);
  exports._start();
  return (...fields) => {
    const request = pack(fields);
    memory(exports.reserve(request.length), request.length).set(request);
    try {
      exports.serve();
    } catch (error) {
      exports._start(); // a read that throws leaves the decoder's stack where it was
      throw error;
    }
    const cursor = new Cursor(reply), cause = cursor.number();
    if (cause) throw new Error(cursor.text(), { cause });
    return cursor;
  };
}

/** Where the container ends, which a signature may follow, and whether it is bare. @param {Awaited<ReturnType<typeof instantiate>>} call @param {Source} source */
const extentOf = (call, { size, isBare }) => HAS_ALL && !isBare ? [call(END, size).number(), 0] : [size, 1];

/**
 * Returns what turns a passphrase into the source's key. That takes 256 MiB, which go when it is dropped.
 * @param {WebAssembly.Module} module @param {Source} source
 */
export async function openKeyMaker(module, source) {
  const call = await instantiate(module, source);
  return (/** @type {string} */ passphrase) => patiently(() => call(KEY, ...extentOf(call, source), utf8Of(passphrase)).bytes());
}

/**
 * Opens a container. The decoder never frees memory, so work that takes much gets one of its own.
 * @param {WebAssembly.Module} module @param {Source} source
 */
export async function openDecoder(module, source) {
  const call = await instantiate(module, source);
  const [end, isBare] = await patiently(() => extentOf(call, source)), { key } = source;
  const size = key && await patiently(() => call(UNLOCK, end, isBare, key).number());
  const front = await patiently(() => size === undefined ? call(OPEN, end, isBare) : call(OPEN, size, isBare));
  const title = front.text(), partial = front.number() > 0, count = front.number(), siteURL = front.text();
  /** Those that have been asked for. The first page needs only a few. @type {Entry[]} */
  const known = Array(count);

  /** @param {number} first @param {number} end */
  function entries(first, end) {
    const c = call(ENTRIES, first, end);
    return c.rest((i) => {
      const entry = {
        index: first + i, name: c.name(), kind: KINDS[c.number()], mode: c.number(), seconds: c.number(), size: c.number(),
        target: c.name(), pieces: Array.from({ length: c.number() }, () => c.number()),
      };
      return known[first + i] ??= entry;
    });
  }

  /** @param {number} index */
  const entryAt = (index) => known[index] ?? entries(index, index + 1)[0];

  /** Reads one more than the index of an entry, or 0. @param {Cursor} c */
  function entryOrNone(c) {
    const number = c.number();
    return number ? entryAt(number - 1) : undefined;
  }

  return {
    title, partial, entryAt, isAtHand: source.isAtHand,

    allEntries: () => entries(0, count),

    /** The entry of exactly this name. @param {string} name */
    lookup: (name) => entryOrNone(call(LOOKUP, bytesOf(name))),

    /** The exact bytes of a piece. @param {Entry} entry @param {number} piece */
    bytes: (entry, piece) => call(BYTES, entry.index, piece).bytes(),

    /** @param {Entry} entry @param {number} offset @param {number} length */
    slice: (entry, offset, length) => call(SLICE, entry.index, offset, length).bytes(),

    /** A page as UTF-8, whatever it was saved as. @param {Entry} entry @param {number} piece @returns {{text: Bytes, runs: Run[]}} */
    page(entry, piece) {
      const c = call(PAGE, entry.index, piece);
      return {
        text: c.bytes(),
        runs: c.rest(() => ({ start: c.number(), flags: c.number(), color: c.number(), background: c.number(), size: c.number(), font: c.text() })),
      };
    },

    /**
     * What an address leads to, and the address to show it at. The top folder has no entry.
     * @param {string} address @returns {{exists: boolean, entry: Entry | undefined, address: string}}
     */
    locate(address) {
      const c = call(LOCATE, utf8Of(address));
      return { exists: c.number() > 0, entry: entryOrNone(c), address: c.text() };
    },

    /** @param {Entry} entry */
    type(entry) {
      const c = call(TYPE, entry.index);
      return { type: c.text(), isPage: c.number() > 0 };
    },

    /** @param {string} name */
    typeOfName: (name) => call(TYPE_OF_NAME, utf8Of(name)).text(),

    /** A page, a style sheet or a script, with the site's public address leading into the archive. @param {string} text @param {boolean} isScript */
    local: (text, isScript) => siteURL ? call(LOCAL, +isScript, utf8Of(ROOT), utf8Of(text)).text() : text,

    /** The documents in the site's own order. @returns {ContentsRow[]} */
    contents() {
      const c = call(CONTENTS);
      return c.rest(() => ({ depth: c.number(), end: c.number(), entry: entryOrNone(c), heading: c.text() }));
    },

    /** A document's title, without what all the titles share, or "". @param {Entry} entry */
    label: (entry) => call(LABEL, entry.index).text(),

    /** The text that was kept of a page of a PDF, or "". @param {Entry} entry @param {number} page */
    keptText(entry, page) {
      const c = call(KEPT_TEXT, entry.index, page);
      return c.rest(() => c.text()).join("");
    },

    /** The site's own page for what is not there. @returns {Entry | undefined} */
    missing: () => entryOrNone(call(MISSING)),

    /** The lines of `sheaf info`. @returns {[label: string, value: string][]} */
    info() {
      const c = call(INFO, source.fileSize);
      return c.rest(() => [c.text(), c.text()]);
    },

    /** Starts a search, in place of the last. @param {string} query */
    search: (query) => void call(SEARCH, utf8Of(query)),

    /** Searches one more part. */
    step() {
      const c = call(STEP);
      return { isComplete: c.number() > 0, done: c.number(), total: c.number() };
    },

    /** Sums up a search that is complete. @returns {Tally} */
    tally() {
      const c = call(TALLY);
      return { rows: c.number(), pages: c.number(), matches: c.number(), corrected: c.text(), damage: c.text() };
    },

    /** The nth best page of a row. @param {number} row @param {number} nth @returns {Hit} */
    result(row, nth) {
      const c = call(RESULT, row, nth);
      return {
        entry: entryAt(c.number()), pages: c.number(), matches: c.number(), page: c.number(),
        title: c.text(), heading: c.text(), anchor: c.text(), snippet: c.rest(() => c.text()),
      };
    },

    /** @param {string} query @param {string} text @returns {Span[]} */
    find(query, text) {
      const bytes = utf8Of(text), c = call(FIND, utf8Of(query), bytes);
      let inBytes = 0, inText = 0;
      const next = () => inText += textOf(bytes.subarray(inBytes, inBytes = c.number())).length;
      return c.rest(() => [next(), next()]);
    },

    /** @param {string} prefix @param {number} limit */
    complete(prefix, limit) {
      const c = call(COMPLETE, utf8Of(prefix), limit);
      return c.rest(() => c.text());
    },

    /** Throws what is wrong with a list of pages. @param {string} pages */
    checkPages: (pages) => void call(CHECK_PAGES, utf8Of(pages)),

    /** Chooses an entry for the clone. @param {Entry} entry @param {string} pages "" for all of it */
    choose: (entry, pages) => void call(CHOOSE, entry.index, utf8Of(pages)),

    /** Says what the clone will hold. */
    plan() {
      const c = call(PLAN, source.size);
      return {
        hasRecovery: c.number() > 0, missesPages: c.number() > 0,
        lines: c.rest(() => ({ index: c.number(), group: c.number(), phrase: c.text(), value: c.text() })),
      };
    },

    /** Takes the clone one entry further, and returns how many are left. */
    copy: () => call(COPY).number(),

    /** Returns the clone's container. */
    finish: () => call(FINISH).bytes(),
  };
}
