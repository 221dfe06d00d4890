// The bundler imports these as text.
declare module "*.html" {
  const text: string;
  export default text;
}
declare module "*.css" {
  const text: string;
  export default text;
}

type Bytes = Uint8Array<ArrayBuffer>;

/** What the script in the page hands to the shell. */
interface Boot {
  script: HTMLScriptElement;
  /** The text of the comments that hold the shell and the decoder. */
  assets: string[];
  decoder: Promise<WebAssembly.Module>;
  probe?: Probe;
  /** Whether the page's own download was stopped, because its host answers ranges. */
  isStopped: boolean;
  /** A sandbox that was started early, because a new process takes a while. */
  spare: Sandbox;
  /** Resolves if the policy of the file's host stops something that the reader needs. */
  blocked: Promise<void>;
}

/** Whether this is the shell that also opens other files, and plays films as they come. The bundler leaves that out of the other. */
declare const HAS_ALL: boolean;

/** What probe.js leaves for the shell. */
declare var network: { get: typeof fetch; probed?: Promise<Probe | undefined> } | undefined;

interface Probe {
  answersRanges: boolean;
  response: Response;
}

interface Label {
  text: string;
  form: string;
  /** That of the body, in bytes. */
  size: number;
  /** Where the body starts in the file as it was written. */
  start: number;
}

/** What tells one state of a host's file from another. */
interface Version {
  size?: number;
  tag?: string;
  date: string | null;
}

/** The bytes of a file. A read past its end comes back short, and one of bytes that are on their way throws Lacking. */
interface Store {
  readonly size: number;
  /** Whether no read would have to wait for a host, or for the rest of the file. */
  readonly isAtHand: boolean;
  read(from: number, to: number): Bytes;
}

/** The bytes that hold a container. They are read as those of a Store. */
interface Source {
  size: number;
  /** That of the whole file, as it was written. */
  fileSize: number;
  /** Whether the container is all of the bytes. It then opens without its trailer, which may be the last thing to come. */
  isBare: boolean;
  /** What decrypts it, once the passphrase of an encrypted one has been given. */
  key?: Bytes;
  isAtHand(): boolean;
  read(from: number, to: number): Bytes;
}

/** As in internal/decode/container. */
interface Entry {
  index: number;
  name: string;
  kind: "text" | "binary" | "folder" | "link";
  mode: number;
  seconds: number;
  size: number;
  target: string;
  /** The number of each page, or 0 for each chunk of a binary file. */
  pieces: number[];
}

interface Folder {
  kind: "listing";
  name: string;
  folders: Folder[];
  files: Entry[];
}

/** A style that lasts from a byte of a page to the next run. */
interface Run {
  start: number;
  flags: number;
  color: number;
  background: number;
  size: number;
  font: string;
}

/** A document that matches, with one of its pages. As search.Row and search.Result in internal/decode. */
interface Hit {
  entry: Entry;
  pages: number;
  matches: number;
  page: number;
  title: string;
  heading: string;
  anchor: string;
  /** Stretches of text, of which every second is a match. */
  snippet: string[];
}

interface Tally {
  rows: number;
  pages: number;
  matches: number;
  corrected: string;
  damage: string;
  /** How many documents have no text to search. */
  unsearched?: number;
}

/** As "The outline of an EPUB" in docs/format.md. */
interface Outline {
  title: string;
  chapters: { path: string; title: string; fixed?: boolean }[];
  contents: { title: string; path: string; fragment: string; depth: number }[] | null;
  members: Member[] | null;
  plain?: boolean;
}

interface Member {
  path: string;
  type: string;
  offset: number;
  length: number;
  size: number;
  deflated: boolean;
  base64?: boolean;
  rendered?: boolean;
  mask?: number[];
  masked?: number;
}

type Span = [start: number, end: number];

/** What to highlight, and the snippet whose first match is the one to scroll to. */
interface Marking {
  query: string;
  snippet: Hit["snippet"];
}

/** The matches in a document's text, and which is the current one. */
interface Marks {
  spans: Span[];
  nth: number;
  scroll: boolean;
}
