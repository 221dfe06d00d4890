// The label that starts an HTML file: see docs/format-html.md.
export const LABEL_LENGTH = 56;
/** The text of the comment that ends the head. */
export const BODY_MARK = "sheaf body";

/** @param {string} text that holds the label @returns {Label | undefined} */
export function parseLabel(text) {
  const found = /sheaf ([bgpz]) ([\da-f]{8}) ([\da-f]{8}) [\da-f]{8}/.exec(text);
  return found ? { text: found[0], form: found[1], size: parseInt(found[2], 16), start: LABEL_LENGTH + parseInt(found[3], 16) } : undefined;
}

/** That of this page. */
export const ownLabel = () => parseLabel(document.doctype?.nextSibling?.nodeValue ?? "");
