// Saves the ticked pages as a new HTML file that opens itself. The decoder adds what they need in order to show.
import { chosen } from "./choice.js";
import { inSlices, notify } from "./dom.js";
import { newPage } from "./htmlfile.js";
import { ownStem, save } from "./save.js";

/** @param {Boot} boot @param {() => Promise<import("./decoder.js").Decoder>} open */
export const saveClone = (boot, open) => save(ownStem() + "-pages.html", async () => {
  notify("Making the file…");
  const decoder = await open();
  for (const [entry, pages] of chosen) decoder.choose(entry, pages.has(0) || entry.kind !== "text" ? [] : [...pages]);
  await inSlices(() => decoder.copy() > 0);
  return newPage(boot, decoder.title, decoder.finish());
});
