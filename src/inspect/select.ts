// Following a path to one part of a value. docs/cli.md describes the syntax.
import { availableHeap } from '../limits/budget.js';
import { flattenState } from '../values/attributes.js';
import { isTuple } from '../values/fields.js';
import { PyObject } from '../values/object.js';
import { LimitError, PickleError, quote } from '../wire/errors.js';
import { ArrayView } from './array-view.js';
import { contentsOf } from './children.js';
import { spellKey } from './path.js';
import { itemsOf, parseIndexes, partOf } from './positions.js';
import { repr } from './repr.js';
import { childrenNamed, iterate, joinSequences, mapSequence, numbered } from './sequences.js';
import type { Child, Sequence } from './shape.js';
import { unwrapScalar } from './shape-of.js';
import { counted } from './text.js';

/** A way to go on: the value that a step leads to, and what is left of the path. */
type Step = readonly [value: unknown, rest: string];

/** Where a path could not be followed. */
class DeadEnd {
  readonly value: unknown;
  readonly rest: string;

  constructor(value: unknown, rest: string) {
    this.value = value;
    this.rest = rest;
  }
}

const MOST_SUGGESTED = 12;
const BYTES_PER_ITEM = 100;
const QUOTED = /^\[\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")\s*\]/s;
/** jq's way to quote a key. */
const AFTER_DOT = /^\."(?:[^"\\]|\\.)*"/s;
const STRING_OR_SPACE = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|\s+/gs;
const BRACKETED = /^\[((?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^'"\]])*)\]/s;
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|U(000[\da-f]{5})|(.))/gis;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** The part of a value at a path such as `users[0].name`, `['my key'][2:5]` or `[*].total`. */
export function select(root: unknown, path: string): unknown {
  const rest = path.replace(/^\$(?=[.[]|$)/, '').replace(/^(?=[^.[])/s, '.');
  const found = rest === '.' && !hasEmptyKey(root) ? root : new Selector().follow(root, rest);
  if (!(found instanceof DeadEnd)) return found;
  throw new PickleError('path', `there is no ${quote(found.rest.replace(/^\./, ''))}; ${listChoices(found.value)}`);
}

function hasEmptyKey(value: unknown): boolean {
  return !stepsByName(contentsOf(value).children, '.').next().done;
}

class Selector {
  /** What each path gave for each container. Without this, `[*][*][*]` would multiply what is shared. */
  readonly #results = new Map<string, WeakMap<object, unknown>>();
  #itemCount = 0;

  /** A key may have dots in it, so a path can be split in several ways. The first that leads somewhere is taken. */
  follow(wrapped: unknown, path: string): unknown {
    if (path === '') return wrapped instanceof ArrayView ? wrapped.toArray() : wrapped;
    const value = unwrapScalar(wrapped);
    let furthest = new DeadEnd(value, path);
    for (const [child, rest] of stepsFrom(value, path)) {
      const found = this.follow(child, rest);
      if (!(found instanceof DeadEnd)) return found;
      if (found.rest.length < furthest.rest.length) furthest = found;
    }
    const [every] = /^\.?\[\*?\]/.exec(path) ?? [];
    return every ? this.#followEach(value, path, path.slice(every.length)) : furthest;
  }

  /** An item that lacks the path gives `None`, as in jq, unless they all lack it. */
  #followEach(value: unknown, path: string, rest: string): unknown {
    const items = itemsOf(value);
    if (!items) return new DeadEnd(value, path);
    const results = this.#results.get(path) ?? new WeakMap();
    this.#results.set(path, results);
    if (!results.has(value as object)) {
      this.#itemCount += items.length;
      if (this.#itemCount * BYTES_PER_ITEM > availableHeap())
        throw new LimitError('engine', `${counted(this.#itemCount, 'selected item')} would not fit in memory`);
      const found = Array.from(iterate(items), (item) => this.follow(item, rest));
      const isMissing = found.length > 0 && found.every((item) => item instanceof DeadEnd);
      results.set(value as object, isMissing ? found[0] : found.map((item) => (item instanceof DeadEnd ? null : item)));
    }
    return results.get(value as object);
  }
}

function* stepsFrom(value: unknown, path: string): Generator<Step, void> {
  const { shape, children } = contentsOf(value);
  const hasKeys =
    shape.kind !== 'scalar' && (children.length === 0 || children.at(children.length - 1).kind !== 'item');
  const named = shape.kind === 'object' || hasKeys ? children : numbered('item', []);
  const bracketed = path.replace(/^\.(?=\[)/, '');
  yield* stepsByKey(named, bracketed);
  if (shape.kind === 'table' && shape.isSeries && shape.table.index.length === 1 && !parseIndexes(bracketed)) {
    const [[labels], [values]] = [shape.table.index, shape.table.columns];
    const rows = mapSequence(labels, (key, row): Child => ({ kind: 'key', key, value: values.at(row) }));
    yield* stepsByKey(rows, bracketed);
  }
  const [byPosition, position] = /^\[#(\d+)\]/.exec(bracketed) ?? [];
  if (byPosition && Number(position) < children.length)
    yield [children.at(Number(position)).value, bracketed.slice(byPosition.length)];
  yield* stepsByName(named, path);
  yield* stepsByQuotedName(named, path);
  const { indexes, rest } = parseIndexes(bracketed) ?? {};
  const part = indexes && partOf(value, indexes);
  if (part) yield [part.value, rest as string];
  yield* stepsByTuple(named, bracketed);
  if (value instanceof PyObject) yield* stepsByName(pickledParts(value), path);
}

/** `['name']`, `[3]` or `[('a', 1)]`: the key that is spelled so. */
function* stepsByKey(children: Sequence<Child>, path: string): Generator<Step, void> {
  if (!path.startsWith('[')) return;
  const [quoted, single, double] = QUOTED.exec(path) ?? [];
  const text = quoted && (single ?? double).replace(ESCAPE, unescaped);
  for (const { kind, key, value } of iterate(children)) {
    if (kind === 'argument' || (typeof key === 'string') !== (quoted !== undefined)) continue;
    const step = quoted ?? `[${spellKey(key)}]`;
    if (quoted ? key === text : path.startsWith(step)) yield [value, path.slice(step.length)];
  }
}

/** `."my key"` is `["my key"]`. */
function* stepsByQuotedName(children: Sequence<Child>, path: string): Generator<Step, void> {
  const [step] = AFTER_DOT.exec(path) ?? [];
  if (step) yield* stepsByKey(children, `[${step.slice(1)}]${path.slice(step.length)}`);
}

/** A tuple as people type it: `["a",1]` and `[("a", 1)]` are both `[('a', 1)]`. */
function* stepsByTuple(children: Sequence<Child>, path: string): Generator<Step, void> {
  const [step, inside] = BRACKETED.exec(path) ?? [];
  if (!step || !inside.includes(',')) return;
  const typed = inOneSpelling(inside);
  for (const { key, value } of iterate(children)) {
    const spelt = Array.isArray(key) && inOneSpelling(spellKey(key) ?? '');
    if (spelt === typed || spelt === `(${typed})`) yield [value, path.slice(step.length)];
  }
}

function inOneSpelling(literal: string): string {
  return literal.replace(STRING_OR_SPACE, (_, single?: string, double?: string) => {
    const text = single ?? double;
    return text === undefined ? '' : JSON.stringify(text.replace(ESCAPE, unescaped));
  });
}

function unescaped(_: string, byte?: string, unit?: string, point?: string, character = ''): string {
  const digits = byte ?? unit ?? point;
  return digits ? String.fromCodePoint(Number.parseInt(digits, 16)) : (SHORT_ESCAPES[character] ?? character);
}

/** `.name`, where a name may have dots in it and `[0]` is the same as `.0`. The longest comes first. */
function* stepsByName(children: Sequence<Child>, path: string): Generator<Step, void> {
  const ends = new Map<string, number>();
  const dottedPath = path.replace(/^(?=\[)(?!\[-?\d+\])/, '.');
  for (const { index } of `${dottedPath}.`.matchAll(/(?!^)[.[]/g))
    ends.set(withDots(dottedPath.slice(0, index)), index);
  const steps: Step[] = [];
  for (const { kind, key, value } of iterate(children)) {
    if (typeof key !== 'number' && !(typeof key === 'string' && key.length < dottedPath.length * 2)) continue;
    const end = ends.get(kind === 'argument' ? `.args.${key}` : withDots(`.${key}`));
    if (end !== undefined) steps.push([value, dottedPath.slice(end)]);
  }
  yield* steps.sort(([, one], [, other]) => one.length - other.length);
}

function withDots(path: string): string {
  return path.includes('[') ? path.replace(/\[(-?\d+)\]/g, '.$1') : path;
}

/** The pieces of an object as the pickle has them, which its shape may have tidied away. */
function pickledParts({ type, args, state }: PyObject): Sequence<Child> {
  return joinSequences([
    numbered('argument', args),
    childrenNamed('attribute', flattenState(state) ?? {}),
    childrenNamed('part', { type, args: isTuple(args) ? args : [...args], ...(state !== undefined && { state }) }),
  ]);
}

function listChoices(value: unknown): string {
  const { shape, children } = contentsOf(value);
  if (shape.kind === 'scalar') return `the value there is ${repr(value, 40)}, which has no parts`;
  const hasOnlyItems = children.length === 0 || children.at(0).kind === 'item';
  if (hasOnlyItems) return `the ${shape.typeName} there has ${counted(children.length, 'item')}`;
  const names = Array.from({ length: Math.min(children.length, MOST_SUGGESTED) }, (_, i) => {
    const { kind, key } = children.at(i);
    return kind === 'argument' ? `args[${key}]` : typeof key === 'string' ? quote(key) : repr(key, 40);
  });
  return `the value there has ${names.join(', ')}${children.length > MOST_SUGGESTED ? ', …' : ''}`;
}
