// What the workers tell the page. Values stay in a worker; the page gets only the text and pixels that it shows.

/** The colour of a piece of text. */
export type Tone = 'string' | 'number' | 'constant' | 'name' | 'muted';

/** One line of the tree. */
export interface TreeRow {
  depth: number;
  /** Its place among its siblings, from 0, and how many they are. */
  position: number;
  siblings: number;
  label: string;
  /** Whether the label is ours, such as a position in a list, rather than a name from the file. */
  isOurLabel: boolean;
  type: string;
  size: string;
  preview: string;
  tone: Tone;
  state: 'leaf' | 'open' | 'closed';
  /** For a value that the tree shows somewhere else. */
  link?: { kind: 'shared' | 'cycle'; path: string };
}

/** Where the tree stands after a move. */
export interface TreeState {
  rowCount: number;
  row: number;
}

export interface Opened {
  tree: TreeState;
  /** Why the tree has only the file's first pickle, if what follows that can't be read. */
  fault?: string;
}

export interface SearchResult {
  count: number;
  /** Whether the search stopped at a limit, so that there may be more. */
  isPartial: boolean;
}

/** A label and its value, such as `['Minimum', '0.5']`. */
export type Fact = [label: string, value: string];

/** What there is to say about the selected value. */
export interface Detail {
  path: string;
  type: string;
  facts: Fact[];
  /** The names of the ways to look at it, the best first. */
  views: string[];
  formats: Format[];
}

export type Format = 'json' | 'csv';

export interface Column {
  title: string;
  note?: string;
  /** In characters. */
  width: number;
  /** A `'wide'` column takes the room that is left, and `width` is the least that it takes. */
  layout: 'text' | 'numeric' | 'wide';
}

export interface Cell {
  text: string;
  tone?: Tone;
}

/** A table's outline. Its rows are asked for as they scroll into sight. */
export interface TableFigure {
  kind: 'table';
  rowCount: number;
  /** The first column names the rows. */
  columns: Column[];
  /** Whether a row stands for a value in the tree. */
  hasLinks: boolean;
}

/** For each run of `step` values, the lowest and the highest; NaN where a run has no finite value. */
export interface LineFigure {
  kind: 'line';
  length: number;
  step: number;
  lows: number[];
  highs: number[];
}

export interface HistogramFigure {
  kind: 'histogram';
  low: number;
  high: number;
  counts: number[];
}

export interface RasterFigure {
  kind: 'raster';
  pixels: ImageData;
  /** The size in elements, which is more than that of the pixels for a large array. */
  rows: number;
  columns: number;
  /** For a heat map: its ends, and CSS colours from the one to the other. */
  scale?: { low: number; high: number; colours: string[] };
}

export interface TextFigure {
  kind: 'text';
  text: string;
  note?: string;
}

export type Figure = TableFigure | LineFigure | HistogramFigure | RasterFigure | TextFigure;

/** One of several parts in which a view comes: the slices of an array, or the columns of a wide table. */
export interface Pager {
  name: string;
  count: number;
  caption: string;
}

export interface Drawing {
  figure: Figure;
  pagers: Pager[];
}

export interface Verdict {
  level: 'data' | 'known' | 'code' | 'dangerous' | 'damaged';
  title: string;
  explanation: string;
  findings: { name: string; use: string; place: string; level: 'known' | 'code' | 'dangerous' }[];
  /** Whether there are more findings than are listed. */
  isPartial: boolean;
}

export interface Listing {
  lineCount: number;
  /** The line to start at: that of the damage, if there is any. */
  start: number;
}

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

export type Reply = { id: number; result: unknown } | { id: number; error: string } | { progress: number };
