// pandas' own arrays of times.

import { NOT_A_TIME } from '../../../types/numpy/datetime64.js';
import { PyObject } from '../../../values/object.js';
import { frequencyToPython } from '../scalars/frequency.js';
import { Period } from '../scalars/period.js';
import { inZone } from '../scalars/timestamp.js';
import type { Zone } from '../scalars/zones.js';
import { Column, OBJECT_BYTES } from './column.js';
import { expectKind, type NumpyColumn } from './numpy.js';

/** Instants in UTC, and the zone in which they are shown. */
export class ZonedColumn extends Column {
  readonly instants: NumpyColumn;
  readonly zone: Zone;

  constructor(instants: Column, zone: Zone) {
    super(
      instants.dtype.replace(']', () => `, ${zone}]`),
      instants.length,
    );
    this.instants = expectKind('times', instants, 'M');
    this.zone = zone;
  }

  override get bytesPerValue(): number {
    return OBJECT_BYTES;
  }

  override get(row: number): unknown {
    return this.instants.get(row, this.zone);
  }

  override slice(start: number, end: number): Column {
    return new ZonedColumn(this.instants.slice(start, end), this.zone);
  }

  override toPython(): PyObject {
    return inZone('DatetimeIndex', PyObject.call('pandas.DatetimeIndex', [this.instants.toPython()]), this.zone);
  }
}

export class PeriodColumn extends Column {
  readonly ordinals: NumpyColumn;
  readonly freq: string;

  constructor(ordinals: Column, freq: string) {
    super(`period[${freq}]`, ordinals.length);
    this.ordinals = expectKind('periods', ordinals, 'i');
    this.freq = freq;
  }

  override get bytesPerValue(): number {
    return OBJECT_BYTES;
  }

  override get(row: number): Period | null {
    const ordinal = this.ordinals.get(row) as number | bigint;
    return ordinal === NOT_A_TIME ? null : new Period(ordinal, this.freq);
  }

  override slice(start: number, end: number): Column {
    return new PeriodColumn(this.ordinals.slice(start, end), this.freq);
  }

  override toPython(): PyObject {
    const dtype = PyObject.call('pandas.PeriodDtype', [frequencyToPython(this.freq)]);
    return PyObject.call('pandas.arrays.PeriodArray', [this.ordinals.toPython(), dtype]);
  }
}
