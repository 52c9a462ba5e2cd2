// numpy's .npy: a magic string, a version, a header that is a Python dict, and then the elements or a pickle of them.
import { describeValue, shapeOf } from '../inspect/shape-of.js';
import type { CellType, Column } from '../inspect/table.js';
import { dumps } from '../pickle.js';
import { bytesOfArray } from '../types/numpy/contents.js';
import { NOT_A_TIME } from '../types/numpy/datetime64.js';
import { codeOf, type ElementType } from '../types/numpy/element-type.js';
import { MaskedArray } from '../types/numpy/masked.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { dataViewOf } from '../wire/bytes.js';
import { escapeUnicode } from '../wire/escapes.js';
import { encodeLatin1 } from '../wire/text.js';
import { refusal, SELECT_ADVICE } from './refusal.js';

const MAGIC = '\x93NUMPY';
const VERSION_END = MAGIC.length + 2;
const ALIGNMENT = 64;

/** Several arrays lie end to end, as repeated `numpy.save` leaves them. */
export async function* encodeNpy(values: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  for await (const value of values) {
    const array = arrayOf(value);
    yield npyHeader(array, () => '$');
    yield array.elementType.hasObjects ? dumps(array, { protocol: 4 }) : bytesOfArray(array);
  }
}

function arrayOf(value: unknown): NDArray {
  const shape = shapeOf(value);
  if (shape.kind === 'array') return shape.view.toArray();
  const isSeries = shape.kind === 'table' && shape.isSeries;
  const column = isSeries ? shape.table.columns[0] : shape.kind === 'column' ? shape.column : undefined;
  if (column) return arrayOfColumn(column);
  throw refusal(`an .npy file holds an array or a tensor, not ${describeValue(value)}`, '$', SELECT_ADVICE);
}

/** As pandas' `to_numpy` gives it: without the index, with times in UTC, and with NaN or NaT for a gap. */
function arrayOfColumn({ typed, dtype, length }: Column): NDArray {
  if (!typed || typed.type.kind === 'category') {
    throw refusal(`an .npy file holds a column of numbers or times, not one of ${dtype}`, '$', 'Parquet and Arrow do');
  }
  const { type } = typed;
  const { values, gaps } = typed.read(0, length);
  const name = type.kind === 'number' ? type.dtype : numpyNameOf(type);
  if (!gaps?.some(Boolean)) return new NDArray(values, undefined, { dtype: name });
  const filler = name.startsWith('float') ? Number.NaN : name.includes('[') ? NOT_A_TIME : undefined;
  if (filler === undefined) {
    throw refusal(
      `an .npy file can't hold a gap among ${name} values`,
      `$[${gaps.findIndex(Boolean)}]`,
      'Parquet and Arrow can',
    );
  }
  const filled = values.slice();
  for (let row = 0; row < length; row++) if (gaps[row]) filled[row] = filler;
  return new NDArray(filled, undefined, { dtype: name });
}

function numpyNameOf(type: CellType): string {
  if (type.kind === 'datetime') return `datetime64[${type.unit}]`;
  if (type.kind === 'duration') return `timedelta64[${type.unit}]`;
  return type.kind === 'date' ? 'datetime64[D]' : 'bool';
}

/** What comes before the elements. `pathOf` gives the array's path, for an error. */
export function npyHeader(array: NDArray, pathOf: () => string): Uint8Array {
  if (array instanceof MaskedArray) throw refusal("an .npy file can't hold an array's mask", pathOf());
  const { elementType: type, shape, order } = array;
  const isFortran = order === 'F' ? 'True' : 'False';
  const text = `{'descr': ${formatDescr(type, pathOf)}, 'fortran_order': ${isFortran}, 'shape': ${formatShape(shape)}, }`;
  const isLong = text.length + ALIGNMENT > 0xffff;
  const prefix = MAGIC + (isLong ? '\x02\0\0\0\0\0' : '\x01\0\0\0');
  const size = Math.ceil((prefix.length + text.length + 1) / ALIGNMENT) * ALIGNMENT;
  const header = encodeLatin1(`${(prefix + text).padEnd(size - 1)}\n`);
  dataViewOf(header)[isLong ? 'setUint32' : 'setUint16'](VERSION_END, size - prefix.length, true);
  return header;
}

function formatShape(shape: readonly number[]): string {
  return `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
}

function formatDescr(type: ElementType, pathOf: () => string): string {
  if (!type.fields) return `'${codeOf(type)}'`;
  const parts: string[] = [];
  let end = 0;
  const padTo = (offset: number): void => {
    if (offset < end) throw refusal("an .npy file can't hold fields that are out of order", pathOf());
    if (offset > end) parts.push(`('', '|V${offset - end}')`);
  };
  for (const { name, offset, type: part } of type.fields) {
    padTo(offset);
    const { subarray } = part;
    const shape = subarray ? `, ${formatShape(subarray.shape)}` : '';
    const quoted = `'${escapeUnicode(name).replaceAll("'", "\\'")}'`;
    parts.push(`(${quoted}, ${formatDescr(subarray?.type ?? part, pathOf)}${shape})`);
    end = offset + part.size;
  }
  padTo(type.size);
  return `[${parts.join(', ')}]`;
}
