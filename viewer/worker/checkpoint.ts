// A checkpoint: tensors, anywhere inside dicts, lists and objects.
import { Tensor } from 'picklekit/torch';
import type { Fact } from '../protocol.js';
import { formatCount } from '../words.js';
import { childrenOf } from './children.js';
import { dtypeOf, formatShape, labelOf } from './describe.js';
import { type Graph, type Place, stepTo } from './graph.js';
import { type ColumnSource, drawTable } from './tables.js';
import type { View } from './view.js';

/** Past these, a value is too large to be a checkpoint, and is shown as what it is. */
const MOST_STEPS = 200_000;
const DEEPEST = 40;
/** Where a whole `nn.Module` keeps its parts. A state dict's names leave these out. */
const MODULE_PARTS = ['_modules', '_parameters', '_buffers'];

/** The table of the tensors inside a value, and their totals, if it has any. */
export function checkpointOf(graph: Graph, place: Place): { view: View; facts: Fact[] } | undefined {
  const places = findTensors(graph, place);
  if (!places?.length) return undefined;
  const tensorAt = (row: number): Tensor => places[row].value as Tensor;
  // A tensor that has several names is listed under each, and counted once.
  const total = [...new Set(places.map((_, row) => tensorAt(row)))].reduce((sum, { size }) => sum + size, 0);
  const labels: ColumnSource = { title: 'name', cell: (row) => ({ text: dottedName(places[row], place) }) };
  const columns: ColumnSource[] = [
    { title: 'dtype', cell: (row) => ({ text: dtypeOf(tensorAt(row)) ?? '', tone: 'muted' }) },
    { title: 'shape', cell: (row) => ({ text: formatShape(tensorAt(row).shape) }) },
    { title: 'parameters', cell: (row) => ({ text: formatCount(tensorAt(row).size), tone: 'number' }) },
  ];
  const source = { rowCount: places.length, labels, columnCount: columns.length };
  return {
    view: () => drawTable({ ...source, column: (i) => columns[i], placeAt: (row) => places[row] }),
    facts: [
      ['Tensors', formatCount(places.length)],
      ['Parameters', formatCount(total)],
    ],
  };
}

function findTensors(graph: Graph, top: Place): Place[] | undefined {
  const found: Place[] = [];
  const seen = new Set([top.value]);
  let steps = 0;
  const visit = (parent: Place, depth: number): boolean => {
    const { length, at } = childrenOf(parent.value);
    steps += length;
    if (steps > MOST_STEPS || depth > DEEPEST) return false;
    for (let i = 0; i < length; i++) {
      const { value } = at(i);
      if (value instanceof Tensor) found.push(graph.childAt(parent, i, value));
      else if (graph.homeOf(value) && !seen.has(value)) {
        seen.add(value);
        if (!visit(graph.childAt(parent, i, value), depth + 1)) return false;
      }
    }
    return true;
  };
  return visit(top, 0) ? found : undefined;
}

function dottedName(place: Place, top: Place): string {
  const names: string[] = [];
  for (let current: Place | undefined = place; current && current.depth > top.depth; current = current.parent) {
    const step = stepTo(current);
    if (step) names.unshift(labelOf(step).replace(/^'(.+)'$/, '$1'));
  }
  return names.filter((name) => !MODULE_PARTS.includes(name)).join('.');
}
