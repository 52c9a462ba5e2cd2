// Python's dicts and tuples in their plainest JavaScript forms.

/** A dict whose keys are all strings. */
export type Fields = Record<string, unknown>;

/** Whether a value is an object literal or has no prototype. */
export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** A dict in either of its forms. */
export function isDict(value: unknown): value is Map<unknown, unknown> | Fields {
  return isPlainObject(value) || value instanceof Map;
}

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isTuple(value: unknown): value is readonly unknown[] {
  return Array.isArray(value) && Object.isFrozen(value);
}

export function tuple(...items: unknown[]): readonly unknown[] {
  return Object.freeze(items);
}

/** Whether JavaScript would move this key ahead of the others, as it does with array indices. */
export function isIndexKey(key: string): boolean {
  const first = key.charCodeAt(0);
  return first >= 0x30 && first <= 0x39 && String(Number(key) >>> 0) === key;
}

const HIGHEST_INDEX = 2 ** 32 - 2;

/** V8 gives `{ 1000: x }` a thousand slots, unless a huge index has once made the object sparse. */
function makeSparse(fields: Fields): void {
  if (HIGHEST_INDEX in fields) return;
  fields[HIGHEST_INDEX] = null;
  delete fields[HIGHEST_INDEX];
}

/**
 * Makes an own data property, whatever the key is and whatever setters the object inherits. `isSparse` saves work
 * where this has given the object an index key before.
 */
export function defineField(target: object, key: string, value: unknown, isSparse = false): void {
  const fields = target as Fields;
  if (!isSparse && isIndexKey(key)) makeSparse(fields);
  if (key in fields)
    Object.defineProperty(fields, key, { value, writable: true, enumerable: true, configurable: true });
  else fields[key] = value;
}

/** Makes a property that comparison, printing and pickling pass over. */
export function defineHidden(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, enumerable: false, configurable: true });
}

/** A dict with string keys as a plain object, whichever form it has; `undefined` for anything else. */
export function asFields(value: unknown): Fields | undefined {
  if (isPlainObject(value)) return value;
  if (!(value instanceof Map)) return undefined;
  const fields: Fields = {};
  for (const [key, item] of value) {
    if (typeof key !== 'string') return undefined;
    defineField(fields, key, item);
  }
  return fields;
}

/** What a `Map` of ours gives `JSON.stringify`: an object if all its keys are strings, and otherwise its pairs. */
export function mapToJSON(map: ReadonlyMap<unknown, unknown>): unknown {
  const pairs = Array.from(map, ([key, value]) => [itemToJSON(key), itemToJSON(value)] as const);
  return [...map.keys()].every((key) => typeof key === 'string') ? Object.fromEntries(pairs) : pairs;
}

/** An item of one of our collections, for `JSON.stringify`, which refuses a bigint and makes `{}` of a `Map` or `Set`. */
export function itemToJSON(item: unknown): unknown {
  if (typeof item === 'bigint') return String(item);
  if (!isObject(item) || 'toJSON' in item) return item;
  return item instanceof Map ? mapToJSON(item) : item instanceof Set ? Array.from(item, itemToJSON) : item;
}

/** A few words for a message, on what kind of value this is. */
export function describe(value: unknown): string {
  if (value === null) return 'None';
  if (value === undefined) return 'undefined';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return Object.isFrozen(value) ? 'a tuple' : 'a list';
  if (isPlainObject(value)) return 'a dict';
  return `an instance of ${Object.getPrototypeOf(value).constructor?.name || 'a nameless class'}`;
}
