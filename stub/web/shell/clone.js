// Makes a file of what is ticked: an HTML file that opens itself, or a zip file. The decoder says what goes into it.
import { shown } from "../shared/address.js";
import { causeOf, inSlices } from "../shared/dom.js";
import { patiently } from "../shared/waiting.js";
import { say } from "../shared/words.js";
import { Archive } from "./archive.js";
import { newPage } from "./htmlfile.js";
import { ownName, ownStem } from "./save.js";
import { zipOf } from "./zip.js";

/** With the way to a new decoder, of the source or of another. @typedef {{boot: Boot, source: Source, open(other?: Source): Promise<import("./decoder.js").Decoder>}} Origin */

/** A word as a POSIX shell takes it. @param {string} word */
const quoted = (word) => /^[\w./][\w./-]*$/.test(word) ? word : `'${word.replace(/^-/, "./-").replaceAll("'", "'\\''")}'`;

/** @param {Bytes} bytes @returns {Source} */
const sourceOf = (bytes) => ({ size: bytes.length, fileSize: bytes.length, isBare: true, isAtHand: () => true, read: (from, to) => bytes.subarray(from, to) });

/** @param {Archive} archive @param {Origin} origin @param {Parameters<Library["preview"]>} asked @returns {Promise<Preview | undefined>} */
export async function previewClone(archive, { boot, source, open }, ...[ticks, pages, form, isWanted]) {
  const decoder = await open();
  try {
    decoder.checkPages(pages);
  } catch (error) {
    return { lines: [], notes: [], problem: causeOf(error), aboutPages: true };
  }
  for (const [entry, own] of ticks) await patiently(() => decoder.choose(entry, own || pages));
  const plan = await patiently(decoder.plan), lines = plan.lines.map((line) => ({ ...line, entry: archive.decoder.entryAt(line.index) }));
  if (plan.missesPages) return { lines, notes: [], problem: "Nothing that is ticked has these pages.", aboutPages: true };
  // Cutting a PDF takes PDFium, which only the command has.
  const uncut = lines.find(({ entry, value }) => value && archive.isPDF(entry));
  const notes = [
    source.key && "The new file will not be encrypted.",
    plan.hasRecovery && "The new file will have no recovery data. The command sheaf clone keeps it.",
    !!document.querySelector("plaintext") && "The new file will not be signed.",
    uncut && say("To cut it, run: {}", `sheaf clone ${quoted(ownName())} ${quoted(shown(uncut.entry.name))} --pages ${uncut.value} -o part.html`),
  ].flatMap((note) => note || []);
  await inSlices(() => isWanted() && decoder.copy() > 0);
  if (!isWanted()) return undefined;
  const clone = decoder.finish();
  const file = new Blob(await (form === "zip" ? zipOf(new Archive(await open(sourceOf(clone)))) : newPage(boot, decoder.title, clone)));
  return { lines, notes, name: `${ownStem()}-pages.${form}`, size: file.size, file: async () => [file] };
}
