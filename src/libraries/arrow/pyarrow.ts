import { Registry } from '../../registry/registry.js';
import { list } from '../../types/arguments.js';
import { type CallReader, lenient } from '../../types/libraries.js';
import { PyObject } from '../../values/object.js';
import { BYTES_PER_CHUNK } from '../pandas/arrow/chunks.js';
import { readPyarrowArray } from '../pandas/arrow/pyarrow.js';
import { NAMES } from '../pandas/names.js';
import { expectObject } from '../pandas/read/layout.js';
import { ArrowSeries, ArrowTable } from './classes.js';

const readArray: CallReader = (args, context, name) => {
  const source = PyObject.call(name, args);
  const column = readPyarrowArray(source, context);
  const typeName = name.name === 'chunked_array' ? 'pyarrow.ChunkedArray' : 'pyarrow.Array';
  return ArrowSeries.read(column, null, { typeName, source });
};

/** A table or a record batch is made from its arrays and its schema, which has a field for each. */
const readTable: CallReader = (args, context, name) => {
  const arrays = list('the columns', args[0]);
  const fields = list('the fields', expectObject(args[1]).args[0]);
  if (fields.length !== arrays.length) throw new RangeError("the schema doesn't match the columns");
  context.chargeBoth(arrays.length * BYTES_PER_CHUNK);
  const columns = arrays.map((array, i) => ({
    name: context.textOf(expectObject(fields[i]).args[0]),
    column: readPyarrowArray(array, context),
  }));
  const typeName = name.name === '_reconstruct_table' ? 'pyarrow.Table' : 'pyarrow.RecordBatch';
  return ArrowTable.read(columns, { typeName, source: PyObject.call(name, args) });
};

export function definePyarrow(registry: Registry): Registry {
  registry.define([...NAMES.pyarrowParts, 'pyarrow.lib.schema'], {});
  registry.define(NAMES.pyarrowArray, { call: lenient(readArray) });
  registry.define(['pyarrow.lib._reconstruct_table', 'pyarrow.lib._reconstruct_record_batch'], {
    call: lenient(readTable),
  });
  return registry;
}

/** pyarrow alone. Most frames of pandas 3 name it, and they should not wait for the package that polars needs. */
export const pyarrow: Registry = /* @__PURE__ */ definePyarrow(/* @__PURE__ */ new Registry());
