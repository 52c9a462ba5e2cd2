// numpy's .npy: a magic string, a version, a header that is a Python dict, and then the elements or a pickle of them.
import { describeValue, shapeOf } from '../inspect/shape-of.js';
import { dumps } from '../pickle.js';
import { bytesOfArray } from '../types/numpy/contents.js';
import { codeOf, type ElementType } from '../types/numpy/element-type.js';
import { MaskedArray } from '../types/numpy/masked.js';
import type { NDArray } from '../types/numpy/ndarray.js';
import { dataViewOf } from '../wire/bytes.js';
import { PickleError, PicklingError } from '../wire/errors.js';
import { escapeUnicode } from '../wire/escapes.js';
import { encodeLatin1 } from '../wire/text.js';

const MAGIC = '\x93NUMPY';
const VERSION_END = MAGIC.length + 2;
const ALIGNMENT = 64;

/** Several arrays lie end to end, as repeated `numpy.save` leaves them. */
export async function* encodeNpy(values: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  for await (const value of values) {
    const shape = shapeOf(value);
    if (shape.kind !== 'array') {
      const problem = `an .npy file holds an array or a tensor, not ${describeValue(value)}`;
      throw new PickleError('unsupported', `${problem}; --select picks one from inside it`);
    }
    yield* npyPieces(shape.view.toArray());
  }
}

/** The pieces of an .npy file that holds the array. */
export function npyPieces(array: NDArray): Uint8Array[] {
  if (array instanceof MaskedArray) throw new PicklingError('unsupported', "an .npy file can't hold an array's mask");
  const { elementType: type, shape, order } = array;
  const isFortran = order === 'F' ? 'True' : 'False';
  const text = `{'descr': ${formatDescr(type)}, 'fortran_order': ${isFortran}, 'shape': ${formatShape(shape)}, }`;
  const isLong = text.length + ALIGNMENT > 0xffff;
  const prefix = MAGIC + (isLong ? '\x02\0\0\0\0\0' : '\x01\0\0\0');
  const size = Math.ceil((prefix.length + text.length + 1) / ALIGNMENT) * ALIGNMENT;
  const header = encodeLatin1(`${(prefix + text).padEnd(size - 1)}\n`);
  dataViewOf(header)[isLong ? 'setUint32' : 'setUint16'](VERSION_END, size - prefix.length, true);
  return [header, type.hasObjects ? dumps(array, { protocol: 4 }) : bytesOfArray(array)];
}

function formatShape(shape: readonly number[]): string {
  return `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
}

function formatDescr(type: ElementType): string {
  if (!type.fields) return `'${codeOf(type)}'`;
  const parts: string[] = [];
  let end = 0;
  const padTo = (offset: number): void => {
    if (offset < end) throw new PicklingError('unsupported', "an .npy file can't hold fields that are out of order");
    if (offset > end) parts.push(`('', '|V${offset - end}')`);
  };
  for (const { name, offset, type: part } of type.fields) {
    padTo(offset);
    const { subarray } = part;
    const shape = subarray ? `, ${formatShape(subarray.shape)}` : '';
    const quoted = `'${escapeUnicode(name).replaceAll("'", "\\'")}'`;
    parts.push(`(${quoted}, ${formatDescr(subarray?.type ?? part)}${shape})`);
    end = offset + part.size;
  }
  padTo(type.size);
  return `[${parts.join(', ')}]`;
}
