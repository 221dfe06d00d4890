// The front end that the reader and the picker share: the contents, the files and the results, and the choice that is made in them.
import { chosen, showChoice } from "./choice.js";
import { startContents } from "./contents.js";
import { part } from "./dom.js";
import { startPreview } from "./preview.js";
import { walkByKeys } from "./tree.js";
import { translate } from "./words.js";

/** @typedef {"contents" | "files" | "results"} Section */

/** @type {Section[]} */
const SECTIONS = ["contents", "files", "results"];

const MARKUP = `<div id="tabs"><button id="to-contents">Contents</button><button id="to-files">Files</button><button id="to-results" hidden>Results</button></div>
<nav id="contents" aria-label="Contents"></nav><nav id="files" aria-label="Files" hidden></nav>
<section id="results" aria-label="Results" hidden><progress id="progress" aria-label="Searching…" hidden></progress><p id="tally" class="tally" role="status"></p><ul id="hits"></ul></section>
<footer><span id="chosen" role="status"></span><button id="untick">Clear</button><button id="clone" class="primary">Download…</button></footer>`;

const OVERLAYS = `<dialog id="preview" aria-labelledby="preview-title"><h1 id="preview-title" tabindex="-1" autofocus>What the file will hold</h1>
<div class="fields"><label>Pages<input id="pages" placeholder="all" aria-describedby="pages-problem" autocomplete="off"></label><label>As<select id="form"></select></label></div>
<p id="pages-problem" role="alert"></p><div id="holds"></div>
<footer><span id="size" role="status"></span><button id="preview-close">Close</button><button id="download" class="primary">Download</button></footer></dialog>
<p id="notice" role="status"></p>`;

/** @param {Section} shown */
export function showSection(shown) {
  for (const section of SECTIONS) {
    part(section).hidden = section !== shown;
    part("to-" + section).setAttribute("aria-pressed", String(section === shown));
  }
  part("to-" + shown).hidden = false;
  part(shown).dispatchEvent(new Event("shown"));
}

/** Fills the element "lists". The search box is "query". @param {Library} library */
export function startLists(library) {
  part("lists").innerHTML = MARKUP;
  document.body.insertAdjacentHTML("beforeend", OVERLAYS);
  for (const id of ["lists", "preview"]) translate(part(id));
  for (const section of SECTIONS) part("to-" + section).onclick = () => showSection(section);
  part("untick").onclick = () => {
    chosen.clear();
    showChoice();
  };
  startContents(library);
  walkByKeys(part("hits"), part("query"));
  showChoice();
  startPreview(library);
}
