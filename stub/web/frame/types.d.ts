// The types that the runtime shares between a page, its frames and its workers.

/** What the bundle is called with. */
interface Start {
  /** The bundle itself, for frames and workers. */
  source: string;
  /** To the shell from the top page, or to its page from a worker. */
  port?: MessagePort;
  secret?: string;
  nested?: {
    family: Family;
    key: string;
    url: string;
    file: Promise<Packed>;
    /** Has the page around the frame put another document there. */
    leave(url: string, manner: Manner): void;
  };
  worker?: WorkerStart;
}

interface WorkerStart {
  url: string;
  /** The script, if the page made it. */
  code?: string;
  isModule: boolean;
  name?: string;
  /** The files that the workers before this one lacked. */
  needs: [url: string, role: "script" | "media"][];
  /** How many of their messages the page has had, which this one leaves out. */
  heard: number;
}

/** What a page and all its frames have in common. */
interface Family {
  tell(message: FromFrame): void;
  openTab(url: string, clicked: boolean): void;
  read(url: string, as: ReadAs): Promise<Packed | null>;
  top: Window;
  /** Each real window, document and location, with where it believes it is. A location has no owner. */
  known: WeakMap<object, { place: Whereabouts; owner?: Window | Document }>;
  frames: Record<string, string>;
  stores: Stores;
}

/** How a window goes to a URL: by a link, or by the method of `location` that has the name. */
type Manner = "follow" | "assign" | "replace" | "reload";

/** Where a window believes it is, and the ways to move it. */
interface Whereabouts {
  url: URL;
  go(url: string, manner: Manner): void;
  remember?(replace: boolean): void;
  restoreFrames?(): void;
}

/** What stands in for `import` in one script. */
interface Importer {
  (specifier: unknown, options?: unknown): Promise<unknown>;
  meta: object;
}
