// The types of the stage and its sandboxes, and the messages between them.

/** The bundle of frame/main.js, which the bundler puts into the shell's. */
declare const FRAME_SOURCE: string;

interface Sandbox {
  element: HTMLIFrameElement;
  loaded: Promise<unknown>;
}

/** A sandbox whose runtime has been started, and the port that leads to it. */
interface Line {
  element: HTMLIFrameElement;
  talk: MessagePort;
  /** Comes with the report of a real click. The runtime has it before any packed script runs, and shows it to none. */
  secret: string;
}

/** A file as a page gets it. Its address differs from the one asked for if that was a folder. */
interface Packed {
  url: string;
  type: string;
  body: string | Bytes;
  /** In place of a body, if a part of a film was asked for. */
  reel?: Reel | null;
}

/** How a page wants a file: a "page" is text if the file is, and for Markdown its rendering. */
type ReadAs = "bytes" | "text" | "page" | ReelRequest;

/** A document on the stage. */
interface View {
  element: HTMLElement;
  /** Follows Back or Forward within it. */
  move?(place: Place): void;
  print(): void;
}

/** What a document may ask of the shell, and tells it. */
interface Visitor {
  /** The passage to show, if the document's text is wanted to highlight it. */
  marked?: Hit["snippet"];
  isCurrent(): boolean;
  go(href: string, replace: boolean): void;
  /** The document has taken another address, or one of its frames has. */
  moved(place: Place, replace: boolean): void;
  /** Goes Back or Forward by some entries, or with 0 shows the document afresh. */
  traverse(by: number): void;
  scrolled(scroll: [number, number]): void;
  ready(title: string): void;
  titled(title: string): void;
  painted(): void;
  /** It is on the screen with its styles. */
  drawn(): void;
  gathered(text: string, paint: (marks: Marks) => void): void;
  lost(): void;
}

/** Where a document is, in one entry of the history. */
interface Place {
  url: string;
  scroll?: [number, number];
  /** What the page gave to pushState. */
  data?: unknown;
  /** The URL of each frame that has left its first page, by the frame's key. */
  frames?: Record<string, string>;
  /** The URL of the page whose script gave the entry its address, which may be no file's. */
  madeBy?: string;
}

type Stores = Record<"localStorage" | "sessionStorage" | "cookie", Map<string, string>>;

interface Showing extends Place {
  file: Packed;
  stores: Stores;
  marked?: Hit["snippet"];
  /** Whether the archive's bytes may have to be waited for. */
  isSlow: boolean;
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
  | { kind: "go"; url: string; replace: boolean }
  | ({ kind: "moved"; replace: boolean } & Place)
  | { kind: "traverse"; by: number }
  | { kind: "save"; url: string }
  | { kind: "parsed" | "titled"; title: string }
  | { kind: "painted" | "drawn" }
  | { kind: "text"; text: string }
  | { kind: "scrolled"; scroll: [number, number] }
  | { kind: "loaded"; height: number }
  | { kind: "stored"; stores: Stores }
  | { kind: "key" | "hidden" }
  // The document is gone: it tried to navigate by itself.
  | { kind: "lost" }
  // A worker sends these to its page.
  | { kind: "running" }
  | { kind: "lacking"; needs: WorkerStart["needs"] };

/** The shell, as the holder of a sandbox. */
interface Host {
  read(url: string, as: ReadAs): Promise<Packed | null>;
  hear(message: FromFrame): void;
  /** Whether the user really clicked is the one thing that a page cannot forge. */
  openTab(url: string, clicked: boolean): void;
}
