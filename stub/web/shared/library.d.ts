// What the lists are drawn from. The reader asks its decoder, and the picker asks the server.

/** Any call that returns no promise may throw Lacking, except entries and hrefOf. */
interface Library {
  entries(): Entry[];
  contents(): ContentsRow[];
  /** A document's title, or "". */
  label(entry: Entry): string;
  hrefOf(item: Pick<Entry | Folder, "name" | "kind">, page?: number): string;
  isPaged(entry: Entry): boolean;
  /** The way to a book's own contents. */
  headingsOf?(entry: Entry): (() => TreeNode[]) | undefined;
  /** Gives nothing if goesOn, which hears of the share that is done, has said no. */
  search(query: string, goesOn: (share: number) => boolean): Promise<Found | undefined>;
  /** What a download can be, as the value and the label of each. */
  forms: string[][];
  /** Each tick is an entry with its own pages, or "". Gives nothing if it is no longer wanted. */
  preview(ticks: [Entry, string][], pages: string, form: string, isWanted: () => boolean): Promise<Preview | undefined>;
}

/** A tick on it covers the rows up to its end, as package choice has it. */
interface ContentsRow {
  depth: number;
  end: number;
  entry?: Entry;
  heading: string;
}

/** A file and one of its pages, or 0 for all of it. */
type Tick = [Entry, number];

/** A row of a tree. */
interface TreeNode {
  name: string;
  /** The name with that of its file, if it is not a file itself. */
  fullName?: string;
  /** What to show in place of the name, or "". It is slow to read. */
  title?: () => string;
  entry?: Entry;
  href?: string;
  /** What its box ticks. */
  covers?: () => Tick[];
  children: TreeNode[];
  /** Makes the nodes within a file: its pages, or a book's contents. */
  inside?: () => TreeNode[];
}

interface Found {
  tally: Tally;
  /** For each of some rows, some of its pages from the nth best on. */
  hits(row: number, rows: number, nth: number, pages: number): Promise<ListedHit[][]>;
}

/** Its page is 0 unless that can be chosen by itself. */
interface ListedHit extends Omit<Hit, "heading" | "anchor"> {
  section: string;
  href: string;
}

/** As in server/preview.go. */
interface Preview {
  lines: { entry: Entry; group: number; phrase: string; value: string }[];
  notes: string[];
  problem?: string;
  aboutPages?: boolean;
  name?: string;
  size?: number;
  file?(): Promise<BlobPart[]>;
}
