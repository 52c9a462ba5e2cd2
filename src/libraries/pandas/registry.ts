import type { Definition, ReadContext } from '../../registry/definition.js';
import { Registry } from '../../registry/registry.js';
import { type CallReader, decodedFromState, lenient, waiting } from '../../types/libraries.js';
import { tuple } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { UndecodedColumn } from './columns/column.js';
import { ExtensionArray } from './extension-array.js';
import { DataFrame } from './frame.js';
import { NAMES } from './names.js';
import { blockShapeOf, readArray } from './read/arrays.js';
import { CONSTRUCTORS } from './read/constructors.js';
import { readFrame, readSeries } from './read/frames.js';
import { readIndex } from './read/indexes.js';
import { readInterval, readPeriod, readTimedelta, readTimestamp } from './read/scalars.js';
import { NA, NaT } from './scalars/missing.js';
import { Series } from './series.js';

/** An array with two axes is a block of a frame, which reads it row by row. */
function readExtensionArray(source: PyObject, context: ReadContext): ExtensionArray | undefined {
  if ((blockShapeOf(source, context)?.length ?? 1) !== 1) return undefined;
  const column = readArray(source, context);
  return column instanceof UndecodedColumn ? undefined : new ExtensionArray(column, source);
}

/** Cython's `__pyx_unpickle_Name(cls, checksum, None)` is `cls.__new__(cls)`. */
const makeCythonArray: CallReader = (args, context, name) => {
  const type = String(context.nameOf(args[0]));
  if (args[2] !== null || !NAMES.array.includes(type)) return undefined;
  const array = context.instantiate(args[0], tuple()) as object;
  if (!waiting.has(array)) return undefined;
  waiting.set(array, new PyObject(name, true, args));
  return array;
};

function definePandas(): Registry {
  const definitions = new Map<string, Definition<never>>();
  // A name such as `pandas.DataFrame` is both called and instantiated.
  const add = <T>(names: readonly string[], definition: Definition<T>): void => {
    for (const name of names) definitions.set(name, { ...definitions.get(name), ...definition } as Definition<never>);
  };
  add([...NAMES.parts, ...NAMES.pyarrowParts], {});
  add(NAMES.pyarrowArray, { isPlaceholder: true });
  add(NAMES.frame, decodedFromState(DataFrame, readFrame));
  add(NAMES.series, decodedFromState(Series, readSeries));
  add(NAMES.array, decodedFromState(ExtensionArray, readExtensionArray));
  add(NAMES.cythonArray, { call: makeCythonArray });
  add(NAMES.index, { call: lenient(readIndex) });
  add(NAMES.timestamp, { call: lenient(readTimestamp) });
  add(NAMES.timedelta, { call: lenient(readTimedelta) });
  add(NAMES.period, { call: lenient(readPeriod) });
  add(NAMES.interval, { call: lenient(readInterval) });
  add(NAMES.natMaker, { call: lenient(() => NaT) });
  for (const [name, read] of Object.entries(CONSTRUCTORS)) add([name], { call: lenient(read) });

  const registry = new Registry();
  for (const [name, definition] of definitions) registry.define([name], definition);
  registry.define(NAMES.na, { value: NA });
  registry.define(['pandas.NaT'], { value: NaT });
  return registry;
}

/** Reads pandas' objects: `loads(bytes, { registry: [defaultRegistry, pandas] })`. `dumps` writes them with or without it. */
export const pandas: Registry = /* @__PURE__ */ definePandas();
