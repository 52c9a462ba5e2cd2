// What picklekit's own layers may ask of a reader, beside the user's options.

import type { Account } from '../limits/budget.js';
import type { PyObject } from '../values/object.js';

export interface ReaderSetup {
  /** Where in the input the first bytes lie. */
  readonly start?: number;
  /** Where the input ends, if that is known before all of it has come. */
  readonly end?: number;
  /** Keeps the memo from one pickle to the next, whatever the options say. */
  readonly keepsMemo?: boolean;
  /** Is charged too, so that each of the many pickles in a file does not get the limits' floor anew. */
  readonly account?: Account;
  readonly inline?: InlineData;
  /** Reads every `str` of Python 2 as a `Py2String`, also one that is all ASCII. */
  readonly keepsPython2Strings?: boolean;
}

/** Data that stands between opcodes, after the BUILD of an object that describes it, as joblib's arrays do. */
export interface InlineData {
  follows(object: PyObject): boolean;
  /**
   * The value that takes the object's place. Its data starts at `offset` in the input, and `atHand` has the bytes from
   * there on. If they are too few, this gives `undefined`, and the reader pauses until `resumeAfter`.
   */
  read(object: PyObject, offset: number, atHand: Uint8Array): InlineValue | undefined;
}

export interface InlineValue {
  readonly value: unknown;
  /** Where in the input the opcodes go on. */
  readonly end: number;
}
