// Draws a tree of links, each with a box to tick. A branch is built when it is first opened.
import { tickBox } from "./choice.js";
import { appendSome, breathe, element, SLICE } from "./dom.js";
import { patiently } from "./waiting.js";
import { say } from "./words.js";

export const ROWS_AT_ONCE = 2000;

/** The row of each node that is drawn. @type {WeakMap<TreeNode, {label: HTMLElement, open?: (open: boolean) => void}>} */
const drawn = new WeakMap();

/** Reading a title decodes its page, so the rows get theirs in turn. @type {(() => void)[]} */
const untitled = [];

/** @param {() => void} work */
export async function later(work) {
  if (untitled.push(work) > 1) return;
  await undefined; // the rows are drawn first
  for (let end = performance.now() + SLICE; untitled.length; untitled.shift()) {
    await patiently(untitled[0]).catch(console.warn); // the row keeps its name
    if (performance.now() > end) end = await breathe().then(() => performance.now() + SLICE);
  }
}

/** @param {TreeNode} node @param {boolean} withBranch */
export function treeRow(node, withBranch = true) {
  const { name, href, covers, children, inside } = node;
  const label = href ? element("a", { href, dir: "auto" }, name) : element("span", { className: "heading", dir: "auto" }, name);
  const box = covers && tickBox(node.fullName ?? name, covers), line = element("div", { className: "row" }, box ?? "", label);
  const item = element("li", {}, line), twist = element("button", { className: "twist", title: say("Inside {}", name) });
  if (node.title) {
    later(() => {
      const title = label.textContent = node.title?.() || name;
      box?.setAttribute("aria-label", say("Choose {}", title));
      twist.setAttribute("aria-label", say("Inside {}", title));
    });
  }
  drawn.set(node, { label });
  if (!withBranch || !children.length && !inside) return item;

  const list = element("ul", { hidden: true });
  /** @param {boolean} open */
  const set = (open) => {
    if (open && !list.firstChild) fillTree(list, branchOf(node));
    list.hidden = !open;
    twist.setAttribute("aria-expanded", String(open));
  };
  set(false);
  twist.onclick = () => patiently(() => set(!!list.hidden));
  if (!href) label.onclick = () => twist.click();
  drawn.set(node, { label, open: set });
  line.append(twist);
  item.append(list);
  return item;
}

/** All that is directly under a node. @param {TreeNode} node */
export function branchOf(node) {
  if (node.inside) node.children = [...node.inside(), ...node.children];
  node.inside = undefined;
  return node.children;
}

/** @param {HTMLElement} list @param {TreeNode[]} nodes */
export const fillTree = (list, nodes) => appendSome(list, nodes, (node) => treeRow(node), ROWS_AT_ONCE);

/** Nests rows that come in reading order. @param {[depth: number, node: TreeNode][]} rows */
export function nested(rows) {
  /** The lists that a row of each depth goes into. @type {TreeNode[][]} */
  const lists = [[]];
  for (const [depth, node] of rows) {
    lists.length = Math.min(depth + 1, lists.length);
    lists[lists.length - 1].push(node);
    lists.push(node.children);
  }
  return lists[0];
}

/** The nodes down to the first that shows an address, or else to its file. @param {TreeNode[]} nodes @param {string} href @returns {TreeNode[]} */
function pathTo(nodes, href) {
  for (const node of nodes) {
    const isAbove = !!node.href && href.startsWith(node.href) && /[/#?]/.test(href.charAt(node.href.length));
    if (node.href === href || node.href?.startsWith(href + "#") && !node.covers) return [node];
    const below = pathTo(isAbove ? branchOf(node) : node.children, href);
    if (below.length || isAbove) return [node, ...below];
  }
  return [];
}

/** Opens the branches down to an address, and marks its row. @param {HTMLElement} list @param {TreeNode[]} nodes @param {string} href */
export function revealInTree(list, nodes, href) {
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  /** @type {HTMLElement | undefined} */
  let label;
  for (const node of pathTo(nodes, href)) {
    const row = drawn.get(node);
    row?.open?.(true);
    label = row?.label ?? label;
  }
  label?.setAttribute("aria-current", "page");
  const show = () => label?.scrollIntoView({ block: "nearest" });
  show();
  // The rows above it may take more lines once they have their titles. Someone who is scrolling is left alone.
  later(() => list.matches(":hover") || show());
}

/** Lets the arrow keys walk the rows of a list, and open and close its branches. Space ticks. @param {HTMLElement} list @param {HTMLElement} above gets the focus past the first row */
export function walkByKeys(list, above) {
  list.onkeydown = (event) => {
    const { key } = event, targets = /** @type {HTMLElement[]} */ ([...list.querySelectorAll("a, .heading + .twist, .more button")]);
    const stops = targets.filter((stop) => stop.offsetParent), at = stops.findIndex((stop) => stop.parentElement?.matches(":focus-within"));
    const line = stops[at]?.parentElement, twist = line?.querySelector("button.twist"), isOpen = twist?.getAttribute("aria-expanded") === "true";
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "ArrowRight" && !isOpen || key === "ArrowLeft" && isOpen) /** @type {HTMLElement | null | undefined} */ (twist)?.click();
    else if (key === " " && stops[at]?.matches("a:focus")) line?.querySelector("input")?.click();
    else if (key === "ArrowLeft") stops.find((stop) => stop.parentElement === line?.closest("ul")?.previousElementSibling)?.focus();
    else if (key === "ArrowDown" || key === "ArrowRight") stops[at + 1]?.focus();
    else if (key === "ArrowUp") (stops[at - 1] ?? above).focus();
    else if (key === "Home" || key === "End") stops.at(key === "Home" ? 0 : -1)?.focus();
    else return;
    event.preventDefault();
  };
}
