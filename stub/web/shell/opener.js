// A reader with nothing inside. It opens the archive that its publisher named, or else a file that is picked or dropped on it.
import { containerOnDisk, containerOnHost } from "../bytes/other.js";
import { baseName, shown, unescapeName } from "../shared/address.js";
import { causeOf, element, part } from "../shared/dom.js";

/** The address is only ever taken from the page itself, never from its query. @returns {URL | undefined} */
export function namedArchive() {
  const named = document.getElementById("archive")?.getAttribute("content");
  return named ? new URL(named, location.href) : undefined;
}

/**
 * Resolves once a file has opened.
 * @template T @param {(source: Source, name: string) => Promise<T>} open @returns {Promise<T>}
 */
export async function openOther(open) {
  const url = namedArchive(), note = element("p", { role: "alert" });
  try {
    if (url?.protocol === "file:") note.textContent = `A page on a disk cannot open another file by itself. Choose ${nameIn(url)}.`;
    else if (url && self.network) return await open(await containerOnHost(self.network.get, url.href), nameIn(url));
  } catch (error) {
    const hint = url?.origin === location.origin ? "" : " Its host must allow this page to read it (CORS).";
    note.textContent = `Cannot open ${url}: ${causeOf(error)}.${hint}`;
  }
  return new Promise((resolve) => {
    const input = element("input", { type: "file", onchange: () => take(input.files?.[0]) });
    const form = element("form", { id: "open" }, element("h1", {}, "Open an archive"),
      element("p", {}, "Choose or drop any file that sheaf made: a program, a .sheaf file or an HTML file. It is not run, and it stays on this device."),
      element("label", {}, "File: ", input), note);
    const listening = new AbortController(), { signal } = listening;

    /** @param {File | undefined} file */
    async function take(file) {
      if (!file || !form.isConnected) return;
      form.remove();
      try {
        resolve(await open(await containerOnDisk(file), file.name));
        listening.abort();
      } catch (error) {
        note.textContent = `Cannot open ${file.name}: ${causeOf(error)}.`;
        input.value = "";
        document.body.prepend(form);
      }
    }

    addEventListener("dragover", (event) => event.preventDefault(), { signal });
    addEventListener("drop", (event) => {
      event.preventDefault();
      take(event.dataTransfer?.files[0]);
    }, { signal });
    form.style.cssText = "max-width:32rem;margin:15vh auto 0;padding:0 1rem;grid-column:1/-1";
    part("status").hidden = true;
    document.body.prepend(form);
  });
}

/** @param {URL} url */
const nameIn = (url) => shown(unescapeName(baseName(url.pathname)));
