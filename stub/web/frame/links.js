// Links and forms: what their addresses read as, and where they lead.
import { isPacked, resolve } from "../shared/address.js";
import { instead } from "./events.js";
import { openTab, tell } from "./link.js";
import { follow } from "./navigation.js";
import { absolute, define, here, URL_PARTS } from "./place.js";

/** @param {Element} element */
const targetOf = (element) => element.getAttribute("target") ?? document.querySelector("base[target]")?.getAttribute("target") ?? "";

/** @param {Element} link */
const urlOf = (link) => {
  const reference = link.getAttribute("href") ?? link.getAttribute("xlink:href");
  return reference === null ? "" : absolute(reference);
};

/** @param {Element} link @param {boolean} trusted @param {boolean} inNewTab */
function followLink(link, trusted, inNewTab) {
  const url = urlOf(link);
  if (url.startsWith("javascript:")) follow(url, "");
  else if (!isPacked(url) && trusted && url) openTab(url, true);
  else if (link.hasAttribute("download")) tell({ kind: "save", url });
  else follow(url, inNewTab ? "_blank" : targetOf(link));
}

/** @param {MouseEvent} event @param {boolean} trusted */
function onClick(event, trusted) {
  const link = event.composedPath().find((node) => node instanceof Element && node.matches("a[*|href],area[href]"));
  if (!(link instanceof Element) || event.button > 1) return;
  event.preventDefault();
  followLink(link, trusted, event.button > 0 || event.ctrlKey || event.metaKey || event.shiftKey);
}

/** @param {HTMLFormElement} form @param {HTMLElement | null} submitter */
function submit(form, submitter) {
  const action = submitter?.getAttribute("formaction") ?? form.getAttribute("action");
  const url = new URL(absolute(action || here.url));
  if (form.getAttribute("method")?.toLowerCase() !== "post" && url.protocol !== "javascript:") {
    url.search = String(new URLSearchParams([...new FormData(form, submitter)].map(([key, value]) => [key, String(value)])));
  }
  follow(url.href, targetOf(form));
}

/** The browser would resolve these against the real address. */
function reflectAddresses() {
  for (const { prototype } of [HTMLAnchorElement, HTMLAreaElement]) {
    for (const part of URL_PARTS) {
      define(/** @type {Element} */ (prototype), part, function () {
        const url = urlOf(this);
        return url && new URL(url)[part];
      }, function (value) {
        const url = urlOf(this);
        if (part === "href") this.setAttribute(part, value);
        else if (url) this.setAttribute("href", Object.assign(new URL(url), { [part]: value }).href);
      });
    }
    prototype.toString = function () { return urlOf(this); };
  }
  define(HTMLBaseElement.prototype, "href", function () { return resolve(this.getAttribute("href") ?? "", here.url.href); },
    function (value) { this.setAttribute("href", value); });
  define(HTMLFormElement.prototype, "action", function () { return absolute(this.getAttribute("action") || here.url); },
    function (value) { this.setAttribute("action", value); });
}

/** Call it after document.open, which drops all listeners. */
export function catchLinks() {
  reflectAddresses();
  instead("click", onClick);
  instead("auxclick", onClick);
  instead("submit", (event) => {
    const form = /** @type {HTMLFormElement} */ (event.target);
    if (form.getAttribute("method") === "dialog") return;
    event.preventDefault();
    submit(form, event.submitter);
  });
  HTMLFormElement.prototype.submit = function () { submit(this, null); };
  // A click on a link that is in no document passes no listener of the window.
  HTMLAnchorElement.prototype.click = function () {
    if (this.isConnected) HTMLElement.prototype.click.call(this);
    else followLink(this, false, false);
  };
  window.open = (url, target) => (url && follow(absolute(url), target || "_blank"), null);
}
