// Finds the container in this page, and makes new pages like it: the twin of internal/wrap/htmlfile.
import template from "../../../internal/wrap/htmlpage/page.html";
import { decodeDigits, encodeDigits, GROUP_BYTES, GROUP_DIGITS } from "../shared/digits.js";
import { gunzip, joined } from "../shared/streams.js";
import { deflate } from "./deflate.js";
import { utf8Of } from "./wire.js";

const COMMENT_BYTES = 4096 * GROUP_BYTES;
const MAX_SIZE = 512 << 20;
const MAX_INFLATED = 64 << 20;
const BODY_MARK = "sheaf body";
const LABEL_LENGTH = 56;
const LABEL = /^sheaf ([bg]) ([\da-f]{8}) ([\da-f]{8}) [\da-f]{8}$/;

/** @param {string} cause */
const damaged = (cause) => new Error("archive is damaged: " + cause);

/** Call it once the page is parsed. @param {Element} script that the comments follow @returns {Promise<Source>} */
export async function findContainer(script) {
  const [, form, hex, headHex] = LABEL.exec(document.doctype?.nextSibling?.nodeValue ?? "") ?? [];
  if (!form) throw damaged("the label of the HTML file is unreadable");
  const size = parseInt(hex, 16);
  let fileSize = LABEL_LENGTH + parseInt(headHex, 16);
  /** @type {string[]} */
  const comments = [];
  // A host may have put something of its own before the body.
  let mark = script.nextSibling;
  while (mark && mark.nodeValue !== BODY_MARK) mark = mark.nextSibling;
  for (let node = mark?.nextSibling, left = size; left > 0; node = node.nextSibling, left -= COMMENT_BYTES) {
    const digits = Math.ceil(Math.min(left, COMMENT_BYTES) / GROUP_BYTES) * GROUP_DIGITS;
    if (!(node instanceof Comment) || node.length < digits) {
      throw damaged(node?.nextSibling ? "a comment of the HTML file is broken" : "the HTML file is cut short");
    }
    comments.push(node.data);
    fileSize += digits + "<!---->".length;
  }
  /** @param {number} from @param {number} to */
  const read = (from, to) => {
    const parts = [];
    for (to = Math.min(to, size); from >= 0 && from < to;) {
      const i = Math.floor(from / COMMENT_BYTES), start = i * COMMENT_BYTES, end = Math.min(to, start + COMMENT_BYTES);
      parts.push(decodeDigits(comments[i], from - start, end - start));
      from = end;
    }
    return joined(parts);
  };
  if (form === "b") return { size, fileSize, read };
  const inflated = await gunzip(read(0, size), MAX_INFLATED).catch(() => {
    throw damaged("the gzipped container does not inflate");
  });
  return { size: inflated.length, fileSize, read: (from, to) => inflated.subarray(from, to) };
}

/** Makes a page that has this one's reader. @param {Boot} boot @param {string} title @param {Bytes} container */
export async function newPage({ script, assets }, title, container) {
  if (container.length > MAX_SIZE) throw new Error(`an HTML file holds at most ${MAX_SIZE >> 20} MiB: choose less, or use sheaf clone`);
  /** @type {Record<string, string>} */
  const slots = {
    title: title.replace(/[&<>]|[^ -~]/gu, (c) => `&#${c.codePointAt(0)};`),
    assets: assets.map((text) => `<!--${text}-->`).join(""),
    sizes: String(script.dataset.sizes),
    boot: script.text,
  };
  const head = utf8Of(template.trim().replace(/\s+/g, " ").replace(/{{(\w+)}}/g, (_, name) => slots[name]) + `<!--${BODY_MARK}-->`);
  const gzipped = container.length <= MAX_INFLATED, body = gzipped ? (await deflate([container])).gzip : container;
  const numbers = [body.length, head.length, (await deflate([head])).crc].map((n) => n.toString(16).padStart(8, "0"));
  /** @type {BlobPart[]} */
  const parts = [`<!doctype html><!--sheaf ${gzipped ? "g" : "b"} ${numbers.join(" ")}-->`, head];
  for (let at = 0; at < body.length; at += COMMENT_BYTES) parts.push("<!--", encodeDigits(body.subarray(at, at + COMMENT_BYTES)), "-->");
  return parts;
}
