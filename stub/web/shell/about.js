// Shows what `sheaf info` prints.
import { element, part } from "../shared/dom.js";

/** @param {import("./archive.js").Archive} archive */
export function showAbout(archive) {
  part("facts").replaceChildren(...archive.decoder.info().flatMap(([label, value]) =>
    [element("dt", {}, label.replace(/:\s*$/, "")), element("dd", { dir: "auto" }, value)]));
  const dialog = /** @type {HTMLDialogElement} */ (part("about"));
  part("about-close").onclick = () => dialog.close();
  dialog.showModal();
}
