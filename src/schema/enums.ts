// The codec of an enum. Python pickles a member as a call with its value; early 3.11 fetches it by its name instead.

import { isObject } from '../values/fields.js';
import { PyGlobal, PyObject, parseName } from '../values/object.js';
import { quote } from '../wire/errors.js';
import type { Codec, Walk } from './codec.js';
import { hasContents, isClass } from './instances.js';
import { bigint, float, type Literal, leaf, literal, scalarOf, str } from './leaves.js';
import { Mismatch } from './mismatch.js';
import type { EnumOptions } from './types.js';
import { union } from './union.js';

const GETATTR = new PyGlobal('builtins', 'getattr');
/** Early Python 3.11 saves several members of a `Flag` as `A | B`. */
const FLAG_UNION = new PyGlobal('_operator', 'or_');

/** Python finds a member by equality, so it does not matter whether a whole number is written as an int or a float. */
const anyNumber: Codec = { read: float.read, write: leaf('a number', (value) => typeof value === 'number') };
/** What an open enum takes beside its listed values, by their type. */
const OPEN_CODECS: Record<string, Codec | undefined> = { string: str, number: anyNumber, bigint };

const isCallOf = (maker: PyGlobal, value: unknown): value is PyObject =>
  value instanceof PyObject && value.args.length === 2 && isClass(value.type, maker);

/** The class and the name of a member that was saved by its name. */
export function memberByName(value: unknown): { type: object; name: string } | undefined {
  if (isCallOf(GETATTR, value)) {
    const [type, name] = value.args;
    return isObject(type) && typeof name === 'string' ? { type, name } : undefined;
  }
  const dot = value instanceof PyGlobal ? value.name.lastIndexOf('.') : -1;
  if (dot < 0) return undefined;
  const { module, name } = value as PyGlobal;
  return { type: new PyGlobal(module, name.slice(0, dot)), name: name.slice(dot + 1) };
}

/** Whether an object is a call with one argument and nothing else. */
export function isMemberByValue(object: PyObject): boolean {
  return object.called && object.args.length === 1 && object.state === undefined && !hasContents(object);
}

export interface Members {
  /** The codec of the ordinary values, which under `isByName` are the names. */
  readonly codec: Codec;
  readonly valuesByName: ReadonlyMap<string, Literal>;
  readonly isByName: boolean;
}

/** The members of an enum from a list of their values, or from an object of their names and values. */
export function membersOf(members: object, { open = false, byName = false }: EnumOptions): Members {
  if (!isObject(members)) throw new TypeError("py.enum takes a name and the members' values, such as ['new', 'paid']");
  const values: Literal[] = Object.values(members);
  if (byName && !(Array.isArray(members) && values.every((name) => typeof name === 'string'))) {
    throw new TypeError("with byName, py.enum takes a list of the members' names");
  }
  const listed = literal(values);
  const others = [...new Set(values.map((value) => OPEN_CODECS[typeof value]))].filter((codec) => codec !== undefined);
  const valuesByName = new Map(Array.isArray(members) ? [] : Object.entries(members));
  return { codec: open ? union([listed, ...others]) : listed, valuesByName, isByName: byName };
}

export function enumeration(className: string, { codec: values, valuesByName, isByName }: Members): Codec {
  const type = parseName(className);

  function isMember(value: unknown): boolean {
    if (value instanceof PyObject && isMemberByValue(value)) return isClass(value.type, type);
    if (isCallOf(FLAG_UNION, value)) return isMember(value.args[0]) || isMember(value.args[1]);
    return isClass(memberByName(value)?.type, type);
  }

  /** What `values` reads: the member's value, or under `isByName` its name. */
  function contentOf(member: unknown): unknown {
    const name = memberByName(member)?.name;
    if (name === undefined) {
      if (isByName) throw new Mismatch(() => `expected a member of ${className} by name, found one by value`);
      return isCallOf(FLAG_UNION, member) ? bitsOf(member) : (member as PyObject).args[0];
    }
    if (isByName) return name;
    if (valuesByName.has(name)) return valuesByName.get(name);
    const advice = `give py.enum the names with the values, as in { ${/^\w{1,40}$/.test(name) ? name : 'NAME'}: … }`;
    throw new Mismatch(() => `the pickle has only the name ${quote(name)} of a member of ${className}; ${advice}`);
  }

  function bitsOf(flags: PyObject): number {
    let bits = 0n;
    // A Set visits a part that is shared only once.
    const parts = new Set<unknown>([flags]);
    for (const part of parts) {
      const value = isCallOf(FLAG_UNION, part) ? 0 : scalarOf(isMember(part) ? contentOf(part) : part);
      if (!Number.isSafeInteger(value)) throw new Mismatch(() => `expected the members of the flag ${className}`);
      if (isCallOf(FLAG_UNION, part)) parts.add(part.args[0]).add(part.args[1]);
      bits |= BigInt(value as number);
    }
    return Number(bits);
  }

  const builder = {
    make: () => (isByName ? PyObject.call(GETATTR, [type]) : PyObject.call(type)),
    fill(value: unknown, member: PyObject, walk: Walk): void {
      member.args = [...member.args, walk.convert(values, value)];
    },
  };
  const codec: Codec = {
    signature: JSON.stringify(['enum', className, isByName, [...valuesByName].map(String)]),
    parts: [values],
    read: {
      expected: () => `a member of ${className}`,
      fits: isMember,
      convert: (member, walk) => walk.convert(values, contentOf(member)),
    },
    write: {
      expected: () => `${values.write.expected()} for ${className}`,
      fits: values.write.fits,
      // Each member is written once, and after that referred to.
      convert: (value, walk) => walk.container(codec, value, builder),
    },
  };
  return codec;
}
