// The types of the stage and its sandboxes, and the messages between them.

/** The bundle of frame/main.js, which the bundler puts into the shell's. */
declare const FRAME_SOURCE: string;

interface Sandbox {
  element: HTMLIFrameElement;
  loaded: Promise<unknown>;
}

/** A sandbox whose runtime has been started, and the ports that lead to it. */
interface Line {
  element: HTMLIFrameElement;
  talk: MessagePort;
  clicks: MessagePort;
}

/** A file as a page gets it. Its address differs from the one asked for if that was a folder. */
interface Packed {
  url: string;
  type: string;
  body: string | Bytes;
}

/** How a page wants a file: a "page" is text if the file is, and for Markdown its rendering. */
type ReadAs = "bytes" | "text" | "page";

/** A document on the stage. */
interface View {
  element: HTMLElement;
  /** Follows Back or Forward within it. */
  move?(place: Place): void;
  print(): void;
}

/** What a document may ask of the shell, and tells it. */
interface Visitor {
  /** Whether the document's text is wanted, to highlight it. */
  marked: boolean;
  isCurrent(): boolean;
  go(href: string, replace: boolean): void;
  moved(href: string, data: unknown, replace: boolean): void;
  scrolled(scroll: [number, number]): void;
  ready(title: string): void;
  painted(): void;
  gathered(text: string, paint: (marks: Marks) => void): void;
  lost(): void;
}

/** Where a document is, in one entry of the history. */
interface Place {
  url: string;
  scroll?: [number, number];
  /** What the page gave to pushState. */
  data?: unknown;
}

type Stores = Record<"localStorage" | "sessionStorage" | "cookie", Map<string, string>>;

interface Showing extends Place {
  file: Packed;
  stores: Stores;
  marked?: boolean;
}

type ToFrame =
  | ({ kind: "show" } & Showing)
  | ({ kind: "move" } & Place)
  | { kind: "answer"; id: number; file: Packed | null }
  | ({ kind: "mark" } & Marks)
  | { kind: "print" };

/** The scripts of a packed page can forge any of these. */
type FromFrame =
  | { kind: "read"; id: number; url: string; as: ReadAs }
  | { kind: "go"; url: string; target: string; replace: boolean }
  | { kind: "moved"; url: string; data: unknown; replace: boolean }
  | { kind: "save"; url: string }
  | { kind: "parsed"; title: string }
  | { kind: "painted" }
  | { kind: "text"; text: string }
  | { kind: "scrolled"; scroll: [number, number] }
  | { kind: "loaded"; height: number }
  | { kind: "stored"; stores: Stores }
  | { kind: "key" };

/** Whoever holds a sandbox: the shell, or a packed page that has frames. */
interface Host {
  read(url: string, as: ReadAs): Promise<Packed | null>;
  hear(message: FromFrame): void;
  /** The user really clicked on a link to the outside. */
  clicked(url: string): void;
  /** The document is gone: it tried to navigate by itself. */
  lost(): void;
}
