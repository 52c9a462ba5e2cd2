// JavaScript's own values: each is written as its nearest Python value, with a hint that brings it back.

import type { HintReader, ReadContext } from '../../registry/definition.js';
import type { Registry } from '../../registry/registry.js';
import { isObject, isPlainObject, isTuple, tuple } from '../../values/fields.js';
import { unwrapFloat } from '../../values/float.js';
import { Hinted } from '../../values/object.js';
import { PySet } from '../../values/set.js';
import { type BytesLike, viewBytes } from '../../wire/bytes.js';
import { reduceNumbers } from '../stdlib/array.js';
import { PyDateTime } from '../stdlib/datetime.js';
import { reduceDateTime } from '../stdlib/packed-times.js';
import { zoneNamed } from '../stdlib/timezone.js';

export function defineJavaScriptValues(registry: Registry): void {
  /** `toPython` gives the nearest Python value, which is also what Python compares. */
  function define<T>(
    type: { name: string; prototype: T },
    toPython: (value: T) => unknown,
    fromPython: HintReader,
  ): void {
    const hint = `js:${type.name}`;
    registry.hints.set(hint, fromPython);
    registry.define<T>([], {
      type,
      asKey: toPython,
      reduce(value) {
        const nearest = toPython(value);
        return new Hinted(hint, nearest instanceof PyDateTime ? reduceDateTime(nearest) : nearest);
      },
    });
  }

  registry.hints.set('js:undefined', (value) => (value === null ? undefined : value));
  registry.hints.set('js:bigint', (value) => (Number.isSafeInteger(value) ? BigInt(value as number) : value));
  registry.hints.set('js:Map', readMap);
  registry.hints.set('js:Set', readSet);

  const utc = zoneNamed('UTC');
  define(Date, (date) => dateToPython(date, utc), readDate);
  define(RegExp, ({ source, flags }) => tuple(source, flags), readRegExp);
  for (const Boxed of [Boolean, Number, String, BigInt]) {
    define<{ valueOf(): unknown }>(Boxed, (boxed) => boxed.valueOf(), box);
  }

  const defineBinary = (type: { name: string; prototype: BytesLike }, wrap: (buffer: ArrayBuffer) => unknown): void =>
    define(type, viewBytes, (value, context) =>
      value instanceof Uint8Array ? wrap(ownBuffer(value, context)) : value,
    );
  defineBinary(ArrayBuffer, (buffer) => buffer);
  defineBinary(DataView, (buffer) => new DataView(buffer));
  defineBinary(Uint8ClampedArray, (buffer) => new Uint8ClampedArray(buffer));
  if (typeof SharedArrayBuffer === 'function') defineBinary(SharedArrayBuffer, toSharedBuffer);
  defineFloat16Array(registry);
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}

/** An empty `Map` is written as an empty dict or list, and its entries are added after the hint. */
function readMap(value: unknown, context: ReadContext): unknown {
  context.chargeBoth(200);
  // A dict that has a key already was not written that way.
  if (isPlainObject(value)) for (const _ in value) return value;
  return isPlainObject(value) || isEmptyList(value) || (value instanceof Map && value.size === 0) ? new Map() : value;
}

/** Before protocol 4 a set is made with its items in it. */
function readSet(value: unknown, context: ReadContext): unknown {
  context.chargeBoth(200 + (value instanceof PySet ? value.size * 48 : 0));
  if (value instanceof PySet) return new Set(value);
  return isEmptyList(value) || (value instanceof Set && value.size === 0) ? new Set() : value;
}

function dateToPython(date: Date, utc: object): PyDateTime | number {
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return date.getTime();
  const clock = [
    date.getUTCHours(),
    date.getUTCMinutes(),
    date.getUTCSeconds(),
    date.getUTCMilliseconds() * 1000,
  ] as const;
  return new PyDateTime(year, date.getUTCMonth() + 1, date.getUTCDate(), ...clock, utc);
}

function readDate(value: unknown): unknown {
  if (value instanceof PyDateTime) return value.toDate();
  return typeof value === 'number' ? new Date(value) : value;
}

function readRegExp(value: unknown, context: ReadContext): unknown {
  if (!isTuple(value) || value.length !== 2 || !value.every((part) => typeof part === 'string')) return value;
  context.chargeBoth(200 + value[0].length * 16);
  return new RegExp(value[0], value[1]);
}

function box(value: unknown): unknown {
  const primitive = unwrapFloat(value);
  return primitive === null || primitive === undefined || isObject(primitive) ? value : Object(primitive);
}

function ownBuffer(bytes: Uint8Array, context: ReadContext): ArrayBuffer {
  context.chargeWork(bytes.length);
  return new Uint8Array(bytes).buffer;
}

function toSharedBuffer(buffer: ArrayBuffer): SharedArrayBuffer {
  const shared = new SharedArrayBuffer(buffer.byteLength);
  new Uint8Array(shared).set(new Uint8Array(buffer));
  return shared;
}

/** Python's `array` has no half floats, and only newer runtimes have them. */
function defineFloat16Array(registry: Registry): void {
  const Halves = (globalThis as { Float16Array?: Float32ArrayConstructor }).Float16Array;
  if (!Halves) return;
  registry.hints.set('js:Float16Array', (value, context) => {
    if (!(value instanceof Float32Array)) return value;
    context.chargeWork(value.byteLength);
    return new Halves(value);
  });
  registry.define<Float32Array>([], {
    type: Halves,
    asKey: () => [],
    reduce: (halves, { protocol }) =>
      new Hinted('js:Float16Array', reduceNumbers(new Float32Array(halves), 'f', protocol)),
  });
}
