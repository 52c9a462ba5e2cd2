// Bytes or text as they are, such as the model inside an XGBoost or LightGBM pickle.
import { bytesOf, describeValue, shapeOf, unwrapScalar } from '../inspect/shape-of.js';
import { encodeUtf8 } from '../wire/text.js';
import { refusal, SELECT_ADVICE } from './refusal.js';

/** Several values lie end to end. Text is written as UTF-8. */
export async function* encodeRaw(values: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  for await (const value of values) yield rawBytesOf(unwrapScalar(value));
}

function rawBytesOf(value: unknown): Uint8Array {
  if (typeof value === 'string') {
    if (!value.isWellFormed()) throw refusal('UTF-8 has no form for text with half a surrogate pair', '$');
    return encodeUtf8(value);
  }
  const shape = shapeOf(value);
  // Keras keeps its archive in an array of bytes.
  const isByteArray = shape.kind === 'array' && shape.view.array.dtype === 'uint8' && shape.view.shape.length === 1;
  const bytes = bytesOf(isByteArray ? shape.view.toArray().data : value);
  if (bytes) return bytes;
  throw refusal(`a raw file holds a string or bytes, not ${describeValue(value)}`, '$', SELECT_ADVICE);
}
