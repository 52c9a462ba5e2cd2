import { type BytesLike, isBytesLike, viewBytes } from '../wire/bytes.js';
import { checkOptionNames } from '../wire/option-names.js';
import { decodeLatin1, tryDecodeUtf8 } from '../wire/text.js';

/** Python's `bytearray`. A plain `Uint8Array` is `bytes`. */
export class PyByteArray extends Uint8Array {}

/** A Python 2 `str` with bytes outside ASCII, as `exact` reads it: it is written back as what it was. */
export class Py2String extends Uint8Array {
  override toString(): string {
    return tryDecodeUtf8(this) ?? decodeLatin1(this);
  }
}

/** The same memory as an instance of a subclass of `Uint8Array`. */
export function retype<T>(Type: new (buffer: ArrayBuffer, offset: number, length: number) => T, bytes: Uint8Array): T {
  return new Type(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length);
}

/** Memory that protocol 5 may hand to `bufferCallback` instead of copying it into the pickle. */
export class PickleBuffer {
  /** Whether Python gets it as `bytes` rather than as a `bytearray`. JavaScript has no way to enforce it. */
  readonly readonly: boolean;
  #bytes: Uint8Array | undefined;

  constructor(data: BytesLike, options: { readonly?: boolean } = {}) {
    if (!isBytesLike(data)) throw new TypeError('PickleBuffer takes an ArrayBuffer or a view of one');
    checkOptionNames(options, 'PickleBuffer');
    this.#bytes = viewBytes(data);
    this.readonly = options.readonly ?? false;
  }

  /** The bytes, not copied. */
  raw(): Uint8Array {
    if (!this.#bytes) throw new TypeError('this PickleBuffer has been released');
    return this.#bytes;
  }

  /** Lets go of the memory. The buffer can't be used after this. */
  release(): void {
    this.#bytes = undefined;
  }

  /** The bytes, or `null` after `release`. */
  toJSON(): unknown {
    return this.#bytes ?? null;
  }
}
