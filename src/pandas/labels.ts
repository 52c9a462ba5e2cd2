// A label can be any Python value, and several columns can have the same one.
import { decodeLatin1 } from '../format/text.js';
import { Printable } from '../values/inspect.js';
import { PyObject } from '../values/object.js';
import { describe, isObject } from '../values/plain.js';
import { checkRoom } from './room.js';

/** A tuple can hold another twice, over and over, so its text is cut at about this length. */
const LONGEST_TEXT = 1000;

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
  if (value instanceof Date) return value.toJSON() ?? 'NaT';
  return value === null || (isObject(value) && !(value instanceof Printable)) ? describe(value) : String(value);
}

/** A different key for each label. A string keeps itself the first time; what would repeat gets `.1`, `.2` and so on. */
export function distinctKeys(labels: readonly unknown[]): string[] {
  const texts = labels.map(labelText);
  checkRoom(texts.length, texts.reduce((sum, text) => sum + text.length * 2, 0) / texts.length, 'labels');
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
