// JSON and JSON Lines as Python's `json` reads them. `JSON.parse` would round long integers and reorder keys.

import { Budget, checkListLength } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { defineField, type Fields, isIndexKey } from '../values/fields.js';
import { asFloat } from '../values/float.js';
import { LimitError, PickleError, quote } from '../wire/errors.js';
import { parseInteger } from '../wire/literals.js';
import { decodeLatin1 } from '../wire/text.js';

const STARTS: Readonly<Record<string, RegExp>> = {
  'utf-16le': /^(\xff\xfe)?([ \t\r\n]\0)*[[{"]\0/,
  'utf-16be': /^(\xfe\xff)?(\0[ \t\r\n])*\0[[{"]/,
  'utf-8': /^(\xef\xbb\xbf)?[ \t\r\n]*[[{"]/,
};
/** A string with an escape that JSON lacks, as redis-cli prints a pickle. */
const ESCAPED_BYTES = /^[^"[{]*"([^"\\]|\\[^x0-7])*\\[x0-7]/;
/** Python's bytes in a list, or in the rows that a query gave. */
const LIST_OF_BYTES = /^[^"[{]*\[\(?b['"]/;
/** A number or a constant. A longer run of digits may be the hex of a pickle. */
const SCALAR = /^(-?(0|[1-9]\d{0,30})(\.\d+)?([eE][+-]?\d+)?|true|false|null)$/;
const BLANK = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const WORD = /null|true|false|NaN|-?Infinity/y;
const WORDS: Fields = { null: null, true: true, false: false, NaN: Number.NaN, Infinity, '-Infinity': -Infinity };
const QUOTE_OR_ESCAPE = /["\\]/g;
/** The longest string that V8 can make. */
export const LONGEST_JSON = 2 ** 29 - 32;
const BYTES_PER_VALUE = 64;
const BYTES_PER_LEVEL = 500;
const MOST_KEYS = 2 ** 24 - 1;
/** A plain object with more keys is slow. */
const MOST_FIELDS = 2 ** 16;

/** The encoding of bytes that start as JSON does, which no pickle does. */
export function encodingOfJSON(head: Uint8Array): string | undefined {
  const text = decodeLatin1(head, 0, Math.min(head.length, 512));
  // The length at the start of a safetensors file can be one of these characters, but zeros follow it.
  if (text.includes('\0\0\0')) return undefined;
  if ([ESCAPED_BYTES, LIST_OF_BYTES].some((sign) => sign.test(text.replaceAll('\0', '')))) return undefined;
  const lines = text
    .replace(/^\xef\xbb\xbf/, '')
    .trim()
    .split('\n', 8);
  if (lines.every((line) => SCALAR.test(line.trim()))) return 'utf-8';
  return Object.keys(STARTS).find((encoding) => STARTS[encoding].test(text));
}

/** Each JSON value in the bytes. */
export function* jsonValues(bytes: Uint8Array, encoding: string, limits: Limits | undefined): Generator<unknown, void> {
  const reader = new JSONReader(decode(bytes, encoding), new Budget(limits));
  while (reader.peek() !== undefined) yield reader.read();
}

function decode(bytes: Uint8Array, encoding: string): string {
  if (bytes.length > LONGEST_JSON) throw new LimitError('engine', 'JSON input is at most 512 MiB');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new PickleError('malformed', `the JSON is not valid ${encoding.toUpperCase()}`, {
      advice: 'save it as UTF-8',
    });
  }
}

/** An open array, or an open object with the key that awaits its value. */
type Level = { items: unknown[] } | { entries: Map<string, unknown>; key: string };

class JSONReader {
  readonly #text: string;
  readonly #budget: Budget;
  #position = 0;

  constructor(text: string, budget: Budget) {
    this.#text = text;
    this.#budget = budget;
  }

  /** The next character that is not blank. */
  peek(): string | undefined {
    if (this.#text.charCodeAt(this.#position) <= 0x20) this.#match(BLANK);
    return this.#text[this.#position];
  }

  read(): unknown {
    const stack: Level[] = [];
    let deepest = 0;
    this.#budget.reset();
    for (;;) {
      this.#budget.chargeMemory(stack.length > deepest ? BYTES_PER_LEVEL : BYTES_PER_VALUE);
      deepest = Math.max(deepest, stack.length);
      const opener = this.#take('[') ? '[' : this.#take('{') ? '{' : undefined;
      if (opener && !this.#take(opener === '[' ? ']' : '}')) {
        stack.push(opener === '[' ? { items: [] } : { entries: new Map(), key: this.#key() });
        continue;
      }
      let value = opener === '[' ? [] : opener === '{' ? {} : this.#scalar();
      for (;;) {
        const level = stack.at(-1);
        if (!level) return value;
        if (this.#add(level, value)) break;
        value = 'items' in level ? level.items : dictOf(level.entries);
        stack.pop();
      }
    }
  }

  /** Whether the container goes on after the value. */
  #add(level: Level, value: unknown): boolean {
    if ('items' in level) checkListLength(level.items.push(value));
    else if (level.entries.has(level.key)) throw this.#error(`the key ${quote(level.key)} is there twice`);
    else if (level.entries.size === MOST_KEYS) throw new LimitError('engine', `an object has over ${MOST_KEYS} keys`);
    else level.entries.set(level.key, value);
    if (this.#take(',')) {
      if ('key' in level) level.key = this.#key();
      return true;
    }
    const close = 'items' in level ? ']' : '}';
    if (!this.#take(close)) throw this.#expected(`a comma or ${close}`);
    return false;
  }

  #key(): string {
    if (this.peek() !== '"') throw this.#expected('a key in double quotes');
    const key = this.#string();
    if (!this.#take(':')) throw this.#expected('a colon');
    return key;
  }

  #scalar(): unknown {
    if (this.peek() === '"') return this.#string();
    const [digits, fraction, exponent] = this.#match(NUMBER) ?? [];
    if (digits === undefined) {
      const [word] = this.#match(WORD) ?? [];
      if (word === undefined) throw this.#expected('a value');
      return WORDS[word];
    }
    if (/[\d.-]/.test(this.#text[this.#position] ?? '')) throw this.#expected('the end of the number');
    if (fraction || exponent) return asFloat(Number(digits));
    this.#budget.checkInteger(Math.floor(digits.length / Math.log10(256)));
    return parseInteger(digits);
  }

  #string(): string {
    QUOTE_OR_ESCAPE.lastIndex = this.#position + 1;
    let found = QUOTE_OR_ESCAPE.exec(this.#text);
    for (; found?.[0] === '\\'; found = QUOTE_OR_ESCAPE.exec(this.#text)) QUOTE_OR_ESCAPE.lastIndex++;
    if (!found) throw this.#error('a string has no end');
    try {
      const text = JSON.parse(this.#text.slice(this.#position, found.index + 1));
      this.#position = found.index + 1;
      return text;
    } catch {
      throw this.#error('a string has a raw control character or a broken escape');
    }
  }

  #take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.#position++;
    return true;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#position;
    const match = pattern.exec(this.#text);
    if (match) this.#position = pattern.lastIndex;
    return match;
  }

  #expected(what: string): PickleError {
    const found = this.peek();
    return this.#error(`expected ${what}, found ${found === undefined ? 'the end' : quote(found)}`);
  }

  #error(problem: string): PickleError {
    let [line, start] = [1, 0];
    for (let end = this.#text.indexOf('\n'); end >= 0 && end < this.#position; end = this.#text.indexOf('\n', start))
      [line, start] = [line + 1, end + 1];
    const column = this.#position - start + 1;
    return new PickleError('malformed', `invalid JSON at line ${line}, column ${column}: ${problem}`);
  }
}

/** A plain object, which is smaller, unless that would change the order of the keys. */
function dictOf(entries: Map<string, unknown>): Fields | Map<string, unknown> {
  if (entries.size > MOST_FIELDS) return entries;
  const fields: Fields = {};
  for (const [key, value] of entries) {
    if (isIndexKey(key)) return entries;
    defineField(fields, key, value);
  }
  return fields;
}
