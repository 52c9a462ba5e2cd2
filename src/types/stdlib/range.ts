import type { Registry } from '../../registry/registry.js';
import { describe, isObject, itemToJSON } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { equalityParts, Printable } from '../../values/printable.js';
import { narrow } from '../../wire/integers.js';
import { atMost, integer } from '../arguments.js';

type Integer = number | bigint;

/** Python's `range`. Its numbers are made only as they are asked for. */
export class PyRange extends Printable implements Iterable<Integer> {
  readonly start: Integer;
  readonly stop: Integer;
  readonly step: Integer;

  /** As in Python, a single argument is the stop. */
  constructor(start: Integer, stop?: Integer, step: Integer = 1) {
    super();
    this.start = stop === undefined ? 0 : integer('start', start);
    this.stop = integer('stop', stop === undefined ? start : stop);
    this.step = integer('step', step);
    if (this.step === 0) throw new RangeError("step can't be 0");
  }

  get length(): Integer {
    const [start, stop, step] = [this.start, this.stop, this.step].map(BigInt);
    const count = (stop - start + step - (step > 0n ? 1n : -1n)) / step;
    return count > 0n ? narrow(count) : 0;
  }

  *[Symbol.iterator](): Iterator<Integer> {
    const [start, stop, step] = [this.start, this.stop, this.step].map(BigInt);
    for (let value = start; step > 0n ? value < stop : value > stop; value += step) yield narrow(value);
  }

  override toString(): string {
    return `range(${this.start}, ${this.stop}${this.step === 1 ? '' : `, ${this.step}`})`;
  }

  /** @internal */
  override [equalityParts](): unknown {
    const { length } = this;
    return [length, length === 0 ? 0 : this.start, length > 1 ? this.step : 0];
  }
}

/** Python's `slice`. */
export class PySlice extends Printable {
  readonly start: unknown;
  readonly stop: unknown;
  readonly step: unknown;

  /** As in Python, a single argument is the stop. */
  constructor(start: unknown, stop?: unknown, step: unknown = null) {
    super();
    this.start = stop === undefined ? null : (start ?? null);
    this.stop = (stop === undefined ? start : stop) ?? null;
    this.step = step;
  }

  override toString(): string {
    const show = (part: unknown): string => {
      if (typeof part === 'string') return `'${part}'`;
      return part === null || isCompound(part) ? describe(part) : String(part);
    };
    return `slice(${[this.start, this.stop, this.step].map(show).join(', ')})`;
  }

  /** Its text, or its parts where the text would leave one out. */
  override toJSON(): unknown {
    const [start, stop, step] = [this.start, this.stop, this.step].map(itemToJSON);
    return [this.start, this.stop, this.step].some(isCompound) ? { start, stop, step } : this.toString();
  }

  /** @internal */
  override [equalityParts](): unknown {
    return [this.start, this.stop, this.step];
  }
}

/** Whether a part of a slice may be large, or hold the slice itself. */
function isCompound(part: unknown): boolean {
  return isObject(part) && (part instanceof PySlice || !(part instanceof Printable));
}

export function defineRanges(registry: Registry): void {
  for (const [name, Type] of Object.entries({ range: PyRange, slice: PySlice })) {
    registry.define<PyRange | PySlice>([`builtins.${name}`], {
      type: Type,
      call: (args) => Reflect.construct(Type, atMost(3, args)),
      reduce: ({ start, stop, step }) => PyObject.call(Type, [start, stop, step]),
    });
  }
}
