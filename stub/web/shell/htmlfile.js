// Makes new pages like this one: the twin of internal/wrap/htmlfile.
import template from "../../../internal/wrap/htmlpage/page.html";
import { COMMENT_GROUPS, MAX_INFLATED } from "../bytes/body.js";
import { encodeDigits, GROUP_BYTES } from "../shared/digits.js";
import { BODY_MARK } from "../shared/label.js";
import { deflate } from "./deflate.js";
import { part } from "../shared/dom.js";
import { utf8Of } from "./wire.js";

const COMMENT_BYTES = COMMENT_GROUPS * GROUP_BYTES;
const MAX_SIZE = 512 << 20;

/** Makes a page that has this one's reader. @param {Boot} boot @param {string} title @param {Bytes} container */
export async function newPage({ script, assets }, title, container) {
  if (container.length > MAX_SIZE) throw new Error(`an HTML file holds at most ${MAX_SIZE >> 20} MiB: choose less, or use sheaf clone`);
  /** @type {Record<string, string>} */
  const slots = {
    title: title.replace(/[&<>]|[^ -~]/gu, (c) => `&#${c.codePointAt(0)};`),
    assets: assets.map((text) => `<!--${text}-->`).join(""),
    sizes: String(script.dataset.sizes),
    boot: script.text,
    probe: part("probe").textContent,
  };
  const head = utf8Of(template.trim().replace(/\s+/g, " ").replace(/{{(\w+)}}/g, (_, name) => slots[name]) + `<!--${BODY_MARK}-->`);
  const gzipped = container.length <= MAX_INFLATED, body = gzipped ? (await deflate([container])).gzip : container;
  const numbers = [body.length, head.length, (await deflate([head])).crc].map((n) => n.toString(16).padStart(8, "0"));
  /** @type {BlobPart[]} */
  const parts = [`<!doctype html><!--sheaf ${gzipped ? "g" : "b"} ${numbers.join(" ")}-->`, head];
  for (let at = 0; at < body.length; at += COMMENT_BYTES) parts.push("<!--", encodeDigits(body.subarray(at, at + COMMENT_BYTES)), "-->");
  return parts;
}
