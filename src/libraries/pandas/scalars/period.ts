import { makeWritable } from '../../../types/libraries.js';
import { formatDatetime64 } from '../../../types/numpy/datetime64.js';
import { PyObject } from '../../../values/object.js';
import { equalityParts, Printable } from '../../../values/printable.js';
import { formatFrequency, frequencyToPython, parseFrequency } from './frequency.js';
import { check64Bits, floorDivide } from './units.js';

/** `pandas.Period`: a year, quarter, month, week, day or shorter span. */
export class Period extends Printable {
  static {
    makeWritable(Period);
  }

  /** pandas' count of such spans since 1970. */
  readonly ordinal: number | bigint;
  /** As pandas 3 spells it: `'Y-DEC'`, `'Q-DEC'`, `'M'`, `'W-SUN'`, `'D'`, `'h'`, `'15min'` and so on. */
  readonly freq: string;

  constructor(ordinal: number | bigint, freq: string) {
    super();
    this.ordinal = check64Bits('the ordinal', ordinal);
    this.freq = formatFrequency(parseFrequency(freq));
  }

  override toString(): string {
    const ordinal = BigInt(this.ordinal);
    const { span, end = 0 } = parseFrequency(this.freq);
    const [code] = span.codes;
    switch (code) {
      case 'Q':
        return `${formatDatetime64(floorDivide(ordinal, 4n), 'Y')}Q${(ordinal & 3n) + 1n}`;
      case 'W': {
        // Week 0 ends on Sunday 28 December 1969, or on one of the six days after it.
        const last = ordinal * 7n - 4n + BigInt((end + 1) % 7);
        return `${formatDatetime64(last - 6n, 'D')}/${formatDatetime64(last, 'D')}`;
      }
      case 'B':
        // Day 0 is a Thursday, and each weekend since adds two days.
        return formatDatetime64(ordinal + floorDivide(ordinal + 3n, 5n) * 2n, 'D');
      case 'h':
      case 'min':
        return formatDatetime64(code === 'h' ? ordinal * 60n : ordinal, 'm').replace('T', ' ');
      default:
        return formatDatetime64(ordinal, code).replace('T', ' ');
    }
  }

  /** @internal */
  override [equalityParts](): unknown {
    return [this.ordinal, this.freq];
  }

  /** @internal */
  toPython(): PyObject {
    return PyObject.call('pandas.Period', [null, frequencyToPython(this.freq), this.ordinal]);
  }
}
