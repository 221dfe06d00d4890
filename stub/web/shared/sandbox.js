// A packed page lives in a frame with an origin of its own. The frame inherits the file's content security policy,
// which lets it load nothing but blob: and data: URLs, and navigate nowhere else.

/** Runs the runtime that the parent sends. In a worker there is neither a source nor a parent. */
export const STARTER = "onmessage=e=>{if(e.source==self.parent)onmessage=null,Function('start',e.data.source)({...e.data,port:e.ports[0]})}";

/** @param {HTMLIFrameElement} element */
const loading = (element) => new Promise((resolve) => element.addEventListener("load", resolve, { once: true }));

/** @param {HTMLElement} parent @returns {Sandbox} */
export function newSandbox(parent) {
  const element = document.createElement("iframe");
  // The origin that allow-same-origin keeps is that of a data: URL, which is the same as no other, and never the shell's.
  // Without it, the page's own frames would each get yet another, and their scripts could not reach each other.
  element.setAttribute("sandbox", "allow-scripts allow-same-origin allow-forms allow-modals");
  element.allow = "fullscreen *; clipboard-write *";
  // Unlike a srcdoc, it can be in quirks mode.
  element.src = `data:text/html,<script>${STARTER}</script>`;
  parent.append(element);
  return { element, loaded: loading(element) };
}

/** Starts the frame's runtime in a sandbox, where it waits for a page. @param {Sandbox} sandbox @param {string} source @returns {Line} */
export function startRuntime({ element, loaded }, source) {
  const { port1, port2 } = new MessageChannel(), secret = crypto.getRandomValues(new Uint32Array(4)).join();
  loaded.then(() => element.contentWindow?.postMessage({ source, secret }, "*", [port2]));
  return { element, talk: port1, secret };
}

/** Serves a runtime in place of the last, and returns the way to send to it. @param {Line} line @param {Host} host @returns {(message: ToFrame) => void} */
export function connect({ element, talk, secret }, host) {
  talk.onmessage = async (/** @type {MessageEvent<FromFrame>} */ { data }) => {
    if (data.kind !== "read") return host.hear(data);
    return talk.postMessage({ kind: "answer", id: data.id, file: await host.read(String(data.url), data.as) });
  };
  // WebKit opens a tab only in answer to a click, which a message to the window brings along and one to a port does not.
  window.onmessage = ({ source, data }) => source === element.contentWindow && data?.tab && host.openTab(String(data.tab), data.secret === secret);
  return (message) => talk.postMessage(message);
}
