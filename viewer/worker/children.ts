// What is inside a value, one child at a time, so that a list of millions costs only the rows that are looked at.
import { NDArray, PyDefaultDict, PyDeque, PyException, PyGlobal, PyObject, PySlice } from 'picklekit';
import { DataFrame, Series } from 'picklekit/pandas';
import { indexesOf } from './arrays.js';

export interface Child {
  /** How Python reaches it: `[0]`, `['key']` or `.name`. A part is one that a pickle has and the object does not. */
  by: 'position' | 'key' | 'attribute' | 'part';
  key: unknown;
  value: unknown;
}

export interface Children {
  length: number;
  at(index: number): Child;
}

/** The values of a file that has several pickles. */
export class Pickles extends Array<unknown> {}

/** A column of a frame, as a value of its own. */
export class FrameColumn {
  constructor(
    readonly frame: DataFrame,
    readonly position: number,
  ) {}
}

const NONE = listOf([]);
/** Listing a collection this small again costs less than remembering the list. */
const SMALL = 32;
const remembered = new WeakMap<object, Children>();

export function childrenOf(value: unknown): Children {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return NONE;
  if (value instanceof PyDeque && value.maxlen !== null) return join(itemsOf(value), parts({ maxlen: value.maxlen }));
  if (Array.isArray(value)) return itemsOf(value);
  let children = remembered.get(value);
  if (!children) {
    children = findChildren(value);
    if (children.length > SMALL || value instanceof DataFrame) remembered.set(value, children);
  }
  return children;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function findChildren(value: object): Children {
  if (value instanceof Map) return join(entriesOf([...value.keys()], [...value.values()]), extrasOf(value));
  if (value instanceof Set) return itemsOf([...value]);
  if (isRecord(value)) return entriesOf(Object.keys(value), Object.values(value));
  if (value instanceof PyObject) return partsOfObject(value);
  if (value instanceof PyException) return join(parts({ args: value.args }), attributesIn(value.state));
  if (value instanceof Error) return join(parts({ cause: value.cause }), ownAttributes(value));
  if (value instanceof PySlice) return ownAttributes(value);
  if (value instanceof NDArray && value.dtype === 'object') {
    const at = (i: number): Child => ({
      by: 'position',
      key: indexesOf(i, value.shape).join(', '),
      value: value.get(...indexesOf(i, value.shape)),
    });
    return { length: value.size, at };
  }
  if (value instanceof DataFrame) {
    return entriesOf(
      value.columns,
      value.columns.map((_, i) => new FrameColumn(value, i)),
    );
  }
  if (value instanceof FrameColumn && value.frame.dtypes[value.position] === 'object') {
    return positions(value.frame.shape[0], (row) => value.frame.get(row, value.position));
  }
  if (value instanceof Series && value.dtype === 'object') return positions(value.length, (row) => value.get(row));
  return NONE;
}

function partsOfObject({ type, args, kwargs, state, items, entries, stateSetter }: PyObject): Children {
  return join(
    parts({
      type: type instanceof PyGlobal ? undefined : type,
      args: args.length > 0 ? args : undefined,
      kwargs,
      stateSetter,
    }),
    attributesIn(state),
    itemsOf(items ?? []),
    { length: entries?.length ?? 0, at: (i) => ({ by: 'key', key: entries?.[i][0], value: entries?.[i][1] }) },
  );
}

/** A state that is a dict stands for the object's attributes. */
function attributesIn(state: unknown): Children {
  if (!(state instanceof Map || isRecord(state))) return parts({ state });
  const { length, at } = childrenOf(state);
  return {
    length,
    at(i) {
      const child = at(i);
      return typeof child.key === 'string' ? { ...child, by: 'attribute' } : child;
    },
  };
}

function extrasOf(dict: Map<unknown, unknown>): Children {
  return dict instanceof PyDefaultDict ? parts({ default_factory: dict.defaultFactory }) : ownAttributes(dict);
}

function ownAttributes(object: object): Children {
  return listOf(Object.entries(object).map(([key, value]) => ({ by: 'attribute', key, value })));
}

function parts(named: Record<string, unknown>): Children {
  const present = Object.entries(named).filter(([, value]) => value !== undefined);
  return listOf(present.map(([key, value]) => ({ by: 'part', key, value })));
}

function itemsOf(items: readonly unknown[]): Children {
  return positions(items.length, (i) => items[i]);
}

function positions(length: number, get: (index: number) => unknown): Children {
  return { length, at: (i) => ({ by: 'position', key: i, value: get(i) }) };
}

function entriesOf(keys: readonly unknown[], values: readonly unknown[]): Children {
  return { length: keys.length, at: (i) => ({ by: 'key', key: keys[i], value: values[i] }) };
}

function listOf(children: Child[]): Children {
  return { length: children.length, at: (i) => children[i] };
}

function join(...groups: Children[]): Children {
  return groups.reduce((first, second) => {
    if (first.length === 0 || second.length === 0) return first.length === 0 ? second : first;
    return {
      length: first.length + second.length,
      at: (i) => (i < first.length ? first.at(i) : second.at(i - first.length)),
    };
  });
}
