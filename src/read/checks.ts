// What the reading functions check of what they are given, and of what they return.

import { describe, isObject } from '../values/fields.js';
import { isBytesLike, viewBytes } from '../wire/bytes.js';
import { UnpicklingError } from '../wire/errors.js';

const USE_FETCH = 'fetch it, and pass what arrayBuffer() of the response resolves to';
export const USE_LOAD_STREAM = 'loadStream from picklekit/stream waits for the chunks of a stream';

/** The input as a plain `Uint8Array`, or an error that says what was passed instead. */
export function inputBytes(data: unknown): Uint8Array {
  if (isBytesLike(data)) {
    try {
      return viewBytes(data);
    } catch (cause) {
      throw new UnpicklingError('input', 'the bytes have been transferred elsewhere', { cause });
    }
  }
  const error = new UnpicklingError('input', `a pickle is bytes, not ${describe(data)}`, { advice: adviceOn(data) });
  throw Object.assign(error, { offset: 0 });
}

/** How to get at the pickle in what was given in place of bytes. */
function adviceOn(input: unknown): string | undefined {
  const spelling = typeof input === 'string' ? spellingOf(input) : undefined;
  if (spelling) return `pass Buffer.from(text, '${spelling}')`;
  if (/^https?:/.test(typeof input === 'string' || input instanceof URL ? String(input) : '')) return USE_FETCH;
  const isPath = input instanceof URL || (typeof input === 'string' && /^[^\p{Cc}\ufffd]{1,255}$/u.test(input));
  if (isPath) return 'loadFile from picklekit/node takes a path';
  if (typeof input === 'string') return 'read the file with no encoding, or use getBuffer or arrayBuffer()';
  if (!isObject(input)) return undefined;
  if ('then' in input) return 'await it first';
  if ('arrayBuffer' in input) return 'pass what its arrayBuffer() resolves to';
  return isStream(input) ? USE_LOAD_STREAM : undefined;
}

/** How a pickle of protocol 2 or later starts in each. */
function spellingOf(text: string): 'base64' | 'hex' | undefined {
  if (/^gA[I-X][\w+/=-]+\s*$/.test(text.slice(0, 64))) return 'base64';
  return /^800[2-5][\da-f]+\s*$/i.test(text.slice(0, 64)) ? 'hex' : undefined;
}

export function isStream(input: object): boolean {
  return Symbol.asyncIterator in input || 'getReader' in input;
}

/** An async function that returned such a value would call its `then`, which a pickle must not bring about. */
export function refuseThenable<T>(value: T): T {
  if (!isObject(value) || typeof (value as { then?: unknown }).then !== 'function') return value;
  throw new UnpicklingError(
    'thenable',
    'the value has a callable `then`, which a promise would call; read it with loads',
  );
}
