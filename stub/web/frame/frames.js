// Frames within a packed page. Each is a sandbox like the page's own, and the page is its host.
import { isPacked, resolve } from "../shared/address.js";
import { BLANK, connect, loading, startRuntime } from "../shared/sandbox.js";
import { read, runtimeSource, tell, vouch } from "./link.js";
import { stores } from "./storage.js";

/** Holds a frame's real source, in place of src. */
const SOURCE = "data-sheaf-src";

/** Frames that are running. @type {WeakSet<Element>} */
const mounted = new WeakSet();

/** Keeps a frame from loading its source by itself. @param {Element} frame */
export function holdFrame(frame) {
  const source = frame.getAttribute("src");
  if (!source || /^(about|blob|data|javascript):/.test(source)) return;
  frame.setAttribute(SOURCE, source);
  frame.removeAttribute("src");
  mounted.delete(frame);
}

/** Starts a frame that was held. @param {Element} frame */
export function startFrame(frame) {
  const source = frame.getAttribute(SOURCE);
  if (source && !mounted.has(frame)) mount(/** @type {HTMLIFrameElement} */ (frame), resolve(source, document.baseURI));
}

/** @param {HTMLIFrameElement} element @param {string} url */
async function mount(element, url) {
  mounted.add(element);
  const file = isPacked(url) && await read(url, "page") || { url, type: "text/plain", body: "This page is not in the archive: " + url };
  // Put back in its place, a frame starts afresh, and adds nothing to the history.
  const { parentNode, nextSibling } = element;
  element.remove();
  element.src = BLANK;
  parentNode?.insertBefore(element, nextSibling);
  const send = connect(startRuntime({ element, loaded: loading(element) }, runtimeSource), {
    read,
    clicked: vouch,
    lost() {},
    hear(message) {
      if (message.kind === "save" || message.kind === "key") tell(message);
      if (message.kind !== "go") return;
      if (message.target === "_parent") route({ ...message, target: "" });
      else if (/^(_self)?$/.test(message.target) && isPacked(message.url)) mount(element, message.url);
      else route(message);
    },
  });
  send({ kind: "show", url: isPacked(url) ? file.url : document.baseURI, file, stores });
}

/** Sends a navigation to the frame that it names, or else up to the host. @param {FromFrame & {kind: "go"}} message */
export function route(message) {
  const frame = message.target && isPacked(message.url) &&
    [...document.querySelectorAll("iframe,frame")].find((candidate) => candidate.getAttribute("name") === message.target);
  if (frame) mount(/** @type {HTMLIFrameElement} */ (frame), message.url);
  else tell(message);
}
