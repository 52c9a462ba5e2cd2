import { makeWritable } from '../../../types/libraries.js';
import { formatDatetime64 } from '../../../types/numpy/datetime64.js';
import { PyObject } from '../../../values/object.js';
import { Printable } from '../../../values/printable.js';
import { checkOptionNames } from '../../../wire/option-names.js';
import {
  checkNanoseconds,
  checkUnit,
  floorDivide,
  NANOSECONDS,
  numpyTime,
  type TimeUnit,
  trimFraction,
} from './units.js';

/** `pandas.Timedelta`: a duration to the nanosecond. */
export class Timedelta extends Printable {
  static {
    makeWritable(Timedelta);
  }

  /** Nanoseconds, whatever the unit. */
  readonly value: bigint;
  /** The resolution in which pandas stores it. */
  readonly unit: TimeUnit;

  constructor(nanoseconds: bigint, options: { unit?: TimeUnit } = {}) {
    super();
    checkOptionNames(options, 'Timedelta');
    this.unit = checkUnit(options.unit ?? 'ns');
    this.value = checkNanoseconds(nanoseconds, this.unit);
  }

  totalSeconds(): number {
    return Number(this.value) / 1e9;
  }

  override toString(): string {
    const days = floorDivide(this.value, 86400n * NANOSECONDS.s);
    const [, clock] = formatDatetime64(this.value, 'ns').split('T');
    return `${days} days ${days < 0n ? '+' : ''}${trimFraction(clock)}`;
  }

  /** @internal */
  toPython(): PyObject {
    return PyObject.call('pandas.Timedelta', [numpyTime('timedelta64', this.value, this.unit)]);
  }
}
