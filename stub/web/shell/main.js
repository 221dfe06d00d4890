// The shell: the frame around the documents. It runs as the body of a function that boot.js calls.
import { showAbout } from "./about.js";
import { Archive } from "./archive.js";
import { startChoice, untickAll } from "./choice.js";
import { saveClone } from "./clone.js";
import { startContents } from "./contents.js";
import { LOCKED, openDecoder, openKeyMaker } from "./decoder.js";
import { breathe, causeOf, element, part } from "./dom.js";
import { findContainer } from "./htmlfile.js";
import { showPanel, startPanel } from "./panel.js";
import { startRouter } from "./router.js";
import { saveFile } from "./save.js";
import { focusSearch, startSearchBox } from "./searchbox.js";
import style from "./shell.css";
import markup from "./shell.html";
import { staged } from "./stage.js";
import { askForKey } from "./unlock.js";
import { failureView } from "./views.js";
import { keepSpare } from "./webpage.js";
import { saveZip } from "./zip.js";

// @ts-expect-error It is the parameter of that function.
const handed = /** @type {Boot} */ (boot);

const PLAIN_CLONE = "The new file will NOT be encrypted: only the command sheaf clone keeps the passphrase. Save it all the same?";

/** @param {Record<string, () => unknown>} actions by the id of a button */
function startMenu(actions) {
  const menu = /** @type {HTMLDetailsElement} */ (part("menu")), close = () => void (menu.open = false);
  for (const [id, act] of Object.entries(actions)) part(id).onclick = () => (close(), act());
  addEventListener("blur", close);
  addEventListener("pointerdown", ({ target }) => menu.contains(/** @type {Node} */ (target)) || close());
  menu.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    close();
    menu.querySelector("summary")?.focus();
  };
}

function startKeys() {
  addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey;
    if (event.key === "/" && !command && !document.activeElement?.matches("input:not([type=checkbox])")) focusSearch();
    else if (event.key === "p" && command) staged.view?.print();
    else return;
    event.preventDefault();
  });
}

async function start() {
  keepSpare(handed.spare);
  if (document.readyState === "loading") await new Promise((parsed) => addEventListener("DOMContentLoaded", parsed));
  const source = await findContainer(handed.script), open = async () => openDecoder(await handed.decoder, source);
  const archive = new Archive(await open().catch(async (error) => {
    if (error.cause !== LOCKED) throw error;
    source.key = await askForKey(await openKeyMaker(await handed.decoder, source));
    return open();
  }));
  // The sandbox gets its runtime now, if it is ready, and starts it while the first page is decoded.
  await breathe();
  part("status").remove();
  part("stage").insertAdjacentHTML("beforebegin", markup);
  part("home").textContent = archive.title;
  startPanel();
  startContents(archive);
  startSearchBox(archive.decoder, startRouter(archive));
  startChoice(archive);
  startMenu({
    "save-file": () => staged.entry && saveFile(archive, staged.entry),
    "save-zip": () => saveZip(archive),
    "choose": () => showPanel("contents"),
    "print": () => staged.view?.print(),
    "to-about": () => showAbout(archive),
    "clone": () => (!source.key || confirm(PLAIN_CLONE)) && saveClone(handed, open),
    "untick": untickAll,
  });
  startKeys();
}

// The page's own words for it, since they must be there for when no script runs.
const whenBlocked = String(part("status").dataset.blocked);

document.head.append(element("style", {}, style));
start().catch((error) => {
  document.getElementById("status")?.remove();
  const view = part("stage").appendChild(failureView(causeOf(error)));
  view.classList.add("ready");
  view.role = "alert";
}).then(() => handed.blocked).then(() => {
  part("stage").querySelector("[role=alert]")?.remove();
  document.body.prepend(element("p", { id: "blocked", role: "alert" }, whenBlocked));
});
