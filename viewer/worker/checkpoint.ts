// The arrays inside a value, and the table of a checkpoint's tensors.
import { contentsOf } from '../../src/inspect/children.js';
import { iterate } from '../../src/inspect/sequences.js';
import { formatCount } from '../../src/inspect/text.js';
import type { NDArray } from '../../src/types/numpy/ndarray.js';
import type { Fact } from '../protocol.js';
import { dtypeOf, sizeOf } from './glance.js';
import { ancestryOf, branchesOf, childOf, type Graph, type Place } from './graph.js';
import { type ColumnSource, drawTable, textOf } from './tables.js';
import type { View } from './view.js';

/** Past these, a value is too large to be a checkpoint, and is shown as what it is. */
const MOST_STEPS = 200_000;
const DEEPEST = 40;
/** Where a whole `nn.Module` keeps its parts. A state dict's names leave these out. */
const MODULE_PARTS: unknown[] = ['_modules', '_parameters', '_buffers'];
/** What both an optimizer and its `state_dict()` have, whatever name they are saved under. */
const OPTIMIZER_PARTS = ['state', 'param_groups'];
const MOST_OPTIMIZER_PARTS = 32;

export interface FoundArray {
  place: Place;
  array: NDArray;
  isInOptimizer: boolean;
}

/** A tensor is an array that shows a part of a storage, which others may share. */
type FoundTensor = FoundArray & { array: { view: { storage: unknown; offset: number } } };

/** The arrays anywhere inside a value's dicts, lists and objects. None if it is too large to go through. */
export function arraysIn(graph: Graph, top: Place): FoundArray[] {
  const found: FoundArray[] = [];
  const seen = new Set([top.value]);
  let steps = 0;
  function visit(parent: Place, isInOptimizer: boolean): boolean {
    const children = branchesOf(parent.value);
    steps += children.length;
    if (steps > MOST_STEPS || parent.depth > top.depth + DEEPEST) return false;
    for (let position = 0; position < children.length; position++) {
      const place = graph.childAt(parent, position, children.at(position).value);
      const { shape } = contentsOf(place.value);
      if (shape.kind === 'array') found.push({ place, array: shape.view.array, isInOptimizer });
      if (!('children' in shape) || seen.has(place.value)) continue;
      seen.add(place.value);
      if (!visit(place, isInOptimizer || isOptimizer(place))) return false;
    }
    return true;
  }
  return visit(top, ancestryOf(top).slice(0, DEEPEST).some(isOptimizer)) ? found : [];
}

function isOptimizer({ value }: Place): boolean {
  const children = branchesOf(value);
  const keys = children.length > MOST_OPTIMIZER_PARTS ? [] : Array.from(iterate(children), ({ key }) => key);
  return OPTIMIZER_PARTS.every((part) => keys.includes(part));
}

/** The table of the tensors among the arrays, the model's first, and their totals. */
export function checkpointOf(arrays: FoundArray[], top: Place): { view: View; facts: Fact[] } | undefined {
  const tensors = arrays.filter((found): found is FoundTensor => 'view' in found.array);
  if (tensors.length === 0) return undefined;
  tensors.sort((a, b) => Number(a.isInOptimizer) - Number(b.isInOptimizer));
  const labels: ColumnSource[] = [{ title: 'name', cell: (row) => ({ text: dottedName(tensors[row].place, top) }) }];
  const columns: ColumnSource[] = [
    { title: 'dtype', cell: (row) => ({ text: dtypeOf(tensors[row].array), tone: 'muted' }) },
    { title: 'shape', cell: (row) => ({ text: sizeOf(tensors[row].array) }) },
    {
      title: 'elements',
      cell: (row) => ({
        text: formatCount(tensors[row].array.size),
        tone: tensors[row].isInOptimizer ? 'muted' : 'number',
      }),
    },
  ];
  return {
    view: () => drawTable({ rowCount: tensors.length, labels, columns, placeAt: (row) => tensors[row].place }),
    facts: [['Tensors', formatCount(tensors.length)], ...totalsOf(tensors)],
  };
}

/** A tensor that has several names, as tied weights do, counts once. */
function totalsOf(tensors: FoundTensor[]): Fact[] {
  const totals = new Map<string, number>();
  const countedIn = new Map<unknown, Set<string>>();
  for (const { array, isInOptimizer } of tensors) {
    const { storage, offset } = array.view;
    const counted = countedIn.get(storage) ?? new Set();
    const label = isInOptimizer ? 'Optimizer state' : 'Parameters';
    if (!counted.has(`${offset} ${array.shape}`)) totals.set(label, (totals.get(label) ?? 0) + array.size);
    countedIn.set(storage, counted.add(`${offset} ${array.shape}`));
  }
  return Array.from(totals, ([label, total]) => [label, formatCount(total)]);
}

function dottedName(place: Place, top: Place): string {
  const keys: unknown[] = [];
  for (let current = place; current.depth > top.depth; current = current.parent as Place)
    keys.unshift(childOf(current)?.key);
  return keys
    .filter((key) => !MODULE_PARTS.includes(key))
    .map(textOf)
    .join('.');
}
