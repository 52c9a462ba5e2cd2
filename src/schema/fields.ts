// The fields of a class, a typed dict or a tuple: by name in an object, or by position in an array.

import { counted } from '../inspect/text.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { defineField, type Fields, isIndexKey, isObject } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { Printable } from '../values/printable.js';
import type { Codec, Walk } from './codec.js';
import { tagOf } from './leaves.js';
import { Mismatch } from './mismatch.js';

/** What becomes of a field that the schema lacks. */
export type Extra = 'error' | 'ignore' | 'keep';

export interface Field {
  readonly name: string;
  readonly codec: Codec;
  readonly isOptional: boolean;
}

const { hasOwnProperty: isOwn } = Object.prototype;

/** The key under which a value in a union names its class. */
export const CLASS_KEY = '$class';

/** Whether a value's own properties can be taken for its fields: an object literal, or an instance of the user's class. */
export function isRecord(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  if (Object.getPrototypeOf(value) === Object.prototype) return true;
  return (
    tagOf(value) === 'Object' && !(value instanceof Printable || value instanceof PyObject || value instanceof NDArray)
  );
}

export function classNameOn(value: unknown): unknown {
  return isObject(value) ? (value as Fields)[CLASS_KEY] : undefined;
}

/** The fields whose names pass a test, and the others. */
export function partition(fields: Fields, test: (name: string) => boolean): [Fields, Fields] {
  const entries = Object.entries(fields);
  const those = (passes: boolean): Fields => Object.fromEntries(entries.filter(([name]) => test(name) === passes));
  return [those(true), those(false)];
}

export class FieldList {
  readonly fields: readonly Field[];
  /** Whether the ordinary value is an array, since the fields have no names. */
  readonly isPositional: boolean;
  /** The class that has the fields, if it is one. */
  readonly className: string | undefined;
  readonly #extra: Extra;
  readonly #byName: ReadonlyMap<string, Field>;
  readonly #requiredCount: number;
  /** By position, only the last fields can be left out. */
  readonly #leastLength: number;
  /** Whether plain assignment makes each field, which it does not for a name such as `__proto__`. */
  readonly #isAssignable: boolean;

  constructor(fields: readonly Field[], isPositional: boolean, className?: string, extra: Extra = 'error') {
    this.fields = fields;
    this.isPositional = isPositional;
    this.className = className;
    this.#extra = extra;
    this.#byName = new Map(fields.map((field) => [field.name, field]));
    this.#requiredCount = fields.filter((field) => !field.isOptional).length;
    this.#leastLength = fields.findLastIndex((field) => !field.isOptional) + 1;
    this.#isAssignable = fields.every(({ name }) => !(name in Object.prototype) && !isIndexKey(name));
    if (className && this.has(CLASS_KEY)) throw new TypeError(`a field of ${className} can't be named ${CLASS_KEY}`);
  }

  /** What tells these fields from others with the same codecs. */
  get facts(): Pick<Codec, 'signature' | 'parts'> {
    const names = this.fields.map(({ name, isOptional }) => [name, isOptional]);
    const signature = JSON.stringify([this.className, this.isPositional, this.#extra, names]);
    return { signature, parts: this.fields.map(({ codec }) => codec) };
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** Converts each property of the source into the target, in the source's order. `undefined` counts as absent. */
  convertNamed<Target extends object>(source: Fields, target: Target, walk: Walk): Target {
    let requiredCount = 0;
    let position = 0;
    // This loop reads properties several times faster than one over Object.keys.
    for (const key in source) {
      const value = source[key];
      if (value === undefined || !isOwn.call(source, key)) continue;
      const next = this.fields[position++];
      const field = next?.name === key ? next : this.#byName.get(key);
      if (!field) {
        this.#handleExtra(target, key, value);
        continue;
      }
      if (!field.isOptional) requiredCount++;
      this.#assign(target, field, value, walk);
    }
    if (requiredCount < this.#requiredCount) {
      const isMissing = ({ name, isOptional }: Field) =>
        !isOptional && !(Object.hasOwn(source, name) && source[name] !== undefined);
      throw this.#missing(this.fields.find(isMissing) as Field);
    }
    return target;
  }

  /** Reads values that the pickle has by position. */
  readPositions(values: readonly unknown[], target: Fields | unknown[], walk: Walk): void {
    const { fields } = this;
    if (this.isPositional) this.convertItems(values, target as unknown[], walk);
    else {
      this.#checkLength(values.length);
      for (let i = 0; i < values.length; i++) this.#assign(target, fields[i], values[i], walk);
    }
  }

  /** Writes an ordinary value as values by position. */
  writePositions(source: Fields | readonly unknown[], target: unknown[], walk: Walk): unknown[] {
    if (this.isPositional) return this.convertItems(source as unknown[], target, walk);
    const named = this.convertNamed<Fields>(source as Fields, {}, walk);
    const extra = Object.keys(named).find((name) => !this.has(name));
    if (extra !== undefined) {
      throw new Mismatch(() => `${this.#owner} saves its fields by position, so it can't keep another`, [extra]);
    }
    for (const field of this.fields.slice(0, Object.keys(named).length)) {
      if (!Object.hasOwn(named, field.name)) throw this.#missing(field);
      target.push(named[field.name]);
    }
    return target;
  }

  convertItems(items: readonly unknown[], target: unknown[], walk: Walk): unknown[] {
    this.#checkLength(items.length);
    for (let i = 0; i < items.length; i++) target.push(walk.convert(this.fields[i].codec, items[i], i));
    return target;
  }

  #assign(target: object, { name, codec }: Field, value: unknown, walk: Walk): void {
    const converted = walk.convert(codec, value, name);
    if (this.#isAssignable) (target as Fields)[name] = converted;
    else defineField(target, name, converted);
  }

  #checkLength(length: number): void {
    if (length >= this.#leastLength && length <= this.fields.length) return;
    const expected = counted(this.fields.length, this.className ? 'field' : 'item');
    throw new Mismatch(() => `expected ${expected}${this.className ? ` of ${this.className}` : ''}, found ${length}`);
  }

  #handleExtra(target: object, key: string, value: unknown): void {
    if (this.#extra === 'ignore' || (key === CLASS_KEY && this.className)) return;
    if (this.#extra === 'keep') defineField(target, key, value);
    else {
      const names = (): string => this.fields.map(({ name }) => name).join(', ') || 'none';
      const advice = "add it, or pass { extra: 'keep' } or { extra: 'ignore' }";
      throw new Mismatch(
        () => `${this.#owner} has no such field in the schema, which lists ${names()}; ${advice}`,
        [key],
      );
    }
  }

  #missing({ name }: Field): Mismatch {
    return new Mismatch(() => `this field of ${this.#owner} is missing; py.optional allows that`, [name]);
  }

  get #owner(): string {
    return this.className ?? 'the dict';
  }
}
