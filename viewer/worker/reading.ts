// The worker's side of the tree and of the pane beside it.
import type { Cell, Detail, Drawing, Format, Opened, SearchResult, TreeRow, TreeState } from '../protocol.js';
import { typeName } from './describe.js';
import { fileOf } from './download.js';
import { Graph, type Place, pathOf } from './graph.js';
import { load } from './load.js';
import { Outline } from './outline.js';
import { search as findMatches } from './search.js';
import { type Subject, subjectAt } from './subject.js';
import type { Shown } from './view.js';

// A worker opens one file in its life.
let fileName: string;
let graph: Graph;
let outline: Outline;
let selected: Place;
/** What the pane shows, which may be a step behind the selection. */
let described: { place: Place; subject: Subject };
let lastAsked: Place | undefined;
let shown: Shown;
let matches: Place[] = [];
let searches = 0;

export async function open(file: File): Promise<Opened> {
  const { value, fault } = await load(file);
  fileName = file.name;
  graph = new Graph(value);
  outline = new Outline(graph);
  outline.open(0);
  return { tree: select(0), fault };
}

export function treeRows(start: number, count: number): TreeRow[] {
  return Array.from({ length: Math.min(count, outline.rowCount - start) }, (_, i) => outline.describe(start + i));
}

export function select(wanted: number): TreeState {
  const { rowCount } = outline;
  const row = Math.max(0, Math.min(wanted, rowCount - 1));
  selected = outline.placeAt(row);
  return { rowCount, row };
}

/** Follows a link, or opens or closes a row. */
export function activate(row: number): TreeState {
  const target = graph.targetOf(outline.placeAt(row));
  if (target) return reveal(target);
  if (outline.stateAt(row) === 'open') outline.close(row);
  else outline.open(row);
  return select(row);
}

export function stepIn(row: number): TreeState {
  return outline.stateAt(row) === 'open' ? select(row + 1) : activate(row);
}

export function stepOut(row: number): TreeState {
  return outline.stateAt(row) === 'open' ? activate(row) : reveal(outline.placeAt(row).parent ?? graph.root);
}

/** Gives `undefined` if a later search overtakes it. */
export async function search(text: string): Promise<SearchResult | undefined> {
  const number = ++searches;
  const result = text ? await findMatches(graph, text, () => number === searches) : undefined;
  if (!result) return undefined;
  matches = result.matches;
  return { count: matches.length, isPartial: result.isPartial };
}

export function revealMatch(index: number): TreeState {
  return reveal(matches[index] ?? selected);
}

export function revealTableRow(row: number): TreeState {
  return reveal(shown.placeAt?.(row) ?? selected);
}

function reveal(place: Place): TreeState {
  return select(outline.reveal(graph.withoutLinks(place)));
}

/** Gives `undefined` when the selection is still the one last asked about. */
export function detail(): Detail | undefined {
  if (lastAsked && lastAsked.parent === selected.parent && lastAsked.index === selected.index) return undefined;
  lastAsked = selected;
  const subject = subjectAt(graph, selected);
  described = { place: selected, subject };
  const { facts, views, isTabular } = subject;
  const formats: Format[] = isTabular ? ['json', 'csv'] : ['json'];
  return { path: pathOf(selected), type: typeName(selected.value), facts, views: Object.keys(views), formats };
}

export function draw(view: string, pages: number[]): Drawing {
  const { views } = described.subject;
  shown = (views[view] ?? Object.values(views)[0])(pages);
  return { figure: shown.figure, pagers: shown.pagers };
}

export function tableRows(start: number, count: number): Cell[][] {
  const { figure, cellsAt } = shown;
  if (figure.kind !== 'table' || !cellsAt) return [];
  return Array.from({ length: Math.min(count, figure.rowCount - start) }, (_, i) => cellsAt(start + i));
}

export function readAt(row: number, column: number): string {
  return shown.readAt?.(row, column) ?? '';
}

export function download(format: Format): File {
  return fileOf(described.place, format, fileName);
}
