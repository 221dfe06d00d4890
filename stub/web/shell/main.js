// The shell: the frame around the documents. It runs as the body of a function that boot.js calls.
import { ownContainer } from "../bytes/page.js";
import progressStyle from "../bytes/progress.css";
import { ROOT, withoutFragment } from "../shared/address.js";
import { startLists } from "../shared/lists.js";
import { language, say, translate } from "../shared/words.js";
import { ownLabel } from "../shared/label.js";
import { showAbout } from "./about.js";
import { Archive } from "./archive.js";
import { LOCKED, openDecoder, openKeyMaker } from "./decoder.js";
import { breathe, causeOf, element, part } from "../shared/dom.js";
import { libraryOf } from "./library.js";
import { namedArchive, openOther } from "./opener.js";
import { showPanel, startPanel } from "./panel.js";
import { startRouter } from "./router.js";
import { ownName, saveFile, setOwnName } from "./save.js";
import { focusSearch, startSearchBox } from "./searchbox.js";
import style from "./shell.css";
import markup from "./shell.html";
import { staged } from "./stage.js";
import { askForKey } from "./unlock.js";
import { failureView } from "./views.js";
import { patiently } from "../shared/waiting.js";
import { keepSpare } from "./webpage.js";
import { saveZip } from "./zip.js";

// @ts-expect-error It is the parameter of that function.
const handed = /** @type {Boot} */ (boot);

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

/** The browser downloads it by itself, so its size is no matter. @param {string | undefined} href */
function offerWholeFile(href) {
  if (!href?.startsWith("http")) return;
  const link = element("a", { href, download: ownName(), target: "_blank", rel: "noreferrer" });
  part("save-zip").after(element("button", { id: "keep" }, say("Keep this file for offline use")));
  startMenu({ keep: () => link.click() });
}

/** @param {Source} source @param {string} name of its file, if that is not this page */
async function openSource(source, name = "") {
  setOwnName(name);
  const open = async (other = source) => openDecoder(await handed.decoder, other);
  const archive = new Archive(await open().catch(async (error) => {
    if (error.cause !== LOCKED) throw error;
    source.key = await askForKey(await openKeyMaker(await handed.decoder, source));
    return open();
  }));
  return { source, open, archive };
}

async function start() {
  keepSpare(handed.spare);
  const isOther = HAS_ALL && ownLabel()?.size === 0;
  const { source, open, archive } = await (HAS_ALL && isOther ? openOther(openSource) : ownContainer(handed).then(openSource));
  // The sandbox gets its runtime now, if it is ready, and starts it while the first page is decoded.
  await breathe();
  // The first address takes the start page to look up. No later one then waits, unless it is of a book or has no extension.
  await patiently(() => archive.locate(ROOT));
  part("status").remove();
  part("stage").insertAdjacentHTML("beforebegin", markup);
  for (const own of document.querySelectorAll("body > :not(#stage)")) translate(own);
  document.documentElement.lang = language;
  part("home").textContent = archive.title;
  const library = libraryOf(archive, { boot: handed, source, open });
  startLists(library);
  startPanel();
  startSearchBox(archive.decoder, startRouter(archive, library));
  startMenu({
    "save-file": () => staged.entry && saveFile(archive, staged.entry),
    "save-zip": () => saveZip(archive),
    "choose": () => showPanel("contents"),
    "print": () => staged.view?.print(),
    "to-about": () => showAbout(archive),
  });
  offerWholeFile(HAS_ALL && isOther ? namedArchive()?.href : withoutFragment(location.href));
  startKeys();
}

// The page's own words for it, since they must be there for when no script runs.
const whenBlocked = String(part("status").dataset.blocked);

document.head.append(element("style", {}, style + progressStyle));
start().catch((error) => {
  document.getElementById("status")?.remove();
  const view = part("stage").appendChild(failureView(causeOf(error)));
  view.classList.add("ready");
  view.role = "alert";
}).then(() => handed.blocked).then(() => {
  part("stage").querySelector("[role=alert]")?.remove();
  document.body.prepend(element("p", { id: "blocked", role: "alert" }, whenBlocked));
});
