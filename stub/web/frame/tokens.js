// Reads a script just far enough to tell what each word in it is. A parser would be larger than the rest of the reader.
// Where the grammar is in doubt it reports no chain, and patch.js then leaves the place alone.

/**
 * What is known between one pair of brackets.
 * @typedef {object} Level
 * @property {"block" | "object" | "class" | "head" | "group" | "index" | "template"} kind a head follows `if`, `for` and the like
 * @property {string} before the token before its opening bracket
 * @property {number} at where that bracket is
 * @property {number} chain where the run of members and calls that is being read began, as `a` in `a.b(c).d`, or UNKNOWN
 * @property {boolean} optional whether that run has a `?.`
 * @property {number} news how many of its `new` still lack arguments
 * @property {number} questions how many `?` still lack their `:`
 * @property {boolean} classAhead whether a class still lacks its body
 * @property {boolean} inKey whether a word here names a member of an object or a class
 */

/** @typedef {"variable" | "key" | "member" | "keyword" | "literal" | "close"} Part */

export const UNKNOWN = -1;

const GAP = String.raw`\s+|(?://|<!--|^#!).*|/\*[^]*?\*/`;
// A list of numbers is one token, since search indexes are made of them.
const LITERAL = String.raw`\.?\d[\w.]*(?:,\d[\w.]*)*|"[^"\\\n]*(?:\\\r?[^][^"\\\n]*)*"|'[^'\\\n]*(?:\\\r?[^][^'\\\n]*)*'`;
const TOKEN = new RegExp(String.raw`(${GAP})|(${LITERAL})|([\w$#\\\x80-\uffff]+)|\.\.\.|\?\.(?!\d)|\?\?|=>|\+\+|--|[=!]=+|[^]`, "y");
const REGEXP = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y;
const TEMPLATE = /[^][^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;

const KEYWORDS = new Set(("await break case class const continue default delete do else export extends for function if import in " +
  "instanceof let new return switch throw typeof var void while with yield").split(" "));
const BEFORE_HEAD = /^(for|if|switch|while|with)$/;
const BEFORE_BLOCK = /^([;{}]|=>|do|else)$/;

/** @param {RegExp} pattern sticky @param {string} code @param {number} at */
export function matchAt(pattern, code, at) {
  pattern.lastIndex = at;
  return pattern.exec(code);
}

/** @param {Level["kind"]} kind @param {string} before @param {number} at @returns {Level} */
const newLevel = (kind, before, at) => ({
  kind, before, at, chain: UNKNOWN, optional: false, news: 0, questions: 0, classAhead: false, inKey: kind === "object" || kind === "class",
});

export class Scanner {
  /** The levels around the current one. @type {Level[]} */
  outer = [];
  level = newLevel("block", "", 0);
  /** The current token, and where it is. */
  text = "";
  at = 0;
  /** The token before it, and where that is. Whatever ends a statement reads as ";", and a word that is no keyword has a space before it. */
  before = ";";
  beforeAt = 0;
  /** The level that a closing bracket has just ended. */
  closed = this.level;
  /** After a value "/" divides, and a bracket goes on with the chain. */
  #afterValue = false;
  #visit;

  /** @param {(part: Part) => void} visit */
  constructor(visit) {
    this.#visit = visit;
  }

  /** @param {string} code */
  scan(code) {
    for (; this.at < code.length; this.at += this.text.length) {
      const [text, gap, literal, word] = /** @type {RegExpExecArray} */ (matchAt(TOKEN, code, this.at));
      this.text = text;
      if (gap) continue;
      this.before = literal ? this.#literal() : word ? this.#word() : this.#mark(code);
      this.beforeAt = this.at;
    }
  }

  /** Each of these takes a token, and returns what `before` is to hold. */
  #literal() {
    this.#visit("literal");
    this.level.chain = UNKNOWN;
    this.#afterValue = true;
    return '"';
  }

  #word() {
    const { text, level, before } = this, isOperator = this.#afterValue && /^(in|instanceof|of)$/.test(text);
    if (before === "." || before === "?.") return this.#name("member");
    // A field needs no semicolon.
    if (level.kind === "class" && !isOperator && (this.#afterValue || before === "}")) level.inKey = true;
    if (level.inKey) {
      level.chain = UNKNOWN;
      return this.#name("key");
    }
    if (!isOperator && !KEYWORDS.has(text)) {
      this.#startChain();
      if (text === "super") level.chain = UNKNOWN;
      return this.#name("variable");
    }
    this.#visit("keyword");
    this.#afterValue = false;
    if (text === "class") level.classAhead = true;
    if (text === "new" || text === "import") this.#startChain();
    if (text === "new") level.news++;
    return before === "for" ? before : text; // passes over the second word of "for await"
  }

  /** @param {Part} part */
  #name(part) {
    this.#visit(part);
    this.#afterValue = true;
    return " " + this.text;
  }

  #startChain() {
    if (this.before === "new") return;
    const { level } = this;
    level.chain = this.at;
    level.optional = false;
    level.news = 0;
  }

  /** @param {string} code */
  #mark(code) {
    const { text, level } = this;
    if (text === "`" || text === "}" && level.kind === "template") return this.#template(code);
    if ("([{".includes(text)) return this.#open();
    if (")]}".includes(text)) return this.#close();
    const pattern = text === "/" && !this.#afterValue && matchAt(REGEXP, code, this.at);
    if (pattern) {
      [this.text] = pattern;
      return this.#literal();
    }
    if (text === "?.") level.optional = true;
    else if (text !== ".") level.chain = UNKNOWN;
    if (text !== "++" && text !== "--") this.#afterValue = false;
    if (text === "?") level.questions++;
    if (text === ":" && level.questions) level.questions--;
    else if (text === ":" && level.kind === "block") return ";"; // it ends a label or a case
    if (text === "," && level.kind === "object" || text === ";" && level.kind === "class") level.inKey = true;
    else if (text === ":" || text === "=" || text === "...") level.inKey = false;
    return text;
  }

  /** Takes a template's text up to its end, or to the next expression in it. @param {string} code */
  #template(code) {
    if (this.text === "}") this.level = this.outer.pop() ?? this.level;
    this.text = matchAt(TEMPLATE, code, this.at)?.[0] ?? this.text;
    if (!this.text.endsWith("${")) return this.#literal();
    this.#enter("template");
    return "(";
  }

  /** @param {Level["kind"]} kind */
  #enter(kind) {
    this.outer.push(this.level);
    this.level = newLevel(kind, this.before, this.at);
    this.#afterValue = false;
  }

  #open() {
    const { text, level, before } = this, goesOn = this.#afterValue || before === "?." || before === "import";
    if (text === "{") {
      const isClass = level.classAhead && (goesOn || before === "class");
      if (isClass) level.classAhead = false;
      this.#enter(isClass ? "class" : this.#afterValue || BEFORE_BLOCK.test(before) ? "block" : "object");
    } else if (BEFORE_HEAD.test(before)) {
      this.#enter("head");
    } else {
      // After a block this starts a statement, but after a function's body it may be a call.
      if (before === "}" || level.inKey) level.chain = UNKNOWN;
      else if (!goesOn) this.#startChain();
      else if (text === "(" && level.news) level.news--;
      this.#enter(goesOn && text === "[" ? "index" : "group");
    }
    return text;
  }

  #close() {
    const { kind } = this.closed = this.level;
    this.level = this.outer.pop() ?? this.level;
    this.#visit("close");
    this.#afterValue = kind === "object" || kind === "group" || kind === "index";
    if (this.text === "}" || kind === "head") this.level.chain = UNKNOWN;
    return kind === "head" ? ";" : this.text;
  }
}
