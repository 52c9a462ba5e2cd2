// One conversion of a whole value. It keeps sharing and cycles, and lets a union try its branches.

import { LimitError, PicklingError } from '../wire/errors.js';
import { type Builder, type Codec, isKept, type Side, type Walk } from './codec.js';
import { MadeTable } from './made.js';
import { ELIDED, found, Mismatch } from './mismatch.js';

/** A container below this many others is filled later, from an empty call stack. */
const DEEPEST_NESTING = 200;

/** The converted value, or the `Mismatch` that says why there is none. */
export function convertWhole(codec: Codec, value: unknown, side: Side): unknown {
  try {
    return new WholeWalk(side).run(codec, value);
  } catch (thrown) {
    if (thrown instanceof Mismatch) return thrown;
    if (!(thrown instanceof RangeError)) throw thrown;
    const problem = `the value is too deep or too large to convert: ${thrown.message}`;
    throw side === 'read' ? new LimitError('engine', problem) : new PicklingError('schema', problem);
  }
}

class WholeWalk implements Walk {
  isInKey = false;
  readonly #side: Side;
  readonly #made = new MadeTable();
  readonly #postponed: (() => void)[] = [];
  #depth = 0;
  /** During an attempt, the sources whose containers have to be forgotten if it fails. */
  #tentative: unknown[] | undefined;
  /** The attempts that failed. Without these, nested unions would take exponential time. */
  #failures: Map<Codec, Map<unknown, Mismatch>> | undefined;

  constructor(side: Side) {
    this.#side = side;
  }

  run(codec: Codec, value: unknown): unknown {
    const result = this.convert(codec, value);
    try {
      for (let fill = this.#postponed.pop(); fill; fill = this.#postponed.pop()) fill();
    } catch (thrown) {
      throw thrown instanceof Mismatch ? thrown.within(ELIDED) : thrown;
    }
    return result;
  }

  convert(codec: Codec, value: unknown, step?: string | number): unknown {
    const isReading = this.#side === 'read';
    if (codec.keeps && isKept(isReading ? codec.keeps.read : codec.keeps.write, value)) return value;
    const converter = isReading ? codec.read : codec.write;
    try {
      if (converter.fits(value)) return converter.convert(value, this);
      throw this.#misfit(codec, value);
    } catch (thrown) {
      throw thrown instanceof Mismatch && step !== undefined ? thrown.within(step) : thrown;
    }
  }

  #misfit(codec: Codec, value: unknown): Mismatch {
    const problem = (): string => `expected ${codec[this.#side].expected()}, found ${found(value, this.#side)}`;
    return new Mismatch(problem, [], codec.signature?.startsWith('literal') ? 'literal' : undefined);
  }

  convertKey(codec: Codec, key: unknown, position: number): unknown {
    const wasInKey = this.isInKey;
    this.isInKey = true;
    try {
      return this.convert(codec, key, position);
    } finally {
      this.isInKey = wasInKey;
    }
  }

  container<Source, Target>(codec: Codec, source: Source, builder: Builder<Source, Target>): Target {
    const made = this.#made.find(source, codec);
    if (made) return made as Target;
    const target = builder.make(source, this);
    if (this.#side === 'read' && !this.#tentative) this.#made.note(source, codec, target);
    else this.#made.add(source, codec, target);
    this.#tentative?.push(source);
    if (this.#depth >= DEEPEST_NESTING && !this.#tentative && !this.isInKey) this.#postpone(source, target, builder);
    else {
      this.#depth++;
      builder.fill(source, target, this);
      this.#depth--;
    }
    return target;
  }

  #postpone<Source, Target>(source: Source, target: Target, builder: Builder<Source, Target>): void {
    this.#postponed.push(() => builder.fill(source, target, this));
  }

  attempt(codec: Codec, value: unknown): unknown {
    this.#failures ??= new Map();
    const failure = this.#failures.get(codec)?.get(value);
    if (failure) return failure;
    const outer = this.#tentative;
    const tentative = outer ?? [];
    const [depth, count] = [this.#depth, tentative.length];
    this.#tentative = tentative;
    try {
      return this.convert(codec, value);
    } catch (thrown) {
      if (!(thrown instanceof Mismatch) || thrown.kind === 'ambiguous') throw thrown;
      for (const source of tentative.splice(count)) this.#made.forget(source);
      this.#depth = depth;
      this.#failures.set(codec, (this.#failures.get(codec) ?? new Map()).set(value, thrown));
      return thrown;
    } finally {
      this.#tentative = outer;
    }
  }
}
