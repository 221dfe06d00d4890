// The tree of folders, files and pages in the panel. A branch is built when it is first opened.
import { tickBox, whole } from "./choice.js";
import { appendSome, element, part } from "./dom.js";
import { childrenOf, hrefOf, labelOf, linkTo, ROWS_AT_ONCE } from "./listing.js";

/** Opens a row's branch. @type {WeakMap<Element, (open: boolean) => void>} */
const openers = new WeakMap();

/** @param {Folder} folder @returns {Entry[]} */
const filesUnder = (folder) => folder.files.concat(folder.folders.flatMap(filesUnder));

/** @param {HTMLInputElement} box @param {HTMLAnchorElement} link @param {(list: HTMLElement) => void} [fill] */
function row(box, link, fill) {
  const line = element("div", { className: "row" }, box, link), item = element("li", {}, line);
  if (!fill) return item;
  const list = element("ul", { hidden: true }), twist = element("button", { className: "twist", title: "Inside " + link.text });
  /** @param {boolean} open */
  const set = (open) => {
    if (open && !list.firstChild) fill(list);
    list.hidden = !open;
    twist.setAttribute("aria-expanded", String(open));
  };
  set(false);
  twist.onclick = () => set(!!list.hidden);
  openers.set(link, set);
  line.append(twist);
  item.append(list);
  return item;
}

/** @param {import("./archive.js").Archive} archive @param {HTMLElement} list @param {Folder} folder */
function fillFolder(archive, list, folder) {
  appendSome(list, childrenOf(folder), (item) => {
    const label = labelOf(item);
    if (item.kind === "listing") {
      const box = tickBox(label, () => filesUnder(item).map((entry) => whole(archive, entry)));
      return row(box, linkTo(item), (inner) => fillFolder(archive, inner, item));
    }
    /** @param {number} page */
    const pageRow = (page) => row(tickBox(`page ${page} of ${label}`, () => [[item, [page]]]), element("a", { href: hrefOf(item, page) }, "Page " + page));
    const hasPages = archive.isPaged(item) && item.pieces.length > 1;
    return row(tickBox(label, () => [whole(archive, item)]), linkTo(item),
      hasPages ? (inner) => appendSome(inner, item.pieces, pageRow, ROWS_AT_ONCE) : undefined);
  }, ROWS_AT_ONCE);
}

let currentHref = "";

/** Opens the branches down to the current document, and marks its row. */
function reveal() {
  const contents = part("contents");
  contents.querySelector("[aria-current]")?.removeAttribute("aria-current");
  let link;
  for (const { index, 0: separator } of currentHref.matchAll(/\/|(?=#page=)|$/g)) {
    const next = contents.querySelector(`a[href="${currentHref.slice(0, index) + separator}"]`);
    if (next) openers.get(link = next)?.(true);
  }
  link?.setAttribute("aria-current", "page");
  link?.scrollIntoView({ block: "nearest" });
}

/** @param {string} href of the document that is shown, or "" */
export function markInContents(href) {
  currentHref = href;
  if (!part("panel").hidden) reveal();
}

/** @param {import("./archive.js").Archive} archive */
export function startContents(archive) {
  const contents = part("contents");
  contents.addEventListener("shown", () => {
    if (!contents.firstChild) fillFolder(archive, contents.appendChild(element("ul")), archive.top);
    reveal();
  });
}
