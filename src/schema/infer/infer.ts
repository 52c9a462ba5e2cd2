// Finds a schema that reads the samples and writes them back unchanged. All the values that occur at one place, such as
// in one field of one class, are judged together. Whatever no other schema would write back is `any`.

import { NDArray } from '../../types/numpy/ndarray.js';
import { PyDate, PyDateTime, PyTime } from '../../types/stdlib/datetime.js';
import { PyDecimal } from '../../types/stdlib/decimal.js';
import { PyPath } from '../../types/stdlib/path.js';
import { PyTimeDelta } from '../../types/stdlib/timedelta.js';
import { PyUUID } from '../../types/stdlib/uuid.js';
import { Py2String } from '../../values/bytes.js';
import { asFields, type Fields, isDict, isObject, isTuple } from '../../values/fields.js';
import { PyFloat } from '../../values/float.js';
import { entriesOf } from '../../values/object.js';
import { classNameOf, findClasses, type SampledClass } from './classes.js';
import {
  ANY,
  type Definition,
  type Description,
  type FieldDescription,
  type LeafName,
  leafNamed,
} from './description.js';
import { areRecords, columnsOf, isEmpty, needsOrder, withDescendants } from './dicts.js';

/** A few shared values can stand for any number of places. Beyond these bounds, a place is `any`. */
const MOST_PLACES = 20_000;
const DEEPEST_PLACE = 24;
/** A longer tuple with one kind of item is taken to have any length. */
const LONGEST_FIXED_TUPLE = 4;
const LONGEST_MIXED_TUPLE = 32;

/** These are also written from text, so they can't share a union with strings. */
const TEXT_CLASSES = new Map<unknown, LeafName>([
  [PyDateTime, 'datetime'],
  [PyDate, 'date'],
  [PyTime, 'time'],
  [PyTimeDelta, 'timedelta'],
  [PyDecimal, 'decimal'],
  [PyUUID, 'uuid'],
  [PyPath, 'path'],
]);
const TEXT_KINDS: readonly string[] = [...TEXT_CLASSES.values()];
/** The type in JavaScript of the kinds that share one with another. */
const READS_AS: Readonly<Record<string, string>> = {
  int: 'number',
  float: 'number',
  str: 'string',
  list: 'array',
  tuple: 'array',
  dict: 'object',
};
/** The dtypes whose names `py.ndarray` takes, but for those of text, whose width varies from one array to the next. */
const FIXED_DTYPE = /^(bool|object|u?int(8|16|32|64)|float(16|32|64)|complex(64|128)|(datetime|timedelta)64\[\w+])$/;

/** The containers of a place whose contents are being described. */
interface Ancestor {
  readonly containers: ReadonlySet<unknown>;
  readonly record: Definition | undefined;
  readonly title: string;
  /** Whether they contain themselves in a way that only `any` keeps. */
  isOpaque?: boolean;
}

/** Describes the values, which `exact` has read. */
export function inferDescription(samples: readonly unknown[]): Description {
  return new Inference(findClasses(samples)).run(samples);
}

class Inference {
  readonly #classes: ReadonlyMap<string, SampledClass>;
  readonly #usedClasses = new Set<SampledClass>();
  readonly #ancestors: Ancestor[] = [];
  #places = 0;

  constructor(classes: ReadonlyMap<string, SampledClass>) {
    this.#classes = classes;
  }

  run(samples: readonly unknown[]): Description {
    const root = this.#describe(samples, 'Node');
    for (const { definition, contents } of this.#usedClasses) {
      definition.fields = this.#describeFields(contents, definition.isPositional);
    }
    return root;
  }

  /** A leaf's or a container's name, or `class` and the name of a class. */
  readonly #kindOf = (value: unknown): string => {
    if (value === null) return 'none';
    if (typeof value === 'string') return 'str';
    if (typeof value === 'boolean') return 'bool';
    if (typeof value === 'bigint' || Number.isSafeInteger(value)) return 'int';
    if (typeof value === 'number' || value instanceof PyFloat) return 'float';
    if (Array.isArray(value)) return isTuple(value) ? 'tuple' : 'list';
    if (isDict(value)) return needsOrder(value) ? 'any' : 'dict';
    if (value instanceof Set) return 'set';
    if (value instanceof NDArray) return 'ndarray';
    if (value instanceof Uint8Array) return value instanceof Py2String ? 'any' : 'bytes';
    const className = classNameOf(value);
    if (className !== undefined && this.#classes.has(className)) return `class ${className}`;
    return (isObject(value) && TEXT_CLASSES.get(value.constructor)) || 'any';
  };

  #classOf(kind: string): SampledClass | undefined {
    return kind.startsWith('class ') ? this.#classes.get(kind.slice('class '.length)) : undefined;
  }

  /** `title` names the place, in case a dict there needs a name. */
  #describe(values: readonly unknown[], title: string): Description {
    if (++this.#places > MOST_PLACES || this.#ancestors.length > DEEPEST_PLACE) return ANY;
    const groups = new Map<string, Set<unknown>>();
    for (const value of values) {
      const kind = this.#kindOf(value);
      if (!groups.has(kind)) groups.set(kind, new Set());
      // Of the primitives, only a bigint tells more than its kind.
      if (isObject(value) || typeof value === 'bigint') groups.get(kind)?.add(value);
    }
    const isNullable = groups.delete('none');
    // A field that is always None in the samples is surely something else at other times.
    if (groups.size === 0 || groups.has('any') || this.#readAlike([...groups.keys()])) return ANY;
    const parts = [...groups].map(([kind, group]) => this.#describeKind(kind, [...group], title));
    if (parts.includes(ANY)) return ANY;
    const type: Description = parts.length === 1 ? parts[0] : { kind: 'union', parts };
    return isNullable ? { kind: 'nullable', parts: [type] } : type;
  }

  /** Whether a value of one kind might be taken for another when it is written. Classes are told apart by `$class`. */
  #readAlike(kinds: readonly string[]): boolean {
    const untagged = kinds.some((kind) => TEXT_KINDS.includes(kind)) ? ['string'] : [];
    const tagged = new Set<string>();
    for (const kind of kinds) {
      const definition = this.#classOf(kind)?.definition;
      if (definition?.members) untagged.push(...new Set(definition.members.map((member) => typeof member)));
      else if (definition) tagged.add(definition.isPositional ? 'array' : 'object');
      else untagged.push(READS_AS[kind] ?? kind);
    }
    return new Set([...untagged, ...tagged]).size < untagged.length + tagged.size;
  }

  #describeKind(kind: string, values: readonly unknown[], title: string): Description {
    const sampled = this.#classOf(kind);
    if (sampled) {
      this.#usedClasses.add(sampled);
      return { kind: 'definition', definition: sampled.definition };
    }
    if (kind === 'int') return leafNamed(values.length > 0 ? 'bigint' : 'int');
    if (kind === 'ndarray') {
      const [dtype, other] = new Set((values as NDArray[]).map((array) => array.dtype));
      return { kind, dtype: other === undefined && FIXED_DTYPE.test(dtype) ? dtype : undefined };
    }
    const isContainer = ['list', 'tuple', 'set', 'dict'].includes(kind);
    return isContainer ? this.#describeContainers(kind, values as object[], title) : leafNamed(kind as LeafName);
  }

  #describeContainers(kind: string, values: readonly object[], title: string): Description {
    const outer = this.#ancestors.find(({ containers }) =>
      values.some((value) => containers.has(value) && (kind === 'dict' || !isEmpty(value))),
    );
    if (outer?.record && values.every((value) => outer.containers.has(value))) {
      outer.record.title = outer.title;
      return { kind: 'definition', definition: outer.record };
    }
    if (outer) {
      outer.isOpaque = true;
      return ANY;
    }
    const isRecord = kind === 'dict' && areRecords(values, this.#kindOf);
    const record: Definition | undefined = isRecord ? { builder: 'typedDict', fields: [] } : undefined;
    const containers = record ? withDescendants(values) : new Set(values);
    const ancestor: Ancestor = { containers, record, title };
    this.#ancestors.push(ancestor);
    if (record) record.fields = this.#describeFields([...containers].map((dict) => asFields(dict) as Fields));
    const description: Description = record
      ? { kind: 'definition', definition: record }
      : this.#describeContents(kind, values, title);
    this.#ancestors.pop();
    return ancestor.isOpaque ? ANY : description;
  }

  #describeContents(kind: string, containers: readonly object[], title: string): Description {
    if (kind === 'dict') {
      const entries = containers.flatMap(entriesOf);
      const key =
        entries.length === 0
          ? leafNamed('str')
          : this.#describe(
              entries.map(([name]) => name),
              title,
            );
      return {
        kind,
        parts: [
          key,
          this.#describe(
            entries.map(([, value]) => value),
            title,
          ),
        ],
      };
    }
    const items = containers.flatMap((container) => [...(container as Iterable<unknown>)]);
    if (kind === 'list' || kind === 'set') return { kind, parts: [this.#describe(items, title)] };
    const tuples = containers as readonly unknown[][];
    const { length } = tuples[0];
    const longest = new Set(items.map(this.#kindOf)).size > 1 ? LONGEST_MIXED_TUPLE : LONGEST_FIXED_TUPLE;
    if (length === 0 || length > longest || tuples.some((tuple) => tuple.length !== length)) {
      return { kind: 'tupleOf', parts: [this.#describe(items, title)] };
    }
    return { kind: 'tuple', parts: [...columnsOf(tuples).values()].map((column) => this.#describe(column, title)) };
  }

  #describeFields(records: readonly (Fields | readonly unknown[])[], isPositional = false): FieldDescription[] {
    return Array.from(columnsOf(records), ([name, values]) => ({
      name: isPositional ? undefined : name,
      isOptional: values.length < records.length,
      type: this.#describe(values, name),
    }));
  }
}
