// Why a value does not fit a schema, and where.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { escapeText } from '../inspect/text.js';
import { NDArray } from '../types/numpy/ndarray.js';
import { NumpyScalar } from '../types/numpy/scalar.js';
import { describe, isObject, isPlainObject } from '../values/fields.js';
import { PyFloat } from '../values/float.js';
import { normalForm, PyGlobal, PyObject } from '../values/object.js';
import { Printable } from '../values/printable.js';
import { PicklingError, quote, UnpicklingError } from '../wire/errors.js';
import type { Side } from './codec.js';

/** Stands in a path for steps that are left out. */
export const ELIDED = '…';
const LONGEST_PATH = 40;
const LONGEST_TEXT = 100;

/** This is thrown but is no `Error`: a union may meet one for every value, and a stack trace is slow to take. */
export class Mismatch {
  /** The words are made only if they are wanted. */
  readonly problem: () => string;
  readonly path: readonly (string | number)[];
  /**
   * What a union has to know. A `literal` that differs suggests that another branch was meant. An `ambiguous` value
   * does fit its branch, so no other may be taken in its place.
   */
  readonly kind: 'literal' | 'ambiguous' | undefined;

  constructor(problem: () => string, path: readonly (string | number)[] = [], kind?: Mismatch['kind']) {
    this.problem = problem;
    this.path = path;
    this.kind = kind;
  }

  /** The same mismatch as seen from the container in which it lies at `step`. */
  within(step: string | number): Mismatch {
    const path = this.path.length < LONGEST_PATH ? this.path : [ELIDED, ...this.path.slice(-LONGEST_PATH / 2)];
    return new Mismatch(this.problem, [step, ...path], this.kind);
  }

  /** Of two ways in which a value failed, the one that came nearer to fitting. */
  orNearer(other: Mismatch): Mismatch {
    const progress = ({ path, kind }: Mismatch): number => path.length - (kind === 'literal' ? 0.5 : 0);
    return progress(other) > progress(this) ? other : this;
  }

  toIssue(): StandardSchemaV1.Issue {
    return { message: this.problem(), path: this.path };
  }

  toError(side: Side): Error {
    const path = `$${this.path.map(stepText).join('')}`;
    const message = `${path === '$' ? 'the value' : path} does not fit the schema: ${this.problem()}`;
    const details = { cause: [this.toIssue()] };
    if (side === 'read') return new UnpicklingError('schema', message, details);
    return Object.assign(new PicklingError('schema', message, details), { path });
  }
}

function stepText(step: string | number): string {
  if (typeof step === 'number') return `[${step}]`;
  return step === ELIDED ? step : /^[A-Za-z_$][\w$]{0,79}$/.test(step) ? `.${step}` : `[${quote(step)}]`;
}

/** What was found, in Python's words when reading and in JavaScript's when writing. */
export function found(value: unknown, side: Side): string {
  const text = side === 'read' ? inPython(value) : inJavaScript(value);
  // The text may be a stranger's, and may be on its way to a terminal.
  const harmless = escapeText(text.slice(0, LONGEST_TEXT));
  return text.length > LONGEST_TEXT ? `${harmless}…` : harmless;
}

function inPython(value: unknown): string {
  if (typeof value === 'string') return `the str ${quote(value)}`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return `the int ${value}`;
  if (typeof value === 'number' || value instanceof PyFloat) return `the float ${value}`;
  if (value instanceof NumpyScalar) return `the numpy ${value.dtype} ${value}`;
  if (value instanceof NDArray) return `the array ${value}`;
  if (value instanceof PyObject) return withSchemaName(String(value), normalForm(value).type);
  if (value instanceof PyGlobal) return String(value);
  if (value instanceof Printable) return `the ${value.constructor.name} ${value}`;
  if (value instanceof Uint8Array) return 'bytes';
  return value instanceof Map ? 'a dict' : value instanceof Set ? 'a set' : describe(value);
}

/** A nested class is spelt as a schema names it, or a message would say that it found just what it expected. */
function withSchemaName(text: string, type: unknown): string {
  if (!(type instanceof PyGlobal) || !type.name.includes('.')) return text;
  return text.replace(String(type), () => `${type.module}:${type.name}`);
}

function inJavaScript(value: unknown): string {
  if (typeof value === 'string') return `the string ${quote(value)}`;
  if (typeof value === 'bigint') return `${value}n`;
  if (!isObject(value)) return String(value);
  if (value instanceof NDArray) return `the array ${value}`;
  if (Array.isArray(value)) return 'an array';
  return isPlainObject(value) ? 'an object' : describe(value);
}

/** `a, b or c`. */
export function oneOf(choices: readonly string[]): string {
  const distinct = [...new Set(choices)];
  const shown = distinct.length > 12 ? [...distinct.slice(0, 10), `${distinct.length - 10} others`] : distinct;
  return shown.length < 2 ? (shown[0] ?? 'nothing') : `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}`;
}
