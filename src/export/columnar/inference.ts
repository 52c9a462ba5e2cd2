// Finds the one Arrow type of any Python values: the cells of a column, or the items of all the lists in it.
import * as arrow from '@uwdata/flechette';
import type { Place } from '../../inspect/path.js';
import { iterate, numbered } from '../../inspect/sequences.js';
import type { Child, Sequence, Shape } from '../../inspect/shape.js';
import { describeValue, shapeOf, unwrapScalar } from '../../inspect/shape-of.js';
import { Interval } from '../../libraries/pandas/scalars/interval.js';
import { Missing } from '../../libraries/pandas/scalars/missing.js';
import { nameOf } from '../../types/numpy/element-type.js';
import { NumpyScalar } from '../../types/numpy/scalar.js';
import { PyObject } from '../../values/object.js';
import { LimitError, quote } from '../../wire/errors.js';
import { plainInput } from '../plain-input.js';
import { type CellKind, extensionField, type Inferring, Misfit, unitNameOf } from './cell-kind.js';
import { declaredType, dtypeOfNumbers, innerDTypes, partsOfDType, timeOf } from './dtypes.js';
import { Numbers } from './numbers.js';
import { scalarKindOf } from './scalar-kinds.js';

/** Readers of both formats refuse types that nest much deeper. */
const DEEPEST = 30;
const BYTES_PER_VALUE = 8;
/** Every row of a struct has room for every key. So many of those places may be empty, and 256 for each that is not. */
const FREE_EMPTY_FIELDS = 2 ** 24;

export class TypeInference {
  /** How many values were added, gaps included. */
  count = 0;
  readonly #inferring: Inferring;
  #kind: CellKind | undefined;
  #firstValue: unknown;
  /** pandas marks a gap among any objects with NaN, so NaN is a value only among floats. */
  #hasNaN = false;

  constructor(inferring: Inferring) {
    this.#inferring = inferring;
  }

  /** Takes the value at a place into account, and gives about how many bytes it will take. */
  add(place: Place, dtype?: string): number {
    this.count++;
    const value = contentOf(place.value);
    if (isGap(value)) {
      this.#hasNaN ||= Number.isNaN(value);
      return BYTES_PER_VALUE;
    }
    const Kind = scalarKindOf(value, dtype) ?? containerKindOf(value, place, dtype);
    if (!this.#kind) {
      this.#kind = new Kind(this.#inferring);
      this.#firstValue = value;
    } else if (!(this.#kind instanceof Kind)) {
      throw new Misfit(`${shapeOf(this.#firstValue).typeName} and ${shapeOf(value).typeName} in one column`, place);
    }
    return BYTES_PER_VALUE + this.#kind.add(value as never, value === place.value ? place : { ...place, value }, dtype);
  }

  /** `dtype` decides where there were only gaps, or no values. */
  field(name: string, dtype?: string, cellCount = this.count): arrow.Field {
    if (!this.#kind && this.#hasNaN) this.#kind = Object.assign(new Numbers(), { hasFloat: true });
    return this.#kind?.field(name, cellCount) ?? arrow.field(name, declaredType(dtype) ?? arrow.nullType());
  }

  /** A value that was added, in the form of the field, or `null` for a gap. */
  convert(cell: unknown): unknown {
    const value = contentOf(cell);
    if (!isGap(value)) return this.#kind?.convert(value as never);
    return Number.isNaN(value) && this.#kind instanceof Numbers && this.#kind.hasFloat ? value : null;
  }
}

function isGap(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value) || value instanceof Missing;
}

/** A numpy scalar stands for its value, and an object, such as a dataclass or an enum member, for its plain form. */
function contentOf(cell: unknown): unknown {
  if (typeof cell !== 'object') return cell;
  if (cell instanceof NumpyScalar) return timeOf(unwrapScalar(cell), cell.dtype);
  return unwrapScalar(cell instanceof PyObject ? plainInput(cell, {}) : cell);
}

function partsOf(shape: Shape): Sequence<Child> {
  if ('children' in shape) return shape.children;
  if (shape.kind === 'column') return numbered('item', shape.column);
  if (shape.kind !== 'array') return numbered('item', []);
  const { view } = shape;
  const holdsTimes = view.shape.length === 1 && 'Mm'.includes(view.array.elementType.kind);
  const at = (i: number): unknown => (holdsTimes ? timeOf(view.at(i), view.array.dtype) : view.at(i));
  return numbered('item', { length: view.shape[0], at });
}

function containerKindOf(value: unknown, place: Place, dtype?: string): new (inferring: Inferring) => CellKind {
  if (value instanceof Interval) return Intervals;
  let depth = 0;
  for (let outer = place.parent; outer; outer = outer.parent) {
    if (outer.value === value) throw new Misfit('a value that contains itself', place);
    if (++depth === DEEPEST) throw new Misfit(`values that are nested more than ${DEEPEST} deep`, place);
  }
  if (dtype?.startsWith('map<')) return Pairs;
  const shape = shapeOf(value);
  if (shape.kind === 'dict') return Dicts;
  if (shape.kind === 'list' || shape.kind === 'set' || shape.kind === 'column') return Lists;
  if (shape.kind === 'array' && shape.view.shape.length > 0) return Lists;
  if (shape.kind === 'object' && shape.children.length > 0 && shape.children.at(0).kind === 'attribute') return Dicts;
  throw new Misfit(describeValue(value), place);
}

class Lists implements CellKind {
  readonly #items: TypeInference;
  #innerDTypes: string[] | undefined;

  constructor(inferring: Inferring) {
    this.#items = new TypeInference(inferring);
  }

  add(list: unknown, parent: Place, listDType?: string): number {
    const shape = shapeOf(list);
    this.#innerDTypes ??= [...innerDTypes(listDType).values()];
    const dtype = shape.kind === 'array' ? nameOf(shape.view.array.elementType) : this.#innerDTypes[0];
    const items = partsOf(shape);
    let size = 0;
    for (let position = 0; position < items.length; position++) {
      size += this.#items.add({ value: items.at(position).value, parent, position }, dtype);
    }
    return size;
  }

  field(name: string): arrow.Field {
    return arrow.field(name, arrow.list(this.#items.field('element', this.#innerDTypes?.[0])));
  }

  convert(list: unknown): unknown[] {
    const items = partsOf(shapeOf(list));
    const converted: unknown[] = [];
    for (let i = 0; i < items.length; i++) converted.push(this.#items.convert(items.at(i).value));
    return converted;
  }
}

/** Dicts whose keys are text become a struct with a field for each key. Any others become a map. */
class Dicts implements CellKind {
  readonly #inferring: Inferring;
  readonly #fields = new Map<string, TypeInference>();
  readonly #keys: TypeInference;
  readonly #values: TypeInference;
  #innerDTypes: Map<string, string> | undefined;

  constructor(inferring: Inferring) {
    this.#inferring = inferring;
    this.#keys = new TypeInference(inferring);
    this.#values = new TypeInference(inferring);
  }

  add(dict: unknown, parent: Place, dtype?: string): number {
    this.#innerDTypes ??= innerDTypes(dtype);
    const entries = partsOf(shapeOf(dict));
    let size = this.#fields.size * BYTES_PER_VALUE;
    for (let position = 0; position < entries.length; position++) {
      const { key, value } = entries.at(position);
      const place = { value, parent, position };
      if (typeof key === 'string') size += this.#fieldNamed(key, place).add(place, this.#innerDTypes.get(key));
      else if (isGap(key)) throw new Misfit('a dict with None or NaN for a key', place);
      else size += this.#keys.add({ ...place, value: key }) + this.#values.add(place);
      if (this.#fields.size > 0 && this.#keys.count > 0)
        throw new Misfit('keys of text and of other types in one column', place);
    }
    return size;
  }

  field(name: string, cellCount: number): arrow.Field {
    if (this.#fields.size === 0) {
      const key = this.#keys.count > 0 ? this.#keys.field('key') : arrow.field('key', arrow.utf8());
      return arrow.field(name, arrow.map({ ...key, nullable: false }, this.#values.field('value')));
    }
    const filled = [...this.#fields.values()].reduce((sum, { count }) => sum + count, 0);
    if (this.#fields.size * cellCount > FREE_EMPTY_FIELDS + 256 * filled) {
      throw new LimitError(
        'engine',
        `the dicts in ${quote(name)} have ${this.#fields.size} different keys, too many for one struct`,
      );
    }
    return arrow.field(
      name,
      arrow.struct(
        Array.from(this.#fields, ([key, values]) => values.field(key, this.#innerDTypes?.get(key), cellCount)),
      ),
    );
  }

  convert(dict: unknown): unknown {
    const entries = iterate(partsOf(shapeOf(dict)));
    if (this.#fields.size === 0) {
      return Array.from(entries, ({ key, value }) => [this.#keys.convert(key), this.#values.convert(value)]);
    }
    // With no prototype, an absent key such as `constructor` reads as a gap.
    const record: Record<string, unknown> = Object.create(null);
    for (const { key, value } of entries) record[key as string] = this.#fields.get(key as string)?.convert(value);
    return record;
  }

  #fieldNamed(key: string, place: Place): TypeInference {
    const known = this.#fields.get(key);
    if (known) return known;
    if (!key.isWellFormed()) throw new Misfit('a key with half a surrogate pair', place);
    const added = new TypeInference(this.#inferring);
    this.#fields.set(key, added);
    return added;
  }
}

/** The cells of Arrow's own maps, which are lists of pairs, since a key may repeat. */
class Pairs implements CellKind {
  readonly #keys: TypeInference;
  readonly #values: TypeInference;
  #dtypes: string[] | undefined;

  constructor(inferring: Inferring) {
    this.#keys = new TypeInference(inferring);
    this.#values = new TypeInference(inferring);
  }

  add(pairs: readonly (readonly unknown[])[], outer: Place, dtype?: string): number {
    this.#dtypes ??= partsOfDType(dtype);
    let size = 0;
    for (const [position, pair] of pairs.entries()) {
      const parent = { value: pair, parent: outer, position };
      if (isGap(pair[0])) throw new Misfit('a map with None or NaN for a key', parent);
      size += this.#keys.add({ value: pair[0], parent, position: 0 }, this.#dtypes[0]);
      size += this.#values.add({ value: pair[1], parent, position: 1 }, this.#dtypes[1]);
    }
    return size;
  }

  field(name: string): arrow.Field {
    const key = { ...this.#keys.field('key', this.#dtypes?.[0]), nullable: false };
    return arrow.field(name, arrow.map(key, this.#values.field('value', this.#dtypes?.[1])));
  }

  convert(pairs: readonly (readonly unknown[])[]): unknown[] {
    return pairs.map(([key, value]) => [this.#keys.convert(key), this.#values.convert(value)]);
  }
}

class Intervals implements CellKind {
  readonly #bounds: TypeInference;
  #closed: string | undefined;

  constructor(inferring: Inferring) {
    this.#bounds = new TypeInference(inferring);
  }

  add({ left, right, closed }: Interval, place: Place, dtype?: string): number {
    this.#closed ??= closed;
    if (closed !== this.#closed) throw new Misfit('intervals that are closed on different sides in one column', place);
    return this.#bounds.add({ ...place, value: left }, dtype) + this.#bounds.add({ ...place, value: right }, dtype);
  }

  field(name: string): arrow.Field {
    const left = this.#bounds.field('left');
    const storage = arrow.struct([left, { ...left, name: 'right' }]);
    const subtype = pyarrowNameOf(left.type);
    return subtype
      ? extensionField(name, storage, 'pandas.interval', { subtype, closed: this.#closed })
      : arrow.field(name, storage);
  }

  convert({ left, right }: Interval): unknown {
    return { left: this.#bounds.convert(left), right: this.#bounds.convert(right) };
  }
}

/** The name by which pandas finds the type of an interval's bounds. It has none for a zoned time. */
function pyarrowNameOf(type: arrow.DataType): string | undefined {
  if (type.typeId === arrow.Type.Duration) return `duration[${unitNameOf(type)}]`;
  if (type.typeId === arrow.Type.Timestamp) return type.timezone ? undefined : `timestamp[${unitNameOf(type)}]`;
  return dtypeOfNumbers(type);
}
