// polars pickles a series as an Arrow stream of one column, and a frame as one of all its columns.
import type { ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { decodedFromState } from '../../types/libraries.js';
import type { PyObject } from '../../values/object.js';
import { ArrowSeries, ArrowTable, type NamedColumn } from './classes.js';
import { isCborSeries, readCborSeries } from './polars-cbor.js';
import { isArrowStream, readArrowStream } from './stream.js';

const FRAMES = ['polars.dataframe.frame.DataFrame', 'polars.internals.dataframe.frame.DataFrame'];
const SERIES = ['polars.series.series.Series', 'polars.internals.series.series.Series'];

function readColumns(state: unknown, context: ReadContext): NamedColumn[] {
  const bytes = context.bytesOf(state);
  if (isArrowStream(bytes)) return readArrowStream(bytes, context);
  if (isCborSeries(bytes)) return [readCborSeries(bytes, context)];
  throw new TypeError('its layout is not one of polars 0.17 or later');
}

function readSeries(source: PyObject, context: ReadContext): ArrowSeries {
  const columns = readColumns(source.state, context);
  if (columns.length !== 1) throw new RangeError(`a series has one column, not ${columns.length}`);
  return ArrowSeries.read(columns[0].column, columns[0].name, { typeName: 'polars.Series', source });
}

function readFrame(source: PyObject, context: ReadContext): ArrowTable {
  const { state } = source;
  const columns = Array.isArray(state) ? columnsOfSeries(state, context) : readColumns(state, context);
  return ArrowTable.read(columns, { typeName: 'polars.DataFrame', source });
}

/** In polars 1.17 and before, the state of a frame is a list of its series. */
function columnsOfSeries(allSeries: readonly unknown[], context: ReadContext): NamedColumn[] {
  context.chargeBoth(allSeries.length * 100);
  return allSeries.map((series) => {
    if (!(series instanceof ArrowSeries && typeof series.name === 'string'))
      throw new TypeError('one of its series is not decoded');
    return { name: series.name, column: series.column };
  });
}

export function definePolars(registry: Registry): Registry {
  registry.define(FRAMES, decodedFromState(ArrowTable, readFrame));
  registry.define(SERIES, decodedFromState(ArrowSeries, readSeries));
  return registry;
}
