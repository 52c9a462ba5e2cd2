// What stands on the stack in place of values while a pickle is traced.
import type { ScanFinding } from './report.js';
import type { Rule } from './rule.js';

/** A number stands for the literal whose opcode is at that offset, and so costs no memory until it is looked at. */
export type Value = number | Collection | Name | CallResult;

/** How many items of a list, or keys and values of a dict, are remembered. */
export const KEPT_ITEMS = 16;

export abstract class Node {
  /** The bytes that this node takes, with the nodes that only it holds. */
  heapSize = 200;
  /** Whether the memo or DUP can refer to this node again, so that its memory is never given back. */
  isShared = false;
  /** Whether anything has taken this value in, and may rely on what it was then. */
  isUsed = false;
}

/** A tuple with all of its items, or a list, dict or set with the first few. A dict has keys and values in turn. */
export class Collection extends Node {
  readonly kind: 'tuple' | 'list' | 'dict' | 'set';
  readonly items: Value[];
  /** How many items it has in truth. */
  length: number;
  /** The name of something inside, at any depth, that is harmless only as long as the scanner sees each of its calls. */
  guarded: Name | undefined;
  /** Whether a dict has a scorer under a key that is not one of the attributes in which models keep theirs. */
  hasStrayScorer = false;
  /** Whether a key could be the name of one of Python's special attributes. */
  hasSpecialKey = false;
  /** The name that was judged by its contents and goes on using it, so that it must not change. */
  sealedBy: Name | undefined;

  constructor(kind: Collection['kind'], items: Value[] = []) {
    super();
    this.kind = kind;
    this.items = items;
    this.length = items.length;
    this.heapSize += items.length * 8;
  }
}

/** A class, function or other global. */
export class Name extends Node {
  readonly module: string;
  /** `''` for the module itself. */
  readonly name: string;
  readonly finding: ScanFinding;
  /** What it may do, if it is known. */
  readonly rule: Rule | undefined;
  calls = 0;
  /** Whether the pickle does more with this name than make instances without calling it. */
  isMoreThanInstantiated = false;

  constructor(module: string, name: string, finding: ScanFinding, rule: Rule | undefined) {
    super();
    this.module = module;
    this.name = name;
    this.finding = finding;
    this.rule = rule;
    this.heapSize += 300 + finding.name.length * 4;
  }
}

/** What a numpy dtype says about memory. */
export interface DTypeFacts {
  readonly kind: string;
  readonly size: number;
  readonly hasObjects: boolean;
}

/** The result of a call. */
export class CallResult extends Node {
  /** Its class, or the function that made it. */
  type: Name;
  /** What may be done to it; `undefined` if its type is not known. */
  rule: Rule | undefined;
  /** Whether it was made as an instance of a class, and so is no plain string or other built-in value. */
  isInstance = false;
  isBuilt = false;
  hasSpecialKey = false;
  dtype: DTypeFacts | undefined;
  /** For bytes: the literal that has their contents. */
  contents: number | undefined;
  /** For `functools.partial`: what calling it calls. */
  target: Name | undefined;

  constructor(type: Name) {
    super();
    this.type = type;
    this.rule = type.rule;
    if (!type.isShared) this.heapSize += type.heapSize;
  }
}

/** The items of a tuple. */
export function tupleOf(value: Value | undefined): readonly Value[] | undefined {
  return value instanceof Collection && value.kind === 'tuple' ? value.items : undefined;
}

/** The items of a list or dict, if all of them were kept. */
export function allItemsOf(value: Value | undefined, kind: 'list' | 'dict'): readonly Value[] | undefined {
  const isWhole = value instanceof Collection && value.kind === kind && value.items.length === value.length;
  return isWhole ? value.items : undefined;
}

/** The name in a value that must not get where the scanner can't follow it. */
export function guardedIn(value: Value): Name | undefined {
  if (value instanceof Name) return value.rule && !value.rule.isHarmlessValue ? value : undefined;
  if (value instanceof CallResult) return value.rule?.scorerKeys ? value.type : undefined;
  return value instanceof Collection ? value.guarded : undefined;
}

/** A dtype, or a field of one: these are kept however many there are. */
export function describesDType(value: Value): boolean {
  const first = tupleOf(value)?.[0] ?? value;
  return first instanceof CallResult && first.dtype !== undefined;
}
