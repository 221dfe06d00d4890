// Makes a packed page into markup that needs nothing but blobs.
import { baseName, resolve } from "../shared/address.js";
import { LOADERS, parsePage, roleOf, swapElement } from "./references.js";
import { addImportMap, classicSource, mapCycles, moduleSource, swap } from "./blobs.js";
import { FRAMES, holdFrame } from "./frames.js";
import { setSwapped } from "./kept.js";
import { holdBack } from "./late.js";
import { isClassic, patchHandlers } from "./markup.js";

/** A drawing fills its window, as it does when it is a document of its own. */
const DRAWING_STYLE = "body{margin:0}body>svg{display:block}body>svg:not([width]){width:100%}body>svg:not([height]),body>svg[height$='%']{height:100vh}";

/** A page for a file that is none, as a frame may show. @param {Packed} file */
function wrap({ url, type, body }) {
  const page = parsePage("<!doctype html>", "text/html"), [medium] = type.split("/");
  /** @param {string} tag @param {object} properties */
  const add = (tag, properties) => Object.assign(page.body.appendChild(page.createElement(tag)), properties);
  if (typeof body === "string") add("pre", { textContent: body });
  else if (/^(image|audio|video)$/.test(medium)) add(medium === "image" ? "img" : medium, { src: url, controls: true });
  // A sandbox has no viewer for a PDF, but the reader has.
  else add("a", { href: url, target: "_top", textContent: "Open " + baseName(url) });
  return page;
}

/** @param {HTMLScriptElement} script @param {string} base */
async function prepareInline(script, base) {
  const code = script.textContent;
  if (script.getAttribute("type") === "module") script.textContent = await moduleSource(code, base);
  else if (isClassic(script)) script.textContent = await classicSource(code, base);
}

/**
 * @param {Packed} file @param {boolean} isSlow whether its files may take a while to come
 * @returns {Promise<{markup: string, refresh: string}>} refresh is the content of the page's meta element of that name
 */
export async function prepare(file, isSlow) {
  const isPage = typeof file.body === "string" && /html|svg/.test(file.type);
  const page = isPage ? parsePage(String(file.body), file.type) : wrap(file);
  const base = resolve(page.querySelector("base[href]")?.getAttribute("href") ?? "", file.url) || file.url;
  if (file.type.includes("svg")) page.head.appendChild(page.createElement("style")).append(DRAWING_STYLE);

  const refresh = page.querySelector("meta[http-equiv=refresh i]:not(noscript *)")?.getAttribute("content") ?? "";
  // The page's own policy would forbid blobs. Links other than style sheets only make the browser look ahead on the network.
  for (const element of page.querySelectorAll("meta[http-equiv=refresh i],meta[http-equiv=content-security-policy i],noscript")) element.remove();
  for (const link of page.querySelectorAll("link")) {
    if (!roleOf(link) && /icon|pre(load|fetch|connect|render)|manifest/i.test(link.rel)) link.remove();
  }
  for (const map of page.querySelectorAll("script[type=importmap]")) {
    addImportMap(map.textContent, base);
    map.remove();
  }
  page.querySelectorAll(FRAMES).forEach(holdFrame);
  holdBack(page, isSlow);
  // The search takes a while in a long page, and most have no handler.
  if (/\son[a-z]+\s*=/i.test(String(isPage && file.body))) patchHandlers(page);
  // The parser drops a line end that starts one of these, and will do so again.
  for (const { firstChild } of page.querySelectorAll("pre,textarea,listing")) {
    if (firstChild instanceof Text && firstChild.data.startsWith("\n")) firstChild.insertData(0, "\n");
  }

  /** With the shadow roots that the markup declares, which are templates until it is written. @type {ParentNode[]} */
  const roots = [page];
  for (const root of roots) for (const template of root.querySelectorAll("template")) if (template.hasAttribute("shadowrootmode")) roots.push(template.content);

  await Promise.all([
    ...roots.flatMap((root) => [...root.querySelectorAll(LOADERS)]).map((element) => swapElement(element, base, swap, setSwapped)),
    ...roots.flatMap((root) => [...root.querySelectorAll("script")]).filter((script) => script.textContent).map((script) => prepareInline(script, base)),
  ]);
  mapCycles(page);
  const doctype = page.doctype ? new XMLSerializer().serializeToString(page.doctype) : "";
  return { markup: doctype + page.documentElement.outerHTML, refresh };
}
