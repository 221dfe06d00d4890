// The panel's two trees, each with a filter: the documents by title in the site's own order, and the files by folder.
import { shown } from "../shared/address.js";
import { whole } from "./choice.js";
import { appendSome, counted, element, inSlices, notify, causeOf, part } from "./dom.js";
import { childrenOf, hrefOf, labelOf } from "./listing.js";
import { folded } from "./fold.js";
import { branchOf, fillTree, nested, revealInTree, treeRow, walkByKeys } from "./tree.js";

const MATCHES_AT_ONCE = 200;

/** @typedef {import("./archive.js").Archive} Archive */

/** All the nodes of a tree, and those of each book's contents. @param {TreeNode[]} nodes @returns {TreeNode[]} */
const flattened = (nodes) => nodes.flatMap((node) => [node, ...flattened(node.entry?.kind === "binary" ? branchOf(node) : node.children)]);

/** What the filter looks in: a file's title and name, or a heading of a book. @param {TreeNode} node */
const wordsOf = ({ entry, title, name, href, pages }) => entry ? `${title?.() ?? ""} ${shown(entry.name)}` : href && !pages ? name : "";

/** A folder or a heading, whose box ticks all that is under it. @param {string} name @param {TreeNode[]} children @returns {TreeNode} */
const groupNode = (name, children) => ({ name, children, pages: () => flattened(children).flatMap((node) => node.entry && node.pages?.() || []) });

/** @param {Archive} archive @param {Entry} entry @returns {TreeNode} */
function fileNode(archive, entry) {
  const name = labelOf(entry);
  /** @param {number} page @returns {TreeNode} */
  const pageNode = (page) => ({ name: "Page " + page, fullName: `page ${page} of ${name}`, href: hrefOf(entry, page), pages: () => [[entry, [page]]], children: [] });
  const inside = archive.isEPUB(entry) ? () => archive.bookOf(entry)?.contents() ?? []
    : entry.pieces.length > 1 && archive.isPaged(entry) ? () => entry.pieces.map(pageNode) : undefined;
  return { entry, name, href: hrefOf(entry), pages: () => [whole(archive, entry)], children: [], inside };
}

/** @param {Archive} archive @param {Folder} folder @returns {TreeNode[]} */
const filesOf = (archive, folder) => childrenOf(folder).map((item) =>
  item.kind === "listing" ? { ...groupNode(labelOf(item), filesOf(archive, item)), href: hrefOf(item) } : fileNode(archive, item));

/** @param {Archive} archive */
function documentsOf(archive) {
  /** @param {Entry} entry @returns {TreeNode} */
  const documentNode = (entry) => {
    let title;
    return { ...fileNode(archive, entry), title: () => title ??= archive.bookOf(entry)?.title || archive.decoder.label(entry) };
  };
  try {
    return nested(archive.decoder.contents().map(({ depth, entry, heading }) => [depth, entry ? documentNode(entry) : groupNode(heading, [])]));
  } catch (error) {
    notify("The contents cannot be read: " + causeOf(error));
    return [];
  }
}

let currentHref = "";

/** @param {string} href of the document that is shown, or "" */
export function markInContents(href) {
  currentHref = href;
  for (const id of ["contents", "files"]) if (part(id).offsetParent) part(id).dispatchEvent(new Event("shown"));
}

/** Fills a section of the panel when it is first shown. @param {"contents" | "files"} id @param {() => TreeNode[]} makeNodes */
function startSection(id, makeNodes) {
  const filter = element("input", { type: "search", className: "filter", placeholder: "Filter", ariaLabel: "Filter the " + id, spellcheck: false });
  const count = element("p", { className: "tally", role: "status" }), tree = element("ul"), matches = element("ul");
  /** @type {TreeNode[] | undefined} */
  let nodes;

  function reveal() {
    if (!nodes) {
      part(id).append(element("div", { className: "filtering" }, filter), count, tree, matches);
      fillTree(tree, nodes = makeNodes());
    }
    revealInTree(tree, nodes, currentHref);
  }

  async function narrow() {
    const typed = filter.value, words = folded(typed).match(/\S+/g) ?? [];
    const waiting = words.length ? flattened(nodes ?? []).reverse() : [];
    /** @type {TreeNode[]} */
    const found = [];
    await inSlices(() => {
      const node = waiting.pop(), text = node && folded(wordsOf(node));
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

/** @param {Archive} archive */
export function startContents(archive) {
  const files = () => filesOf(archive, archive.folder(""));
  startSection("files", files);
  startSection("contents", () => {
    const documents = documentsOf(archive);
    return documents.length ? documents : files();
  });
}
