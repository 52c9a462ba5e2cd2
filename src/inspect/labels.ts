// A label can be any Python value, and several columns can have the same one.

import { describe, isObject } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { Printable } from '../values/printable.js';
import { LimitError } from '../wire/errors.js';
import { decodeLatin1 } from '../wire/text.js';

/** A tuple can hold another twice, over and over, so its text is cut at about this length. */
const LONGEST_TEXT = 1000;
/** One long label can be shared by any number of columns. */
const LONGEST_HEADER = 2 ** 26;

/** A string as it is, and anything else much as Python shows it: `1`, `('a', 'b')`. */
export function labelText(label: unknown): string {
  return typeof label === 'string' ? label : show(label, { left: LONGEST_TEXT });
}

/** Text that two labels share if they are equal. */
export function labelKey(label: unknown): string {
  return `${typeof label === 'string' ? 's' : label instanceof Printable ? 'p' : 'o'}${labelText(label)}`;
}

function show(value: unknown, room: { left: number }): string {
  const [type, items] = value instanceof PyObject ? [value.type, value.args] : ['', value];
  if (!Array.isArray(items)) {
    const text = showScalar(value).slice(0, LONGEST_TEXT);
    room.left -= text.length;
    return text;
  }
  const name = type instanceof Printable ? show(type, room) : '';
  const parts: string[] = [];
  for (const item of items) {
    room.left -= 2;
    parts.push(room.left > 0 ? show(item, room) : '…');
    if (parts.at(-1) === '…') break;
  }
  return `${name}(${parts.join(', ')}${items.length === 1 && !name ? ',' : ''})`;
}

function showScalar(value: unknown): string {
  if (typeof value === 'string') return `'${value.slice(0, LONGEST_TEXT).replace(/['\\]/g, '\\$&')}'`;
  if (value instanceof Uint8Array) return `b${showScalar(decodeLatin1(value.subarray(0, LONGEST_TEXT)))}`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'bigint' && BigInt.asIntN(4096, value) !== value) return describe(value);
  if (value instanceof Date) return value.toJSON() ?? 'NaT';
  return value === null || (isObject(value) && !(value instanceof Printable)) ? describe(value) : String(value);
}

/** A different key for each label. A string keeps itself the first time; what would repeat gets `.1`, `.2` and so on. */
export function distinctKeys(labels: readonly unknown[]): string[] {
  let room = LONGEST_HEADER;
  const texts = labels.map((label) => {
    const text = labelText(label);
    room -= text.length;
    if (room < 0) throw new LimitError('engine', `the labels of the columns pass ${LONGEST_HEADER} characters`);
    return text;
  });
  const owners = new Map<string, number>();
  for (const wantsStrings of [true, false]) {
    for (const [i, text] of texts.entries())
      if ((typeof labels[i] === 'string') === wantsStrings && !owners.has(text)) owners.set(text, i);
  }
  const lastSuffixes = new Map<string, number>();
  return texts.map((text, i) => {
    if (owners.get(text) === i) return text;
    let suffix = (lastSuffixes.get(text) ?? 0) + 1;
    while (owners.has(`${text}.${suffix}`)) suffix++;
    lastSuffixes.set(text, suffix);
    return `${text}.${suffix}`;
  });
}
