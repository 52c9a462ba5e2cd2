// Joins the built-in types and the `plain` and `schema` options to the reader, which knows none of them.

import type { Budget } from '../limits/budget.js';
import { guarded } from '../read/objects.js';
import type { LoadOptions } from '../read/options.js';
import { Reader } from '../read/reader.js';
import type { ReaderSetup } from '../read/setup.js';
import { conversionsOf, validate } from '../registry/schema.js';
import { builtins } from '../types/builtins.js';
import { isPlainObject } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { plainCopy } from './plain.js';

/** A reader with the built-in types. */
export function createReader(bytes: Uint8Array, options: LoadOptions, setup?: ReaderSetup): Reader {
  return new Reader(bytes, readerOptions(options), builtins(), setup);
}

/** The caller's options with `plain` and `schema` turned into `convert`. Doing that twice changes nothing. */
export function readerOptions(options: LoadOptions): LoadOptions {
  const { plain, schema } = options;
  if (!plain && !schema) return options;
  const conversions = conversionsOf(schema);
  if (plain && conversions) throw new TypeError('a py schema needs the classes that plain drops; leave out plain');

  function convert(value: unknown, budget: Budget): unknown {
    if (conversions) return conversions.read(value);
    const data = plain ? plainCopy(value, budget) : value;
    const advice = !plain && holdsInstance(data) ? "for Python's objects as ordinary ones, add plain: true" : undefined;
    return schema ? guarded('the schema', () => validate(schema, data, 'the value', advice)) : data;
  }
  const exact = conversions ? true : options.exact;
  const changed = Object.assign({}, options, { exact, plain: undefined, schema: undefined, convert });
  // The options may be an instance of a class, whose methods are the hooks.
  return isPlainObject(options) ? changed : Object.setPrototypeOf(changed, Object.getPrototypeOf(options));
}

/** Looks only where the instances of a typical file are: at its root, or first in its list. */
function holdsInstance(value: unknown): boolean {
  return (Array.isArray(value) ? value[0] : value) instanceof PyObject;
}
