/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/** The headers that tell the server a request is the picker's own, and not a packed page's. */
export const pickerHeaders = () => ({ "Sheaf-Picker": element("picker", HTMLFormElement).dataset.key ?? "" });
