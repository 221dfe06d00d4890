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
  /** A sandbox that was started early, because a new process takes a while. */
  spare: Sandbox;
  /** Resolves if the policy of the file's host stops something that the reader needs. */
  blocked: Promise<void>;
}

/** The bytes of a container. A read past its end comes back short. */
interface Source {
  size: number;
  /** That of the HTML file, as it was written. */
  fileSize: number;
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

/** The matches in a web page, or on one page of text. */
interface Hit {
  entry: Entry;
  page: number;
  matches: number;
  score: number;
  snippet: [before: string, match: string, after: string];
}

type Span = [start: number, end: number];

/** What to highlight, and the snippet of the match to scroll to, if that is not the first. */
interface Marking {
  query: string;
  snippet?: Hit["snippet"];
}

/** The matches in a document's text, and which is the current one. */
interface Marks {
  spans: Span[];
  nth: number;
  scroll: boolean;
}
