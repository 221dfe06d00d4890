// Puts the reader's lists in the place of the picker's plain form, and answers them from the server: see server/library.go.
import { addressOf, unescapeName } from "../shared/address.js";
import { chosen, showChoice } from "../shared/choice.js";
import { markInContents } from "../shared/contents.js";
import { notify, part, TYPING_PAUSE } from "../shared/dom.js";
import { showSection, startLists } from "../shared/lists.js";
import { focusResults, listResults } from "../shared/results.js";
import { say } from "../shared/words.js";

const CONFLICT = 409;
const plain = /** @type {HTMLFormElement} */ (part("picker")), input = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (part(id));

/** What outlasts a reload. @type {{ticks?: [string, number[]][], pages?: string, form?: string, isOpen?: boolean, href?: string}} */
const kept = JSON.parse(sessionStorage.getItem(location.pathname) ?? "{}");
const keep = (/** @type {typeof kept} */ more) => sessionStorage.setItem(location.pathname, JSON.stringify(Object.assign(kept, more)));

/** @param {string} route @param {Record<string, string | number>} fields @param {string} method */
async function ask(route, fields, method = "GET") {
  const form = new URLSearchParams(Object.entries(fields).map(([name, value]) => [name, String(value)]));
  // The key tells the server that a request is the picker's own, and not a packed page's.
  const options = { method, headers: { "Sheaf-Picker": plain.dataset.key ?? "", Accept: "application/json" } };
  const response = await (method === "GET" ? fetch(`${route}?${form}`, options) : fetch(route, { ...options, body: form }));
  if (response.status === CONFLICT) { // there is a new edition
    keep({ isOpen: part("preview").hasAttribute("open") });
    location.reload();
  }
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

/** @type {{edition: string, notice: string, entries: Entry[], rows: (ContentsRow & {index: number})[]}} */
const { edition, notice, entries, rows } = await (await ask("tree", {})).json();
const byIndex = new Map(entries.map((entry) => [entry.index, Object.assign(entry, { name: unescapeName(entry.name) })]));
const labels = new Map(rows.map(({ index, heading }) => [index, heading]));

/** @template {{index: number}} T @param {T} item */
const withEntry = (item) => ({ ...item, entry: /** @type {Entry} */ (byIndex.get(item.index)) });

/** @type {Library} */
const library = {
  entries: () => entries,
  contents: () => rows.map(withEntry),
  label: ({ index }) => labels.get(index) ?? "",
  hrefOf: ({ name }, page) => "open/" + addressOf(name) + (page ? "?page=" + page : ""),
  isPaged: ({ pieces }) => pieces.length > 0,
  forms: [...plain.querySelectorAll("option")].map(({ value, text }) => [value, text]),
  async search(q) {
    /** @type {(...range: number[]) => Promise<{tally: Tally, hits: (ListedHit & {index: number})[][]}>} */
    const results = async (row, rows, nth, pages) => (await ask("results", { edition, q, row, rows, nth, pages })).json();
    return { tally: (await results(0, 0, 0, 0)).tally, hits: async (...range) => (await results(...range)).hits.map((hits) => hits.map(withEntry)) };
  },
  async preview(ticks, pages, form) {
    const order = { edition, pages, for: form, ticks: ticks.map(([{ index }, own]) => index + (own && ":" + own)).join(" ") };
    const preview = await (await ask("preview", order, "POST")).json();
    return { ...preview, lines: preview.lines.map(withEntry), file: async () => [await (await ask("clone", order, "POST")).blob()] };
  },
};

/** Takes up the ticks that were kept, and any that were made in the plain form while the lists were on their way. */
function restoreChoice() {
  const byName = new Map(entries.map((entry) => [entry.name, entry])), early = new FormData(plain);
  const names = [...early.getAll("pick").map((pick) => unescapeName(String(pick))),
    ...early.getAll("branch").flatMap((row) => rows.slice(+row, rows[+row].end).flatMap(({ index }) => byIndex.get(index)?.name ?? []))];
  for (const entry of names.length ? entries : []) {
    if (entry.kind !== "folder" && names.some((name) => `${entry.name}/`.startsWith(name + "/"))) chosen.set(entry, new Set());
  }
  for (const [name, pages] of kept.ticks ?? []) {
    const entry = byName.get(name), left = pages.filter((page) => entry?.kind !== "text" || entry.pieces.includes(page));
    if (entry && (left.length || !pages.length)) chosen.set(entry, new Set(left));
    if (!entry || left.length < pages.length) notify(say("Ticks on pages that are no longer in the archive were dropped."));
  }
  input("pages").value = kept.pages ?? "";
  input("form").value = kept.form ?? "html";
  addEventListener("chosen", () =>
    keep({ ticks: [...chosen].map(([{ name }, pages]) => [name, [...pages]]), pages: input("pages").value, form: input("form").value, isOpen: false }));
  if (kept.isOpen) queueMicrotask(() => part("clone").click());
  showChoice();
}

let timer = 0;

function search() {
  const q = input("query").value.trim();
  clearTimeout(timer);
  history.replaceState(null, "", q ? "?" + new URLSearchParams({ q }) : "./");
  showSection(q ? "results" : "contents");
  listResults(library, q);
}

const asked = new URLSearchParams(location.search), folder = asked.get("in");
startLists(library);
restoreChoice();
plain.remove();
if (notice) notify(notice);
markInContents(folder ? library.hrefOf({ name: String.fromCharCode(...new TextEncoder().encode(folder)), kind: "listing" }) : kept.href ?? "");
if (input("query").value) search();
else showSection(folder === null ? "contents" : "files");

part("contents").onclick = ({ target }) => void (target instanceof HTMLAnchorElement && keep({ href: target.getAttribute("href") ?? "" }));
input("query").oninput = () => {
  clearTimeout(timer);
  timer = setTimeout(search, TYPING_PAUSE);
};
input("query").form?.addEventListener("submit", (event) => {
  event.preventDefault();
  search();
});
addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.isComposing || event.ctrlKey || event.metaKey || !(target instanceof Element)) return;
  if (key === "/" && !target.matches("input:not([type=checkbox])") || key === "Escape" && target.closest("#lists li")) input("query").focus();
  else if (target === input("query") && key === "ArrowDown") search();
  else return;
  if (key === "ArrowDown" && input("query").value) focusResults();
  else if (key === "ArrowDown") part("contents").querySelector("a")?.focus();
  event.preventDefault();
});
