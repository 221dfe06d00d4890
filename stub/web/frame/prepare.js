// Makes a packed page into markup that needs nothing but blobs.
import { isPacked, resolve } from "../shared/address.js";
import { declaredBase, LOADERS, parsePage, roleOf, swapElement } from "../shared/references.js";
import { addImportMap, classicSource, mapCycles, moduleSource, swap } from "./blobs.js";
import { setSwapped } from "./dynamic.js";
import { holdFrame } from "./frames.js";
import { patchScript } from "./patch.js";

/** A page for a file that is none, as a frame may show. @param {Packed} file */
function wrap({ url, type, body }) {
  const page = parsePage("<!doctype html>", "text/html");
  if (typeof body === "string") page.body.appendChild(page.createElement("pre")).textContent = body;
  else page.body.appendChild(page.createElement(type.startsWith("image/") ? "img" : "embed")).src = url;
  return page;
}

/** Puts in the drawings that `use` elements take from other files, since they cannot be taken from a blob. @param {Document} page @param {string} base */
async function inlineSprites(page, base) {
  const done = new Set();
  for (const use of page.querySelectorAll("use")) {
    const [, reference, fragment] = /^([^#]+)(#.*)/.exec(use.href.baseVal) ?? [];
    if (!reference || !isPacked(resolve(reference, base))) continue;
    use.href.baseVal = fragment;
    if (done.has(reference)) continue;
    done.add(reference);
    const text = await fetch(await swap(reference, base, "media")).then((response) => response.text(), () => "");
    const holder = page.body.appendChild(page.createElement("div"));
    holder.style.cssText = "position:absolute;width:0;height:0;overflow:hidden";
    holder.append(...parsePage(text, "image/svg+xml").body.children);
  }
}

/** @param {HTMLScriptElement} script @param {string} base */
async function prepareInline(script, base) {
  const type = script.getAttribute("type") ?? "", code = script.textContent;
  if (type === "module") script.textContent = await moduleSource(code, base);
  else if (/^$|(java|ecma)script/i.test(type)) script.textContent = await classicSource(code, base);
}

/**
 * @param {Packed} file @param {string} url
 * @returns {Promise<{markup: string, refresh: string}>} refresh is the content of the page's meta element of that name
 */
export async function prepare(file, url) {
  const isPage = typeof file.body === "string" && /html|svg/.test(file.type);
  const page = isPage ? parsePage(String(file.body), file.type) : wrap(file);
  const base = resolve(declaredBase(page), url) || url;
  const baseElement = page.createElement("base");
  baseElement.href = base;
  (page.head ?? page.documentElement).prepend(baseElement);
  document.head.append(baseElement.cloneNode());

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
  page.querySelectorAll("iframe,frame").forEach(holdFrame);
  for (const element of page.querySelectorAll("[onclick],[onchange],[onload],[onsubmit]")) {
    for (const attribute of element.attributes) if (attribute.name.startsWith("on")) attribute.value = patchScript(attribute.value, base);
  }
  // The parser drops a line end that starts one of these, and will do so again.
  for (const { firstChild } of page.querySelectorAll("pre,textarea,listing")) {
    if (firstChild instanceof Text && firstChild.data.startsWith("\n")) firstChild.insertData(0, "\n");
  }

  await inlineSprites(page, base);
  await Promise.all([
    ...[...page.querySelectorAll(LOADERS)].map((element) => swapElement(element, base, swap, setSwapped)),
    ...[...page.querySelectorAll("script")].filter((script) => !script.hasAttribute("src")).map((script) => prepareInline(script, base)),
  ]);
  mapCycles(page);
  const doctype = page.doctype ? new XMLSerializer().serializeToString(page.doctype) : "";
  return { markup: doctype + page.documentElement.outerHTML, refresh };
}
