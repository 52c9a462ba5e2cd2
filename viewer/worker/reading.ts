// An open file: the worker's side of the tree and of the pane beside it.
import { spellName } from '../../src/inspect/text.js';
import type { Cell, Detail, Download, Drawing, SearchResult, TreeRow, TreeState } from '../protocol.js';
import { download, offersFor, type Selection } from './download.js';
import { labelOf, previewOf, sizeOf, typeOf } from './glance.js';
import { ancestryOf, branchesOf, childOf, Graph, type Place, shownPathOf } from './graph.js';
import type { Loaded } from './load.js';
import { search } from './search.js';
import { subjectAt } from './subject.js';
import { TreeRows } from './tree-rows.js';
import type { Shown } from './view.js';

export class Reading {
  readonly #loaded: Loaded;
  readonly #graph: Graph;
  readonly #rows: TreeRows;
  #selected: Place;
  /** What the pane shows, which may be a step behind the selection. */
  #inPane: Selection | undefined;
  #shown: Shown | undefined;
  #imageSlice: number | undefined;
  #matches: Place[] = [];
  #searchCount = 0;

  constructor(loaded: Loaded) {
    this.#loaded = loaded;
    this.#graph = new Graph(loaded.root);
    this.#rows = new TreeRows(this.#graph);
    this.#rows.open(0);
    this.#selected = this.#graph.root;
  }

  treeRows(start: number, count: number): TreeRow[] {
    return Array.from({ length: Math.min(count, this.#rows.count - start) }, (_, i) => this.#treeRow(start + i));
  }

  select(wanted: number): TreeState {
    const rowCount = this.#rows.count;
    const row = Math.max(0, Math.min(wanted, rowCount - 1));
    this.#selected = this.#rows.placeAt(row);
    return { rowCount, row };
  }

  /** Follows a link, or opens or closes a row. */
  activate(row: number): TreeState {
    const target = this.#graph.targetOf(this.#rows.placeAt(row));
    if (target) return this.#reveal(target);
    if (this.#rows.stateAt(row) === 'open') this.#rows.close(row);
    else this.#rows.open(row);
    return this.select(row);
  }

  stepIn(row: number): TreeState {
    return this.#rows.stateAt(row) === 'open' ? this.select(row + 1) : this.activate(row);
  }

  stepOut(row: number): TreeState {
    if (this.#rows.stateAt(row) === 'open') return this.activate(row);
    return this.#reveal(this.#rows.placeAt(row).parent ?? this.#graph.root);
  }

  /** Gives `undefined` if a later search overtakes it. */
  async search(text: string): Promise<SearchResult | undefined> {
    const number = ++this.#searchCount;
    const result = text ? await search(this.#graph, text, () => number === this.#searchCount) : undefined;
    if (!result) return undefined;
    this.#matches = result.matches;
    return { count: result.matches.length, isPartial: result.isPartial };
  }

  revealMatch(index: number): TreeState {
    return this.#reveal(this.#matches[index]);
  }

  revealTableRow(row: number): TreeState {
    return this.#reveal(this.#shown?.placeAt?.(row));
  }

  /** Gives `undefined` when the pane has the selection already. */
  detail(): Detail | undefined {
    const place = this.#selected;
    const last = this.#inPane?.place;
    if (last && last.parent === place.parent && last.position === place.position) return undefined;
    this.#inPane = undefined;
    this.#imageSlice = undefined;
    const subject = subjectAt(this.#graph, place, (child) => this.#labelOf(child));
    this.#inPane = { loaded: this.#loaded, place, label: place.parent ? this.#labelOf(place) : '', subject };
    return {
      path: shownPathOf(place),
      needsSlurp: this.#loaded.members.length > 1,
      type: typeOf(place.value),
      facts: subject.facts.filter(([, text]) => text),
      problems: subject.problems ?? [],
      views: Object.keys(subject.views),
      offers: offersFor(this.#inPane),
    };
  }

  draw(view: string, pages: number[]): Drawing {
    const { views } = (this.#inPane as Selection).subject;
    this.#shown = (views[view] ?? Object.values(views)[0])(pages);
    if (view === 'Image') this.#imageSlice = pages[0];
    return { figure: this.#shown.figure, pagers: this.#shown.pagers };
  }

  tableRows(start: number, count: number): Cell[][] {
    const { figure, cellsAt } = this.#shown ?? {};
    if (figure?.kind !== 'table' || !cellsAt) return [];
    return Array.from({ length: Math.min(count, figure.rowCount - start) }, (_, i) => cellsAt(start + i));
  }

  readAt(row: number, column: number): string {
    return this.#shown?.readAt?.(row, column) ?? '';
  }

  download(offer: string): Promise<Download> {
    return download(this.#inPane as Selection, offer, this.#imageSlice);
  }

  #reveal(place = this.#selected): TreeState {
    return this.select(this.#rows.reveal(this.#graph.withoutLinks(place)));
  }

  #treeRow(row: number): TreeRow {
    const place = this.#rows.placeAt(row);
    const { value, parent, position, depth } = place;
    const target = this.#graph.targetOf(place);
    return {
      depth,
      position,
      siblings: parent ? branchesOf(parent.value).length : 1,
      label: this.#labelOf(place),
      isOurLabel: !this.#memberAt(place) && !['key', 'attribute'].includes(childOf(place)?.kind ?? ''),
      type: typeOf(value),
      size: sizeOf(value),
      preview: previewOf(value),
      state: this.#rows.stateAt(row),
      link: target && { kind: ancestryOf(place).includes(target) ? 'cycle' : 'shared', path: shownPathOf(target) },
    };
  }

  #labelOf(place: Place): string {
    const child = childOf(place);
    return spellName(this.#memberAt(place)) || (child ? labelOf(child) : 'root');
  }

  /** The name of the archive's member whose whole value is at a place, or `''`. */
  #memberAt({ depth, position }: Place): string {
    const { members } = this.#loaded;
    return depth === (members.length === 1 ? 0 : 1) ? members[position] : '';
  }
}
