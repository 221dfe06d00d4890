// The search box, which searches as one types, and completes the last word from the archive's dictionary.
import { element, part, TYPING_PAUSE } from "../shared/dom.js";
import { focusResults } from "../shared/results.js";
import { folded } from "../shared/fold.js";

const COMPLETIONS = 8;
const WORDS_KEPT = 500;

export const searchBox = () => /** @type {HTMLInputElement} */ (part("query"));

export function focusSearch() {
  searchBox().focus();
  searchBox().select();
}

/** The last words that the decoder gave, and the prefix that they are all the words of. */
let known = { prefix: "", words: /** @type {string[]} */ ([]) };

/** Reading the dictionaries takes a while, so most keys only narrow what was read. @param {import("./decoder.js").Decoder} decoder @param {string} word */
function completionsOf(decoder, word) {
  const prefix = folded(word);
  if (known.prefix && prefix.startsWith(known.prefix)) return known.words.filter((whole) => folded(whole).startsWith(prefix) && folded(whole) !== prefix);
  const words = decoder.complete(word, WORDS_KEPT);
  known = { prefix: words.length < WORDS_KEPT ? prefix : "", words };
  return words;
}

/** @param {import("./decoder.js").Decoder} decoder @param {(query: string) => void} search */
export function startSearchBox(decoder, search) {
  const box = searchBox(), list = part("completions");
  let typed = "", active = -1, timer = 0;

  /** @param {string[]} queries */
  function offer(queries) {
    list.replaceChildren(...queries.map((query, i) => element("li", { id: "completion-" + i, role: "option", onclick: () => submit(query) }, query)));
    box.setAttribute("aria-expanded", String(queries.length > 0));
    box.removeAttribute("aria-activedescendant");
    active = -1;
  }

  /** @param {string} query */
  function submit(query) {
    clearTimeout(timer);
    timer = 0;
    offer([]);
    search(query.trim());
  }

  function typedMore() {
    timer = 0;
    search(box.value.trim());
    const [word] = /[\p{L}\p{N}\p{M}]{2,}$/u.exec(typed = box.value) ?? [];
    try {
      offer(word && document.activeElement === box ? completionsOf(decoder, word).slice(0, COMPLETIONS).map((whole) => typed.slice(0, -word.length) + whole) : []);
    } catch {
      offer([]); // the search will name the damage
    }
  }

  /** Moves among what was typed and its completions. @param {number} by */
  function move(by) {
    const options = [...list.children];
    active = Math.max(active + by, -1);
    options.forEach((option, i) => option.setAttribute("aria-selected", String(i === active)));
    box.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    box.value = options[active]?.textContent ?? typed;
  }

  function toResults() {
    if (active >= 0) box.value = typed;
    if (timer || !part("results").offsetParent) submit(box.value);
    offer([]);
    focusResults();
  }

  box.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(typedMore, TYPING_PAUSE);
  };
  box.onblur = () => offer([]);
  // Keeps the focus in the box, or the list would be gone before the click.
  list.onmousedown = (event) => event.preventDefault();
  box.onkeydown = (event) => {
    const { key } = event, offered = list.children.length > 0;
    if (event.isComposing) return;
    if (key === "Enter") submit(box.value);
    else if (key === "Escape" && offered) offer([]);
    else if (key === "ArrowDown" && active + 1 === list.children.length) toResults();
    else if (key === "ArrowDown" || key === "ArrowUp" && offered) move(key === "ArrowDown" ? 1 : -1);
    else return;
    event.preventDefault();
  };
}
