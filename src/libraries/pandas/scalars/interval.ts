import { makeWritable } from '../../../types/libraries.js';
import { unwrapFloat } from '../../../values/float.js';
import { PyObject } from '../../../values/object.js';
import { equalityParts, Printable } from '../../../values/printable.js';
import { formatFloat } from '../../../wire/literals.js';
import { Timedelta } from './timedelta.js';
import { Timestamp } from './timestamp.js';
import { check64Bits } from './units.js';

export type Bound = number | bigint | Timestamp | Timedelta;
export type Closed = 'left' | 'right' | 'both' | 'neither';

const BRACKETS: Readonly<Record<Closed, string>> = { left: '[)', right: '(]', both: '[]', neither: '()' };

export function checkClosed(closed: unknown): Closed {
  if (typeof closed === 'string' && Object.hasOwn(BRACKETS, closed)) return closed as Closed;
  throw new TypeError("closed is 'left', 'right', 'both' or 'neither'");
}

function checkBound(bound: unknown): Bound {
  if (typeof bound === 'bigint') return check64Bits('the end of an interval', bound);
  if (typeof bound === 'number' || bound instanceof Timestamp || bound instanceof Timedelta) return bound;
  throw new TypeError('the ends of an interval are numbers, Timestamps or Timedeltas');
}

/** `pandas.Interval`, such as a bin of `pandas.cut`. */
export class Interval extends Printable {
  static {
    makeWritable(Interval);
  }

  readonly left: Bound;
  readonly right: Bound;
  /** Which ends belong to it. */
  readonly closed: Closed;
  /** The ends as they were given, where a whole float is a `PyFloat`. */
  readonly #ends: readonly unknown[];

  constructor(left: Bound, right: Bound, closed: Closed = 'right') {
    super();
    this.left = checkBound(unwrapFloat(left));
    this.right = checkBound(unwrapFloat(right));
    this.#ends = [left, right];
    this.closed = checkClosed(closed);
  }

  override toString(): string {
    const [open, close] = BRACKETS[this.closed];
    const ends = this.#ends.map((end) =>
      typeof end === 'number' && !Number.isSafeInteger(end) ? formatFloat(end) : end,
    );
    return `${open}${ends.join(', ')}${close}`;
  }

  /** @internal */
  override [equalityParts](): unknown {
    return [this.left, this.right, this.closed];
  }

  /** @internal */
  toPython(): PyObject {
    return PyObject.call('pandas.Interval', [...this.#ends, this.closed]);
  }
}
