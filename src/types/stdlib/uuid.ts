import type { Registry } from '../../registry/registry.js';
import { assignState } from '../../registry/state.js';
import { defineHidden, type Fields } from '../../values/fields.js';
import { PyObject } from '../../values/object.js';
import { Printable } from '../../values/printable.js';
import { quote } from '../../wire/errors.js';
import { narrow } from '../../wire/integers.js';
import { atMost, integer } from '../arguments.js';

function checkedHex(digits: string): string {
  if (!/^[\da-f]{32}$/i.test(digits)) throw new SyntaxError(`${quote(digits)} is not a UUID`);
  return digits.toLowerCase();
}

function hexOf(value: bigint): string {
  const digits = value.toString(16).padStart(32, '0');
  return value >= 0n && digits.length === 32 ? digits : checkedHex(digits);
}

/** Python's `UUID`. */
export class PyUUID extends Printable {
  /** The 32 digits, in lower case. */
  readonly hex: string;
  /** @internal Python's `is_safe`, kept for writing back. */
  declare isSafe?: unknown;

  /** Takes the usual text, with or without hyphens, or the 128-bit integer. */
  constructor(value: string | bigint) {
    super();
    if (typeof value !== 'string' && typeof value !== 'bigint')
      throw new TypeError('PyUUID takes a string or a bigint');
    this.hex = typeof value === 'bigint' ? hexOf(value) : checkedHex(value.replace(/^urn:uuid:|[-{}]/g, ''));
  }

  get int(): bigint {
    return BigInt(`0x${this.hex}`);
  }

  override toString(): string {
    return this.hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  }
}

export function defineUUID(registry: Registry): void {
  registry.define<PyUUID>(['uuid.UUID'], {
    type: PyUUID,
    needsBuild: true,
    call: (args, context) => new PyUUID(context.textOf(atMost(1, args)[0])),
    create: () => new PyUUID(0n),
    build(uuid, state, context) {
      const fields: Fields = {};
      assignState(fields, state, context);
      (uuid as { hex: string }).hex = hexOf(BigInt(integer('its int', fields.int)));
      if (fields.is_safe !== undefined) defineHidden(uuid, 'isSafe', fields.is_safe);
    },
    reduce({ hex, int, isSafe }) {
      if (isSafe === undefined) return PyObject.call(PyUUID, [hex]);
      return PyObject.instance(PyUUID, { state: { int: narrow(int), is_safe: isSafe } });
    },
  });
}
