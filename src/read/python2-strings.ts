import { PickleBuffer, Py2String } from '../values/bytes.js';
import { describe } from '../values/fields.js';
import { malformed, UnpicklingError } from '../wire/errors.js';
import { decodeLatin1, encodeLatin1, tryDecodeUtf8, utf8Encoder } from '../wire/text.js';
import type { LoadOptions } from './options.js';

/**
 * Python 2's `str` holds text or binary data, and only its later use tells which. So each is decoded by `encoding`
 * in a way that a datetime or an array can undo, and failure to decode is an error only if nothing took the bytes.
 */
export class Python2Strings {
  readonly #options: LoadOptions;
  /** The bytes of each decoded string that was not ASCII. */
  readonly #originals = new Map<string, Uint8Array>();
  /** Where each string lies that could not be decoded. */
  readonly #undecoded = new Map<unknown, number>();

  constructor(options: LoadOptions) {
    this.#options = options;
  }

  /** Whether decoding may have made this text equal to another key. */
  wasDecoded(text: string): boolean {
    return this.#originals.has(text);
  }

  get hasDecoded(): boolean {
    return this.#originals.size > 0;
  }

  /** `own` gives the bytes as the result may keep them. */
  decode(bytes: Uint8Array, offset: number, own: (bytes: Uint8Array) => Uint8Array): unknown {
    const { encoding = 'auto', errors, exact } = this.#options;
    if (encoding === 'bytes') return own(bytes);
    if (bytes.every((byte) => byte < 0x80)) return decodeLatin1(bytes);
    if (encoding === 'auto' && exact) return new Py2String(bytes);
    let text = encoding === 'latin1' ? decodeLatin1(bytes) : encoding === 'ascii' ? undefined : tryDecodeUtf8(bytes);
    if (text === undefined && encoding !== 'auto' && errors === 'replace') {
      text =
        encoding === 'ascii'
          ? decodeLatin1(bytes).replace(/[\x80-\xff]/g, '\ufffd')
          : new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
    }
    if (text !== undefined) {
      this.#originals.set(text, bytes);
      return text;
    }
    const kept = own(bytes);
    if (encoding !== 'auto') this.#undecoded.set(kept, offset);
    return kept;
  }

  /** The bytes that a value was decoded from, if it was. */
  claim(value: unknown): Uint8Array | undefined {
    this.#undecoded.delete(value);
    return typeof value === 'string' ? this.#originals.get(value)?.slice() : undefined;
  }

  /** Throws for a string that could not be decoded and proved to be no binary payload. */
  finish(): void {
    for (const offset of this.#undecoded.values()) {
      const advice = "read it with encoding: 'latin1', 'bytes' or 'auto'";
      const problem = `a Python 2 string is not ${this.#options.encoding}`;
      const error = new UnpicklingError('encoding', problem, { advice, option: 'encoding' });
      throw Object.assign(error, { offset });
    }
  }
}

/** The bytes of a value that stands for binary data. */
export function payloadOf(value: unknown): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (value instanceof PickleBuffer) return value.raw();
  if (typeof value !== 'string') throw malformed(`expected bytes, found ${describe(value)}`);
  const ascii = utf8Encoder.encode(value);
  return ascii.length === value.length ? ascii : encodeLatin1(value);
}
