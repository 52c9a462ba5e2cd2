import { partAt } from '../../src/inspect/sequences.js';
import type { TreeRow } from '../protocol.js';
import { ancestryOf, branchesOf, type Graph, type Place } from './graph.js';

/** Siblings that follow each other in the tree. Of these only the last can be open. */
interface Run {
  parent: Place;
  from: number;
  to: number;
}

/** Which rows the tree has. Its cost follows the number of open rows, not that of the rows. Row 0 is the root. */
export class TreeRows {
  readonly #graph: Graph;
  #runs: Run[] = [];
  /** The row at which each run starts, and last the number of rows. */
  #starts = [1];

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  get count(): number {
    return this.#starts[this.#runs.length];
  }

  placeAt(row: number): Place {
    if (row === 0) return this.#graph.root;
    const run = this.#runAt(row);
    const { parent, from } = this.#runs[run];
    return this.#graph.childAt(parent, from + row - this.#starts[run]);
  }

  stateAt(row: number): TreeRow['state'] {
    const place = this.placeAt(row);
    if (this.#graph.targetOf(place) || branchesOf(place.value).length === 0) return 'leaf';
    return row + 1 < this.count && this.placeAt(row + 1).depth > place.depth ? 'open' : 'closed';
  }

  open(row: number): void {
    if (this.stateAt(row) === 'closed')
      this.#openDownTo(row, [this.placeAt(row), this.#graph.childAt(this.placeAt(row), 0)]);
  }

  close(row: number): void {
    const { depth } = this.placeAt(row);
    const first = this.#runAt(row + 1);
    let end = first;
    while (end < this.#runs.length && this.#runs[end].parent.depth >= depth) end++;
    this.#replace(first, end, []);
  }

  /** Opens what is above a place, and returns its row. */
  reveal(place: Place): number {
    const chain = ancestryOf(place).reverse();
    // The runs are in the tree's order, so one pass follows the chain as far as it is open.
    let [depth, row] = [0, 0];
    for (let i = 0; i < this.#runs.length && depth < place.depth; i++) {
      const { parent, from, to } = this.#runs[i];
      if (parent.depth < depth) break;
      const { position } = chain[depth + 1];
      if (parent.depth > depth || position >= to) continue;
      row = this.#starts[i] + position - from;
      depth++;
      if (position < to - 1) break;
    }
    if (depth === place.depth) return row;
    this.#openDownTo(row, chain.slice(depth));
    return chain.slice(depth + 1).reduce((sum, { position }) => sum + position + 1, row);
  }

  /** Opens a chain of places, each a child of the one before, so that the last shows. The first is closed, at `row`. */
  #openDownTo(row: number, chain: Place[]): void {
    const before: Run[] = [];
    const after: Run[] = [];
    const split = ({ parent, from, to }: Run, end: number): void => {
      before.push({ parent, from, to: end });
      if (end < to) after.push({ parent, from: end, to });
    };
    const run = row === 0 ? 0 : this.#runAt(row);
    if (row > 0) split(this.#runs[run], chain[0].position + 1);
    for (let i = 1; i < chain.length; i++) {
      const parent = chain[i - 1];
      split({ parent, from: 0, to: branchesOf(parent.value).length }, chain[i].position + 1);
    }
    this.#replace(run, run + 1, before.concat(after.reverse()));
  }

  #replace(start: number, end: number, runs: Run[]): void {
    this.#runs = this.#runs.slice(0, start).concat(runs, this.#runs.slice(end));
    this.#starts = [1];
    for (const [i, { from, to }] of this.#runs.entries()) this.#starts[i + 1] = this.#starts[i] + to - from;
  }

  #runAt(row: number): number {
    return Math.min(partAt(this.#starts, row), this.#runs.length - 1);
  }
}
