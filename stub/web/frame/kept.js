// An attribute that loads a file holds a blob's URL. What the page wrote is kept beside it, and is what scripts read.

/** A worker has no elements. */
export const { getAttribute, setAttribute, setAttributeNS, removeAttribute } = self.Element?.prototype ?? /** @type {Element} */ ({});

const XLINK = "http://www.w3.org/1999/xlink";

/** @param {string} attribute */
export const keeperOf = (attribute) => "data-sheaf-" + attribute.replace(":", "-");

/** @param {Element} element @param {string} attribute */
export const keptValue = (element, attribute) => getAttribute.call(element, keeperOf(attribute));

/** @param {Element} element @param {string} attribute @param {string} value */
export const keep = (element, attribute, value) => setAttribute.call(element, keeperOf(attribute), value);

/** @param {Element} element @param {string} attribute @param {string} value */
export const setReal = (element, attribute, value) =>
  attribute.startsWith("xlink:") ? setAttributeNS.call(element, XLINK, attribute, value) : setAttribute.call(element, attribute, value);

/** @param {Element} element @param {string} attribute "" for the text @param {string} value @param {string} was */
export function setSwapped(element, attribute, value, was) {
  if (!attribute) {
    element.textContent = value;
    return;
  }
  if (attribute !== "style") {
    keep(element, attribute, was);
    element.removeAttribute("integrity");
  }
  setReal(element, attribute, value);
  // A player that has found no source does not look again by itself.
  const player = element.parentNode;
  if (element.localName === "source" && element.ownerDocument === document && player instanceof HTMLMediaElement) player.load();
}
