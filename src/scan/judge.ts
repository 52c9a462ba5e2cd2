// Judges each call and change that the tracer comes to.

import { argumentOf } from '../opcodes/arguments.js';
import { Cursor } from '../opcodes/cursor.js';
import { malformed } from '../wire/errors.js';
import { checkPythonCanCall, checkPythonReadsLiteral } from './accidents.js';
import { previewArguments } from './argument-preview.js';
import { dangerOf, LOADS_PICKLE } from './dangerous.js';
import { Literals, mayBeBroken } from './literals.js';
import { Names } from './names.js';
import { isOfFamily, type Use } from './rule.js';
import type { MemberInfo, Nested, Scanner } from './scanner.js';
import { CallResult, Collection, guardedIn, Name, tupleOf, type Value } from './symbols.js';

const MOST_PREVIEWS = 5;
/** Of a name that is not dangerous, only the first few calls are worth a preview. */
const MOST_PREVIEWED_CALLS = 20;
/** The work of looking at one item, in the budget's units. */
const ITEM_COST = 64;
const SPECIAL_ATTRIBUTE = 'is given a special attribute, such as __class__';
const IMPORTERS = ['builtins.__import__', 'importlib.import_module'];

export class Judge {
  readonly scanner: Scanner;
  readonly cursor: Cursor;
  readonly literals: Literals;
  readonly names: Names;
  readonly member: MemberInfo;
  readonly #nested = new Map<number, Nested>();
  #isIrregular = false;
  #hasBrokenLiteral = false;
  /** Set by a BUILD after which joblib reads an array: `size` raw bytes, or without one a pickle. */
  arrayAhead: { size: number | undefined; isPadded: boolean } | undefined;

  constructor(scanner: Scanner, bytes: Uint8Array, member: MemberInfo) {
    this.scanner = scanner;
    this.cursor = new Cursor(bytes);
    this.literals = new Literals(bytes, scanner.budget);
    this.member = member;
    this.names = new Names(scanner, this.cursor, member);
  }

  /** REDUCE. Without `args`, they are not a tuple that the pickle spells out. */
  call(callee: Value | undefined, args: readonly Value[] | undefined): Value {
    return this.#invoke('call', callee, args);
  }

  /** NEWOBJ and NEWOBJ_EX. */
  create(type: Value | undefined, args: readonly Value[] | undefined, keywords?: Value): Value {
    const hasKeywords = keywords !== undefined && !(keywords instanceof Collection && keywords.length === 0);
    if (hasKeywords && type instanceof Name && type.rule && !type.rule.takesKeywords) {
      this.misuse(type, 'is given keyword arguments');
    }
    return this.#invoke('create', type, args && hasKeywords ? [...args, keywords] : args);
  }

  /** INST and OBJ: with no arguments Python makes an instance of a class, and calls anything else. */
  instantiate(type: Value | undefined, args: readonly Value[]): Value {
    return this.#invoke(args.length === 0 && type instanceof Name && type.rule?.create ? 'create' : 'call', type, args);
  }

  #invoke(how: 'call' | 'create', callee: Value | undefined, args: readonly Value[] | undefined): Value {
    if (callee instanceof CallResult) {
      if (this.scanner.expectsFailure) checkPythonCanCall(callee);
      if (callee.target && !isOfFamily(callee.target, 'array check')) this.noteCall(callee.target, args);
      else if (callee.rule) this.misuse(callee.type, 'gives something that is then called');
      else noteOtherUse(callee.type);
      for (const arg of this.#charged(args ?? [])) this.handOn(arg);
      return new CallResult(callee.target ?? callee.type);
    }
    if (!(callee instanceof Name)) throw malformed('what is called is not a function or class');
    const { rule, finding } = callee;
    const result = new CallResult(callee);
    result.isInstance = how === 'create' && rule?.family !== 'base';
    this.noteCall(callee, args, how);
    if (rule || finding.status === 'allowed') {
      for (const [i, arg] of this.#charged(args ?? []).entries()) {
        const isJudgedByRule = arg instanceof Name ? i < (rule?.takesNames ?? 0) : i === rule?.forwardsArgumentsAt;
        if (how !== 'call' || !isJudgedByRule) this.handOn(arg);
      }
    } else for (const arg of this.#charged(args ?? [])) if (arg instanceof Name) noteOtherUse(arg);
    if (!rule) return this.#followUnknown(callee, args?.[0]) ?? result;
    const check = rule[how];
    if (!args) this.misuse(callee, 'is given arguments that are worked out while loading');
    else if (!check) this.misuse(callee, 'is called in a way that its own pickles never call it', args);
    else return check(args, this.#use(callee, result, args)) ?? result;
    return result;
  }

  /** Unknown code never passes, but what it leads to is still worth telling. */
  #followUnknown({ module, name }: Name, first: Value | undefined): Value | undefined {
    if (IMPORTERS.includes(`${module}.${name}`)) {
      const imported = this.literals.text(first);
      return imported === undefined ? undefined : this.names.resolve(imported, '');
    }
    if (name.endsWith('loads') && dangerOf(module, name) === LOADS_PICKLE) this.scanNested(first);
    return undefined;
  }

  noteCall(callee: Name, args: readonly Value[] | undefined, how: 'call' | 'create' = 'call'): void {
    const { finding } = callee;
    finding.called = true;
    if (how === 'call') noteOtherUse(callee);
    else if (finding.status === 'unknown' && !callee.isMoreThanInstantiated) finding.onlyInstantiated = true;
    if (finding.arguments.length >= MOST_PREVIEWS) return;
    if (callee.calls++ >= MOST_PREVIEWED_CALLS * (finding.status === 'dangerous' ? 1000 : 1)) return;
    const preview = args ? previewArguments(args, this.literals) : '(…)';
    if (!finding.arguments.includes(preview)) finding.arguments.push(preview);
  }

  /** Notes a call of a name that is not on the allowlist, and so fails by itself. */
  noteUnknownCall(callee: Value | undefined): boolean {
    if (!(callee instanceof Name) || callee.rule) return false;
    this.noteCall(callee, undefined);
    return true;
  }

  /** BUILD. */
  build(target: Value, state: Value): void {
    if (target instanceof Name) this.misuse(target, 'has its own attributes changed');
    else if (!(target instanceof CallResult)) {
      const problem = 'BUILD gives a state to something that takes none';
      if (state instanceof CallResult) throw malformed(problem);
      if (!this.literals.isNone(state)) this.noteIrregularity(problem);
    } else if (target.rule) {
      this.checkAttributes(target, state);
      if (target.isBuilt) this.misuse(target.type, 'is given a state twice');
      if (target.rule.build) target.rule.build(state, this.#use(target.type, target));
      else this.misuse(target.type, 'is given a state, which its own pickles never have');
      target.isBuilt = true;
    }
    // Scorers under their usual keys have now reached the object that keeps them.
    const holdsModelAttributes = state instanceof Collection && state.kind === 'dict' && !state.hasStrayScorer;
    if (holdsModelAttributes) state.isUsed = true;
    else this.handOn(state);
  }

  /** An attribute such as `__setstate__` or `__class__` would change what a known object does. */
  checkAttributes(target: CallResult, state: Value): void {
    const rule = state instanceof CallResult ? state.rule : undefined;
    const isOpaque = rule && rule.family !== 'manager' && rule.family !== 'bytes' && rule.holds !== 'entries';
    const isSpecial = (part: Value): boolean =>
      typeof part !== 'number' && !(part instanceof Name) && part.hasSpecialKey;
    if (isOpaque) this.misuse(target.type, 'is given a state that is worked out while loading');
    else if (this.#charged(tupleOf(state) ?? [state]).some(isSpecial)) {
      this.misuse(target.type, SPECIAL_ATTRIBUTE);
    }
    // Some classes take the dict itself for their attributes.
    if (state instanceof Collection) state.sealedBy = target.type;
  }

  /** APPEND, SETITEM or ADDITEMS on anything but a literal collection, which calls a method of it. */
  fill(target: Name | CallResult, what: 'items' | 'entries' | 'members'): void {
    if (target instanceof Name) this.misuse(target, 'has its own contents changed');
    else if (target.rule && target.rule.holds !== what)
      this.misuse(target.type, 'gives something that is then changed');
  }

  /** A key and its value go into a dict, or into an object that takes entries. */
  addEntry(target: Exclude<Value, number>, key: Value, value: Value): void {
    this.handOn(key);
    if (!(target instanceof Name) && this.literals.isSpecialKey(key)) {
      target.hasSpecialKey = true;
      if (target instanceof CallResult && target.rule?.keysAreAttributes) this.misuse(target.type, SPECIAL_ATTRIBUTE);
    }
    if (typeof value === 'number') return;
    if (value instanceof Name && value.rule?.keptUnder && this.literals.text(key) === value.rule.keptUnder) return;
    // A scorer may wait in dicts, which are then guarded in its place until they become a model's attributes.
    const guarded = guardedIn(value);
    const isScorer = guarded?.rule?.scorerKeys && !tupleOf(value);
    if (isScorer && target instanceof Collection && !target.isUsed) {
      value.isUsed = true;
      target.guarded = guarded;
      target.hasStrayScorer ||= !guarded.rule.scorerKeys.includes(this.literals.text(key) ?? '');
    } else this.handOn(value);
  }

  /** The value goes where the scanner can't see who calls it. */
  handOn(value: Value): void {
    if (typeof value === 'number') return;
    value.isUsed = true;
    if (value instanceof Name) noteOtherUse(value);
    const name = guardedIn(value);
    if (!name || (name.rule?.mayBeAllowedAsValue && this.scanner.allow.matches(name.module, name.name))) return;
    this.misuse(name, 'is handed on as a value, so other code could call it with any arguments');
  }

  /** PERSID and BINPERSID. Only PyTorch's `('storage', class, key, device, size)` is known. */
  persistent(id: Value): Value {
    const [tag, type, ...rest] = tupleOf(id)?.slice(0, 8) ?? [];
    if (this.literals.text(tag) !== 'storage' || !isOfFamily(type, 'storage') || rest.length > 4) {
      return this.call(this.names.resolve('persistent_load', ''), [id]);
    }
    for (const part of rest) this.handOn(part);
    return new CallResult(type as Name);
  }

  /** Scans the pickles in a bytes value, once however often it is loaded. */
  scanNested(value: Value | undefined): Nested {
    const literal = value instanceof CallResult ? value.contents : this.literals.isBytes(value) ? value : undefined;
    if (typeof literal !== 'number') return 'unread';
    let result = this.#nested.get(literal);
    if (result) return result;
    this.scanner.budget.chargeWork(this.literals.lengthOf(literal) * 16);
    const bytes = this.literals.contents(literal);
    const nested = { name: `${this.member.name}@${this.cursor.offset}`, depth: this.member.depth + 1 };
    result = bytes ? this.scanner.scanMember(bytes, nested) : 'unread';
    this.scanner.budget.chargeMemory(ITEM_COST);
    this.#nested.set(literal, result);
    return result;
  }

  /** Charges for reading each item, since a pickle can fetch one large collection from the memo again and again. */
  chargeForItems(value: Value | undefined): void {
    if (value instanceof Collection) this.#charged(value.items);
  }

  #charged(items: readonly Value[]): readonly Value[] {
    this.scanner.budget.chargeWork(items.length * ITEM_COST);
    return items;
  }

  /** `args` are those of the call at fault, which is then shown first. */
  misuse(name: Name, reason: string, args?: readonly Value[]): void {
    noteOtherUse(name);
    if (this.scanner.allow.hasExactly(name.finding.name)) return;
    if (name.finding.status !== 'known' && name.finding.status !== 'allowed') return;
    if (args) name.finding.arguments = [previewArguments(args, this.literals)];
    const danger = name.rule && dangerOf(name.module, name.name);
    this.names.setStatus(name, danger ? 'dangerous' : 'misused', danger ?? reason);
  }

  /** Python is more lenient in places, so a broken literal does not end the trace. */
  checkLiteral(): void {
    if (this.scanner.expectsFailure) checkPythonReadsLiteral(this.cursor);
    if (this.#hasBrokenLiteral || !mayBeBroken(this.cursor)) return;
    try {
      argumentOf(this.cursor);
    } catch (thrown) {
      this.#hasBrokenLiteral = true;
      this.scanner.noteFailure(this.member.name, this.cursor.locate(thrown));
    }
  }

  /** Reports what no pickler writes and Python may get past. Tracing goes on, to find the names after it. */
  noteIrregularity(message: string): void {
    if (!this.#isIrregular) this.scanner.noteDamage(this.member.name, this.cursor.locate(malformed(message)));
    this.#isIrregular = true;
  }

  #use(name: Name, result: CallResult, args?: readonly Value[]): Use {
    return { judge: this, literals: this.literals, result, refuse: (reason) => this.misuse(name, reason, args) };
  }
}

function noteOtherUse(name: Name): void {
  name.isMoreThanInstantiated = true;
  if (name.finding.onlyInstantiated) delete name.finding.onlyInstantiated;
}
