import { labelKey, labelText } from '../../inspect/labels.js';
import { quote } from '../../wire/errors.js';
import type { Index } from './axis.js';
import type { Column } from './columns/column.js';
import { preview, showValue } from './preview.js';
import { Interval } from './scalars/interval.js';

/** `labelKey` cuts a tuple's text before this many parts, and many columns can share one long tuple. */
const MOST_PARTS_IN_KEY = 500;

/** The labels and dtypes of a frame's columns, and where each label is. */
export class ColumnLabels {
  readonly list: readonly unknown[];
  readonly dtypes: readonly string[];
  readonly #index: Index;
  #positions: Map<string, number[]> | undefined;

  constructor(index: Index, columns: readonly Column[]) {
    this.list = Object.freeze(index.toList());
    this.dtypes = Object.freeze(columns.map(({ dtype }) => dtype));
    this.#index = index;
  }

  positionsOf(label: unknown): readonly number[] {
    this.#positions ??= groupPositions(this.list);
    const positions = this.#positions.get(keyOf(label));
    if (!positions) throw new RangeError(`${nameColumn(label)} is not among ${preview(this.#index)}`);
    return positions;
  }

  onlyPositionOf(label: unknown): number {
    const positions = this.positionsOf(label);
    if (positions.length === 1) return positions[0];
    const problem = `${positions.length} columns have the label ${quote(labelText(label))}`;
    throw new RangeError(`${problem}; columnAt takes a position, such as ${positions[0]}`);
  }
}

/** A column, for a message. */
export function nameColumn(label: unknown): string {
  return `the column ${showValue(label)}`;
}

/** The intervals `(0, 1]` and `(0.0, 1.0]` print differently, but are one label. */
function keyOf(label: unknown): string {
  const plain = (part: unknown): unknown =>
    part instanceof Interval ? new Interval(part.left, part.right, part.closed) : part;
  return labelKey(Array.isArray(label) ? label.slice(0, MOST_PARTS_IN_KEY).map(plain) : plain(label));
}

function groupPositions(labels: readonly unknown[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const [position, label] of labels.entries()) {
    const key = keyOf(label);
    if (!groups.get(key)?.push(position)) groups.set(key, [position]);
  }
  return groups;
}
