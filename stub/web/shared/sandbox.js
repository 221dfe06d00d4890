// A packed page lives in a frame with an origin of its own. The frame inherits the file's content security policy,
// which lets it load nothing but blob: and data: URLs, and navigate nowhere else.

/** The frame's first document runs what its parent sends. Unlike a srcdoc, it can be in quirks mode. */
export const BLANK = "data:text/html,<script>onmessage=e=>{if(e.source==parent)onmessage=null,Function('ports','source',e.data)(e.ports,e.data)}</script>";

/** @param {HTMLIFrameElement} element */
export const loading = (element) => new Promise((resolve) => element.addEventListener("load", resolve, { once: true }));

/** @param {HTMLElement} parent @returns {Sandbox} */
export function newSandbox(parent) {
  const element = document.createElement("iframe");
  element.setAttribute("sandbox", "allow-scripts allow-forms allow-modals");
  element.allow = "fullscreen *; clipboard-write *";
  element.src = BLANK;
  parent.append(element);
  return { element, loaded: loading(element) };
}

/** Starts the frame's runtime in a sandbox, where it waits for a page. @param {Sandbox} sandbox @param {string} source @returns {Line} */
export function startRuntime({ element, loaded }, source) {
  // Clicks have a channel of their own. It has no listener in the frame, so no event leads a page's scripts to it.
  const talk = new MessageChannel(), clicks = new MessageChannel();
  loaded.then(() => element.contentWindow?.postMessage(source, "*", [talk.port2, clicks.port2]));
  return { element, talk: talk.port1, clicks: clicks.port1 };
}

/** Serves a runtime, and returns the way to send to it. @param {Line} line @param {Host} host @returns {(message: ToFrame) => void} */
export function connect({ talk, clicks }, host) {
  talk.onmessage = async (/** @type {MessageEvent<FromFrame>} */ { data }) => {
    if (data.kind !== "read") return host.hear(data);
    return talk.postMessage({ kind: "answer", id: data.id, file: await host.read(String(data.url), data.as) });
  };
  clicks.onmessage = ({ data }) => data ? host.clicked(String(data)) : host.lost();
  return (message) => talk.postMessage(message);
}
