// What the workers tell the page. Values stay in a worker; the page gets only the text and pixels that it shows.
import type { Tone } from '../src/inspect/repr-scalar.js';
import type { Range } from './scale.js';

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
  preview: Cell;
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
  pickleCount: number;
  /** Why the file could not be read past those pickles. */
  fault?: Fault;
}

export interface Fault {
  reason: string;
  remedy?: Remedy;
}

/** Another way to read the file, which the user may choose after a fault. */
export interface Remedy {
  label: string;
  options: { offset?: number; sharedMemo?: boolean };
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
  /** Whether the path starts at a list of the file's pickles, which `--select` sees only under `--slurp`. */
  needsSlurp: boolean;
  type: string;
  facts: Fact[];
  /** What could not be decoded, and why. */
  problems: string[];
  /** The names of the ways to look at it, the best first. */
  views: string[];
  offers: Offer[];
}

/** A format that the selected value can be downloaded in. */
export interface Offer {
  name: string;
  note: string;
}

export interface Download {
  file: File;
  /** What the format left out or changed. */
  notices: string[];
}

/** The top of a table's column. */
export interface Heading {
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

/** A table without its cells. Its rows are asked for as they scroll into sight. */
export interface TableFigure {
  kind: 'table';
  rowCount: number;
  /** The first column names the rows. */
  headings: Heading[];
  /** Whether a row stands for a value in the tree. */
  hasLinks: boolean;
}

/** The values that lie together along a line chart. */
export interface Point {
  x: number;
  /** NaN if none of the values is finite. */
  low: number;
  high: number;
  /** The labels of the first and the last of the values. */
  label: string;
  lastLabel: string;
}

export interface LineFigure {
  kind: 'line';
  /** What each point's `x` is. Times are milliseconds since 1970 on the wall clock, and labels lie at their rows' positions. */
  axis: 'integers' | 'numbers' | 'times' | 'labels';
  points: Point[];
}

export interface HistogramFigure {
  kind: 'histogram';
  range: Range;
  counts: number[];
}

export interface Pixels {
  width: number;
  height: number;
  /** Red, green, blue and opacity for each pixel, row by row. */
  data: Uint8ClampedArray<ArrayBuffer>;
}

export interface RasterFigure {
  kind: 'raster';
  pixels: Pixels;
  /** The size in elements, which is more than that of the pixels for a large array. */
  rows: number;
  columns: number;
  /** For a heat map: its ends, and CSS colours from the one to the other. */
  scale?: { range: Range; colours: string[] };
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
  level: 'passed' | 'doubtful' | 'dangerous';
  title: string;
  explanation: string;
  /** The worst first. */
  lines: VerdictLine[];
  /** Whether there are more lines than are listed. */
  isPartial: boolean;
}

/** A name that Python would import, or a member that is damaged or was skipped. */
export interface VerdictLine {
  name: string;
  remark: string;
  place: string;
  level: Verdict['level'] | 'skipped';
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
