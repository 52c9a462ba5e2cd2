// Whether the dicts at one place are records with fixed keys, and whether those contain others of their kind.

import { PyCounter, PyDefaultDict, PyOrderedDict } from '../../types/stdlib/collections.js';
import { asFields, type Fields, isDict, isIndexKey, isObject } from '../../values/fields.js';

const MOST_FIELDS = 200;
/** With more keys than this and one kind of value, a dict is more likely a lookup table. */
const MOST_LIKE_FIELDS = 20;
const MOST_LIKE_OBJECTS = 3;
const NAME_LIKE = /^[\p{L}_$][\p{L}\p{N}_$ -]*$/u;

/** The values under each key, in the order in which the keys first come. */
export function columnsOf(records: Iterable<Fields | readonly unknown[]>): Map<string, unknown[]> {
  const columns = new Map<string, unknown[]>();
  for (const record of records) {
    for (const [key, value] of Object.entries(record)) {
      if (!columns.has(key)) columns.set(key, []);
      columns.get(key)?.push(value);
    }
  }
  return columns;
}

/** An object would put a key such as `"2"` first, and two `OrderedDict`s differ if their orders do. */
export function needsOrder(dict: object): boolean {
  return dict instanceof PyOrderedDict && [...dict.keys()].some((key) => typeof key === 'string' && isIndexKey(key));
}

/** Whether the keys look like the names of fields, and not like data. `kindOf` tells values of different types apart. */
export function areRecords(dicts: readonly object[], kindOf: (value: unknown) => string): boolean {
  if (dicts.some((dict) => dict instanceof PyCounter || dict instanceof PyDefaultDict || !asFields(dict))) return false;
  const columns = columnsOf(dicts.map((dict) => asFields(dict) as Fields));
  if (columns.size === 0 || columns.size > MOST_FIELDS) return false;
  const values = [...columns.values()].flat();
  if (new Set(values.filter((value) => value !== null).map(kindOf)).size > 1) return true;
  const isSparse = values.length < (columns.size * dicts.length) / 3;
  const areObjects = values.every((value) => isDict(value) || kindOf(value).startsWith('class '));
  const most = areObjects && dicts.length === 1 ? MOST_LIKE_OBJECTS : MOST_LIKE_FIELDS;
  return !isSparse && columns.size <= most && [...columns.keys()].every((key) => NAME_LIKE.test(key));
}

/** The dicts that a field holds, itself or in a list. */
function dictsIn(value: unknown): object[] {
  return Array.isArray(value) ? value.filter(isDict) : isDict(value) ? [value] : [];
}

/**
 * The records together with their descendants of the same kind, such as the nodes of a tree. A field leads to those if
 * a dict in it is one of the records, or has that field again and mostly the same keys.
 */
export function withDescendants(records: readonly object[]): Set<object> {
  const all = new Set(records);
  const columns = columnsOf(records.map((record) => asFields(record) as Fields));
  const isLike = (dict: object, key: string): boolean => {
    const keys = Object.keys(asFields(dict) ?? {});
    const shared = keys.filter((name) => columns.has(name));
    return all.has(dict) || (shared.includes(key) && shared.length > Math.max(1, keys.length / 2, columns.size / 2));
  };
  const links = [...columns].filter(([key, values]) => values.flatMap(dictsIn).some((dict) => isLike(dict, key)));
  for (const record of all) {
    const fields = asFields(record) as Fields;
    for (const [key] of links) {
      for (const dict of dictsIn(Object.hasOwn(fields, key) && fields[key])) if (asFields(dict)) all.add(dict);
    }
  }
  return all;
}

export function isEmpty(container: unknown): boolean {
  if (container instanceof Map || container instanceof Set) return container.size === 0;
  return isObject(container) && Object.keys(container).length === 0;
}
