// The two trees, each with a filter: the documents by title in the site's own order, and the files by folder.
import { baseName, folderOf, shown } from "./address.js";
import { appendSome, causeOf, element, inSlices, notify, part } from "./dom.js";
import { folded } from "./fold.js";
import { branchOf, fillTree, nested, revealInTree, treeRow, walkByKeys } from "./tree.js";
import { patiently } from "./waiting.js";
import { counted, say } from "./words.js";

const MATCHES_AT_ONCE = 200;

/** It is slow to make, and the first page has no use for it. @type {Intl.Collator | undefined} */
let collator;

/** Sorts numbers by their value. @template {{name: string}} T @param {T[]} items */
export const byName = (items) => [...items].sort((a, b) => (collator ??= new Intl.Collator(undefined, { numeric: true })).compare(a.name, b.name));

/** All the nodes of a tree, and those of each book's contents. @param {TreeNode[]} nodes @returns {TreeNode[]} */
const flattened = (nodes) => nodes.flatMap((node) => [node, ...flattened(node.entry?.kind === "binary" ? branchOf(node) : node.children)]);

/** What the filter looks in: a file's title and name, or a heading of a book. @param {TreeNode} node */
const wordsOf = ({ entry, title, name, href, covers }) => entry ? `${title?.() ?? ""} ${shown(entry.name)}` : href && !covers ? name : "";

/** @param {Library} library @param {Entry} entry @returns {TreeNode} */
function fileNode(library, entry) {
  const name = shown(baseName(entry.name));
  /** @param {number} page @returns {TreeNode} */
  const pageNode = (page) => ({
    name: say("Page {}", page), fullName: say("{} of {}", say("page {}", page), name), href: library.hrefOf(entry, page), covers: () => [[entry, page]], children: [],
  });
  const inside = library.headingsOf?.(entry) ?? (entry.pieces.length > 1 && library.isPaged(entry) ? () => entry.pieces.map(pageNode) : undefined);
  return { entry, name, href: library.hrefOf(entry), covers: () => [[entry, 0]], children: [], inside };
}

/** A tick on a folder is one on all that is in it, so only an empty one is ticked itself. @param {Library} library */
function filesOf(library) {
  /** @type {Map<string, {name: string, entry?: Entry}[]>} */
  const folders = new Map([["", []]]);
  /** Folders need no entry of their own. @param {string} name @param {Entry} [entry] */
  const inFolder = (name, entry) => {
    if (!folders.has(name)) inFolder(folderOf(name)).push({ name, entry });
    return folders.get(name) ?? folders.set(name, []).get(name) ?? [];
  };
  for (const entry of library.entries()) {
    if (entry.kind === "folder") inFolder(entry.name, entry);
    else inFolder(folderOf(entry.name)).push({ name: entry.name, entry });
  }
  /** @param {string} folder @returns {TreeNode[]} */
  function nodesOf(folder) {
    const items = byName(inFolder(folder)), files = items.flatMap(({ entry }) => entry && entry.kind !== "folder" ? fileNode(library, entry) : []);
    return [...items.filter(({ entry }) => !entry || entry.kind === "folder").map(({ name, entry }) => {
      const children = nodesOf(name);
      /** @returns {Tick[]} */
      const covers = () => entry && !children.length ? [[entry, 0]] : children.flatMap((child) => child.covers?.() ?? []);
      return { name: shown(baseName(name)) + "/", href: library.hrefOf({ name, kind: "listing" }), children, covers };
    }), ...files];
  }
  return nodesOf("");
}

/** @param {Library} library */
function documentsOf(library) {
  const rows = library.contents();
  return nested(rows.map(({ depth, end, entry, heading }, i) => {
    /** @returns {Tick[]} */
    const covers = () => rows.slice(i, end).flatMap((row) => row.entry ? [[row.entry, 0]] : []);
    if (!entry) return [depth, { name: heading, covers, children: [] }];
    let title = "";
    const own = fileNode(library, entry), { href } = own;
    const children = end > i + 1 ? [{ name: say("This page alone"), fullName: `${own.name}: ${say("This page alone")}`, href, covers: own.covers, children: [] }] : [];
    return [depth, { ...own, covers, children, title: () => title ||= library.label(entry) }];
  }));
}

let currentHref = "";

/** @param {string} href of the document that is shown, or "" */
export function markInContents(href) {
  currentHref = href;
  for (const id of ["contents", "files"]) if (part(id).offsetParent) part(id).dispatchEvent(new Event("shown"));
}

/** Fills a section of the panel when it is first shown. @param {"contents" | "files"} id @param {() => TreeNode[]} makeNodes */
function startSection(id, makeNodes) {
  const filter = element("input", { type: "search", className: "filter", placeholder: say("Filter"), ariaLabel: say("Filter"), spellcheck: false });
  const count = element("p", { className: "tally", role: "status" }), tree = element("ul"), matches = element("ul");
  /** @type {TreeNode[] | undefined} */
  let nodes;

  const reveal = () => patiently(() => {
    if (!nodes) {
      fillTree(tree, nodes = makeNodes());
      part(id).append(element("div", { className: "filtering" }, filter), count, tree, matches);
    }
    revealInTree(tree, nodes, currentHref);
  }).catch((error) => notify("The list cannot be read: " + causeOf(error)));

  async function narrow() {
    const typed = filter.value, words = folded(typed).match(/\S+/g) ?? [];
    const waiting = words.length ? await patiently(() => flattened(nodes ?? []).reverse()) : [];
    /** @type {TreeNode[]} */
    const found = [];
    await inSlices(() => {
      const node = waiting.at(-1), text = node && folded(wordsOf(node));
      waiting.pop();
      // A copy, since the tree remembers where each of its nodes is drawn.
      if (text && words.every((word) => text.includes(word))) found.push({ ...node, name: node.entry ? shown(node.entry.name) : node.name });
      return waiting.length > 0 && filter.value === typed;
    });
    if (filter.value !== typed) return;
    matches.replaceChildren();
    appendSome(matches, found, (node) => treeRow(node, false), MATCHES_AT_ONCE);
    tree.hidden = words.length > 0;
    count.textContent = tree.hidden ? counted(found.length, "match", "matches") : "";
    if (!tree.hidden) reveal();
  }

  part(id).addEventListener("shown", reveal);
  filter.oninput = narrow;
  filter.onkeydown = (event) => {
    if (event.key === "Escape" && filter.value) event.stopPropagation();
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    /** @type {HTMLElement | null} */ ((tree.hidden ? matches : tree).querySelector("a, .twist"))?.focus();
  };
  for (const list of [tree, matches]) walkByKeys(list, filter);
}

/** @param {Library} library */
export function startContents(library) {
  startSection("files", () => filesOf(library));
  startSection("contents", () => library.contents().length ? documentsOf(library) : filesOf(library));
}
