// Writes a description as a TypeScript module. Text from the file is either quoted or reduced to a plain identifier.

import type { Literal } from '../leaves.js';
import type { Definition, Description, FieldDescription, LeafName } from './description.js';

/** A list that is longer than this gets a line for each item. */
const LONGEST_INLINE = 60;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

const LEAF_TYPES: Readonly<Record<LeafName, string>> = {
  int: 'number',
  bigint: 'bigint',
  float: 'number',
  str: 'string',
  bool: 'boolean',
  bytes: 'Uint8Array',
  none: 'null',
  any: 'unknown',
  datetime: 'PyDateTime',
  date: 'PyDate',
  time: 'PyTime',
  timedelta: 'PyTimeDelta',
  decimal: 'PyDecimal',
  uuid: 'PyUUID',
  path: 'PyPath',
};
/** The names that the module itself uses. Ours start with a capital, so no keyword can be among them. */
const RESERVED = 'Data Infer PySchema Array Map Set Object Promise ReturnType'.split(' ');

const ABOUT_ANY =
  '// `py.any` passes on what no one schema describes. To use a frame or a tensor, read its file with no schema.';

/** A string literal in which nothing can end the string or the line, or act on a terminal. */
function quoted(text: string): string {
  const escaped = text.replace(/['\\]/g, '\\$&');
  return `'${escaped.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)}'`;
}

const literalSource = (value: Literal): string => (typeof value === 'string' ? quoted(value) : String(value));
const keySource = (name: string): string => (IDENTIFIER.test(name) ? name : quoted(name));

/** The items on one line if they fit, and else on a line each. */
function bracketed(open: '{' | '[' | '(', items: readonly string[], separator = ','): string {
  const close = { '{': '}', '[': ']', '(': ')' }[open];
  const line = items.join(`${separator} `);
  if (line.length <= LONGEST_INLINE && !line.includes('\n'))
    return open === '{' && line ? `{ ${line} }` : open + line + close;
  return `${open}\n${items.map((item) => `${item}${separator}`.replace(/^/gm, '  ')).join('\n')}\n${close}`;
}

export function printModule(root: Description): string {
  return new Printer().print(root);
}

class Printer {
  readonly #names = new Map<Definition, string>();
  readonly #taken = new Set([...RESERVED, ...Object.values(LEAF_TYPES)]);
  readonly #declarations: string[] = [];
  readonly #declared = new Set<Definition>();
  /** The definitions that are used before they are declared, whose types TypeScript can't infer. */
  readonly #recursive = new Set<Definition>();
  readonly #importedTypes = new Set(['Infer']);
  #hasAny = false;

  print(root: Description): string {
    const schema = this.#schema(root);
    const types = [...this.#importedTypes].sort().map((name) => `type ${name}`);
    return [
      '// Written by `picklekit types`. It knows only what the samples had, so edit it where you know more.',
      ...(this.#hasAny ? [ABOUT_ANY] : []),
      `import ${bracketed('{', ['py', ...types])} from 'picklekit/schema';\n`,
      ...this.#declarations,
      `const schema = ${schema};`,
      'export type Data = Infer<typeof schema>;',
      'export default schema;\n',
    ].join('\n');
  }

  #schema(type: Description): string {
    this.#hasAny ||= type.kind === 'leaf' && type.name === 'any';
    if (type.kind === 'leaf') return `py.${type.name}`;
    if (type.kind === 'ndarray') return `py.ndarray(${type.dtype === undefined ? '' : quoted(type.dtype)})`;
    if (type.kind === 'definition') return this.#reference(type.definition);
    const parts = type.parts.map((part) => this.#schema(part));
    const isListed = type.kind === 'tuple' || type.kind === 'union';
    return `py.${type.kind}${isListed ? bracketed('(', parts) : `(${parts.join(', ')})`}`;
  }

  #reference(definition: Definition): string {
    if (definition.title === undefined) return this.#builderCall(definition);
    const name = this.#names.get(definition) ?? this.#declare(definition, definition.title);
    if (this.#declared.has(definition)) return name;
    this.#recursive.add(definition);
    return `py.lazy(() => ${name})`;
  }

  #declare(definition: Definition, title: string): string {
    const name = this.#newName(title);
    this.#names.set(definition, name);
    const call = this.#builderCall(definition);
    const { className, isPositional } = definition;
    let lines = [`export const ${name} = ${call};`, `export type ${name} = Infer<typeof ${name}>;`];
    if (this.#recursive.has(definition)) {
      const fields = this.#fieldsType(definition);
      const parameters = className === undefined ? name : `${name}, ${name}, ${quoted(className)}`;
      lines = [
        isPositional ? `export type ${name} = ${fields};` : `export interface ${name} ${fields}`,
        `export const ${name}: ${this.#imported('PySchema')}<${parameters}> = ${call};`,
      ];
    }
    this.#declarations.push(`${lines.join('\n')}\n`);
    this.#declared.add(definition);
    return name;
  }

  #newName(title: string): string {
    const words = title.slice(0, 60).match(/[A-Za-z0-9]+/g) ?? [];
    const joined = words.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
    const base = /^[A-Z]/.test(joined) ? joined : `Type${joined}`;
    let name = base;
    for (let suffix = 2; this.#taken.has(name); suffix++) name = `${base}${suffix}`;
    this.#taken.add(name);
    return name;
  }

  #builderCall({ builder, className, options = {}, isPositional, fields, members }: Definition): string {
    const items = members?.map(literalSource) ?? fields.map((field) => this.#field(field));
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    const settings = given.map(([key, value]) => `${key}: ${literalSource(value as Literal)}`);
    const args = [
      ...(className === undefined ? [] : [quoted(className)]),
      bracketed(members || isPositional ? '[' : '{', items),
      ...(settings.length > 0 ? [`{ ${settings.join(', ')} }`] : []),
    ];
    return `py.${builder}(${args.join(', ')})`;
  }

  #field({ name, isOptional, type }: FieldDescription): string {
    const schema = isOptional ? `py.optional(${this.#schema(type)})` : this.#schema(type);
    // In an object literal, `__proto__` sets the prototype unless it is computed.
    return name === undefined ? schema : `${name === '__proto__' ? "['__proto__']" : keySource(name)}: ${schema}`;
  }

  #fieldsType({ fields, isPositional }: Definition): string {
    const members = fields.map(({ name, isOptional, type }) =>
      name === undefined ? this.#type(type) : `${keySource(name)}${isOptional ? '?' : ''}: ${this.#type(type)}`,
    );
    return isPositional ? bracketed('[', members) : bracketed('{', members, ';');
  }

  /** The type that `Infer` would give. */
  #type(type: Description): string {
    if (type.kind === 'leaf') return this.#imported(LEAF_TYPES[type.name]);
    if (type.kind === 'ndarray')
      return `Infer<ReturnType<typeof py.ndarray${type.dtype ? `<${quoted(type.dtype)}>` : ''}>>`;
    if (type.kind === 'definition') return this.#names.get(type.definition) ?? this.#fieldsType(type.definition);
    const parts = type.parts.map((part) => (type.kind === 'union' ? this.#branchType(part) : this.#type(part)));
    switch (type.kind) {
      case 'list':
      case 'tupleOf':
        return IDENTIFIER.test(parts[0]) ? `${parts[0]}[]` : `Array<${parts[0]}>`;
      case 'set':
        return `Set<${parts[0]}>`;
      case 'dict':
        return parts[0] === 'string' ? `{ [key: string]: ${parts[1]} }` : `Map<${parts.join(', ')}>`;
      case 'tuple':
        return bracketed('[', parts);
      default:
        return [...parts, ...(type.kind === 'nullable' ? ['null'] : [])].join(' | ');
    }
  }

  #branchType(type: Description): string {
    const className = type.kind === 'definition' && !type.definition.members ? type.definition.className : undefined;
    return className === undefined ? this.#type(type) : `({ $class: ${quoted(className)} } & ${this.#type(type)})`;
  }

  #imported(name: string): string {
    if (name.startsWith('Py')) this.#importedTypes.add(name);
    return name;
  }
}
