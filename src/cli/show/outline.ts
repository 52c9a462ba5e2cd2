// Every kind of container in one shape: a name, a size and entries. Nothing here looks past the entries asked for.

import { attributesOf, callOfError } from '../../export/json-forms.js';
import { countEntries, elementOf, is, type Table, tableOf, vectorOf } from '../../export/json-tables.js';
import { flattenState, ownFields } from '../../registry/state.js';
import { sizeOf } from '../../types/numpy/element-type.js';
import { stridesOf } from '../../types/numpy/elements.js';
import { MaskedArray } from '../../types/numpy/masked.js';
import { NDArray } from '../../types/numpy/ndarray.js';
import { PyCounter, PyDefaultDict, PyDeque, PyOrderedDict } from '../../types/stdlib/collections.js';
import { PyRange, PySlice } from '../../types/stdlib/range.js';
import { type Fields, isObject, isPlainObject, isTuple } from '../../values/fields.js';
import { PyGlobal, PyObject } from '../../values/object.js';
import { Printable } from '../../values/printable.js';
import { PyFrozenSet } from '../../values/set.js';
import { counted } from '../support/terminal.js';
import { spellGlobal, spellName } from './scalars.js';

export interface Entry {
  /** A `part` is a piece of an object's pickled form, such as its state. */
  readonly kind: 'item' | 'key' | 'attribute' | 'argument' | 'part';
  readonly key: unknown;
  readonly value: unknown;
}

export interface Outline {
  readonly name: string;
  /** Its size, or its dtype and shape. An object has none. */
  readonly detail?: string;
  /** What goes before the brackets on one line: nothing for a literal, the name, or the name and the detail. */
  readonly tag: 'none' | 'name' | 'title';
  readonly brackets: readonly [string, string];
  readonly count: number;
  /** Whether entries have names, which makes more of them worth seeing. */
  readonly isNamed?: boolean;
  /** Whether it holds only plain elements, so that a few of them tell enough. */
  readonly isDense?: boolean;
  /** Whether its numbers are floats, to be shown rounded. */
  readonly hasFloats?: boolean;
  /** Where the value is best seen as rows and columns. */
  readonly table?: Table;
  /** Its elements with no nesting, where brackets would take up the line. */
  readonly flattened?: Outline;
  entries(): Iterable<Entry>;
}

/** The part of an array at its first few indexes. */
export class ArrayPart {
  readonly array: NDArray;
  readonly index: readonly number[];

  constructor(array: NDArray, index: readonly number[]) {
    this.array = array;
    this.index = index;
  }
}

const [SQUARE, ROUND, CURLY] = [
  ['[', ']'],
  ['(', ')'],
  ['{', '}'],
] as const;

/** Counting an object's keys takes time by their number, so that is done once. */
const outlines = new WeakMap<object, Outline>();

/** `undefined` for a value with no members. */
export function outlineOf(value: unknown): Outline | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const outline = outlines.get(value) ?? makeOutline(value);
  if (outline && (outline.count > 32 || outline.table)) outlines.set(value, outline);
  return outline;
}

function makeOutline(value: object): Outline | undefined {
  if (Array.isArray(value)) return outlineOfList(value);
  if (value instanceof Map) return outlineOfMap(value);
  if (isPlainObject(value)) {
    const keys = Object.keys(value);
    return dict('dict', keys.length, () => named('key', value, keys));
  }
  if (value instanceof Set) {
    const name = value instanceof PyFrozenSet ? 'frozenset' : 'set';
    const tag = name === 'set' && value.size > 0 ? 'none' : 'name';
    return { ...sequence(name, value.size, () => value), tag, brackets: value.size > 0 ? CURLY : ROUND };
  }
  if (value instanceof PyObject) return outlineOfObject(value);
  if (value instanceof Error) return outlineOfObject(callOfError(value));
  if (value instanceof NDArray) return outlineOfArray(value, []);
  if (value instanceof ArrayPart) return outlineOfArray(value.array, value.index);
  if (value instanceof PyRange || value instanceof PySlice) {
    const parts = [value.start, value.stop, value.step].slice(0, value.step === 1 ? 2 : 3);
    return call(value instanceof PyRange ? 'range' : 'slice', parts.length, () => numbered('argument', parts));
  }
  if (ArrayBuffer.isView(value)) {
    if (value instanceof Uint8Array || value instanceof DataView) return undefined;
    const array = new NDArray(value as Float64Array);
    return { ...outlineOfArray(array, []), name: 'array' };
  }
  return outlineOfTabular(value) ?? outlineOfInstance(value);
}

function* numbered(kind: Entry['kind'], items: Iterable<unknown>): Generator<Entry> {
  let key = 0;
  for (const value of items) yield { kind, key: key++, value };
}

function* named(kind: Entry['kind'], fields: Fields, keys = Object.keys(fields)): Generator<Entry> {
  for (const key of keys) yield { kind, key, value: fields[key] };
}

function* keyed(pairs: Iterable<readonly [unknown, unknown]>): Generator<Entry> {
  for (const [key, value] of pairs) yield { kind: 'key', key, value };
}

function* generate(count: number, at: (position: number) => unknown): Generator<unknown> {
  for (let i = 0; i < count; i++) yield at(i);
}

function* chain(parts: readonly Iterable<Entry>[]): Generator<Entry> {
  for (const part of parts) yield* part;
}

function sequence(name: string, count: number, items: () => Iterable<unknown>): Outline {
  const entries = () => numbered('item', items());
  return { name, detail: `(${counted(count, 'item')})`, tag: 'none', brackets: SQUARE, count, entries };
}

function dict(name: string, count: number, entries: Outline['entries']): Outline {
  const tag = name === 'dict' ? 'none' : 'name';
  return { name, detail: `(${counted(count, 'key')})`, tag, brackets: CURLY, count, isNamed: true, entries };
}

function call(name: string, count: number, entries: Outline['entries']): Outline {
  return { name, tag: 'name', brackets: ROUND, count, isNamed: true, entries };
}

function outlineOfList(list: readonly unknown[]): Outline {
  const outline = sequence('list', list.length, () => list);
  if (list instanceof PyDeque) return { ...outline, name: 'deque', tag: 'name' };
  return isTuple(list) ? { ...outline, name: 'tuple', brackets: list.length === 1 ? ['(', ',)'] : ROUND } : outline;
}

function outlineOfMap(map: Map<unknown, unknown>): Outline {
  const kinds = { OrderedDict: PyOrderedDict, Counter: PyCounter, defaultdict: PyDefaultDict };
  const [name = 'dict'] = Object.entries(kinds).find(([, Kind]) => map instanceof Kind) ?? [];
  const attributes = attributesOf(map) ?? {};
  const outline = dict(name, map.size, () => chain([keyed(map), named('attribute', attributes)]));
  return { ...outline, count: map.size + Object.keys(attributes).length };
}

/** Any number of objects can share one large state, so that too is gone through once. */
const states = new WeakMap<object, { fields: Fields; names: string[] } | undefined>();

function attributesIn(state: unknown): { fields: Fields; names: string[] } | undefined {
  if (!isObject(state)) return undefined;
  if (!states.has(state)) {
    const fields = flattenState(state);
    states.set(state, fields && { fields, names: Object.keys(fields) });
  }
  return states.get(state);
}

function outlineOfObject({ type, args, kwargs = {}, state, items = [], entries = [], stateSetter }: PyObject): Outline {
  const attributes = attributesIn(state);
  const parts: Fields = {};
  if (typeof type !== 'function' && !(type instanceof PyGlobal)) parts.type = type;
  if (state !== undefined && !attributes) parts.state = state;
  if (stateSetter) parts.stateSetter = stateSetter;
  const [keywords, names] = [Object.keys(kwargs), attributes?.names ?? []];
  const count = args.length + keywords.length + names.length + items.length + entries.length;
  const name = type instanceof PyGlobal ? spellGlobal(type) : typeof type === 'function' ? type.name : 'object';
  return call(name, count + Object.keys(parts).length, () =>
    chain([
      numbered('argument', args),
      named('attribute', kwargs, keywords),
      named('part', parts),
      named('attribute', attributes?.fields ?? {}, names),
      numbered('item', items),
      keyed(entries),
    ]),
  );
}

function outlineOfArray(array: NDArray, index: readonly number[]): Outline {
  const { shape, elementType } = array;
  const axes = shape.slice(index.length);
  const at = (i: number): unknown => {
    if (axes.length > 1) return new ArrayPart(array, [...index, i]);
    return elementOf(array, axes.length > 0 ? [...index, i] : []);
  };
  const count = array.size === 0 ? 0 : (axes[0] ?? 1);
  const isWhole = index.length === 0;
  const outline: Outline = {
    name: isWhole ? nameOfArray(array) : '',
    detail: isWhole ? `${spellName(array.dtype)} ${spellShape(shape)}` : '',
    tag: isWhole ? 'title' : 'none',
    brackets: axes.length > 0 ? SQUARE : ['', ''],
    count,
    isDense: !elementType.hasObjects,
    hasFloats: elementType.kind === 'f',
    entries: () => numbered('item', generate(count, at)),
  };
  if (axes.length < 3) return outline;
  const size = sizeOf(axes);
  const element = (i: number): unknown => {
    return elementOf(array, [...index, ...stridesOf(axes, 'C').map((step, axis) => Math.floor(i / step) % axes[axis])]);
  };
  return {
    ...outline,
    flattened: { ...outline, count: size, entries: () => numbered('item', generate(size, element)) },
  };
}

function nameOfArray(array: NDArray): string {
  if (array instanceof MaskedArray) return 'MaskedArray';
  return 'requiresGrad' in array ? 'Tensor' : (array.subclass?.name ?? 'ndarray');
}

function spellShape(shape: readonly number[]): string {
  return `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
}

function outlineOfTabular(value: object): Outline | undefined {
  const vector = vectorOf(value);
  if (vector) {
    const { label, length, dtype, at } = vector;
    const outline = sequence(label as string, length, () => generate(length, at));
    const detail = `${spellName(dtype)} ${outline.detail}`;
    return { ...outline, detail, tag: 'title', isDense: true, hasFloats: /^float/i.test(dtype) };
  }
  if (is('SparseMatrix', value)) {
    const { format, dtype, shape, nnz } = value;
    function* entries(matrix: Iterable<readonly unknown[]>): Generator<Entry> {
      for (const entry of matrix) yield { kind: 'key', key: Object.freeze(entry.slice(0, -1)), value: entry.at(-1) };
    }
    const detail = `${spellName(dtype)} ${spellShape(shape)}, ${counted(nnz, 'stored value')}`;
    const count = nnz < 10_000 ? countEntries(value) : nnz;
    const outline = dict(`${format} matrix`, count, () => entries(value.entries()));
    return { ...outline, detail, tag: 'title', isNamed: false, isDense: true, hasFloats: dtype.startsWith('float') };
  }
  const table = tableOf(value);
  if (!table) return undefined;
  const [rows, columns] = [counted(table.rowCount, 'row'), counted(table.columns.length, 'column')];
  const [name, detail] = is('Series', value) ? ['Series', `(${rows})`] : ['DataFrame', `(${rows} × ${columns})`];
  return { name, detail, tag: 'title', brackets: ['', ''], count: table.rowCount, table, entries: () => [] };
}

/** An instance of a class that is not known here shows its fields, unless it can spell itself. */
function outlineOfInstance(value: object): Outline | undefined {
  if (value instanceof Printable || value.toString !== Object.prototype.toString) return undefined;
  const fields = ownFields(value);
  return fields && call(value.constructor.name, Object.keys(fields).length, () => named('attribute', fields));
}
