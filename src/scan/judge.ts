// Judges each import, call and change that the tracer comes to.

import { escapeUnprintable } from '../inspect/repr-text.js';
import { argumentOf } from '../opcodes/arguments.js';
import { Cursor } from '../opcodes/cursor.js';
import { malformed } from '../wire/errors.js';
import { fromPython2 } from '../wire/python2-names.js';
import { dangerOf, LOADS_PICKLE } from './dangerous.js';
import { ruleOf } from './known/index.js';
import { Literals, LONGEST_LOOK, mayBeBroken } from './literals.js';
import type { ScanFinding } from './report.js';
import { isOfFamily, type Use } from './rule.js';
import type { Nested, Scanner } from './scanner.js';
import { Collection, guardedIn, Made, Name, tupleOf, type Value } from './symbols.js';
import { shorten, viewArguments } from './view.js';

const MOST_VIEWS = 5;
/** Of a name that passes, only the first few calls are worth a view. */
const MOST_VIEWED_CALLS = 20;
const MOST_CACHED_NAMES = 20_000;
/** The work of looking at one item, in the budget's units. */
const ITEM_COST = 64;
const IMPORTERS = ['builtins.__import__', 'importlib.import_module'];

export class Judge {
  readonly scanner: Scanner;
  readonly cursor: Cursor;
  readonly literals: Literals;
  readonly member: string;
  readonly #depth: number;
  readonly #names = new Map<string, Name>();
  readonly #nested = new Map<number, Nested>();
  #hasOddity = false;
  #hasBrokenLiteral = false;
  /** Set by a BUILD after which joblib reads an array: `size` raw bytes, or without one a pickle. */
  arrayAhead: { size: number | undefined; isPadded: boolean } | undefined;

  constructor(scanner: Scanner, bytes: Uint8Array, member: string, depth: number) {
    this.scanner = scanner;
    this.cursor = new Cursor(bytes);
    this.literals = new Literals(bytes, scanner.budget);
    this.member = member;
    this.#depth = depth;
  }

  /** A module and a name as a pickle of this protocol spells them. */
  global(module: string, name: string, protocol: number): Name {
    return protocol < 3 ? this.resolve(...fromPython2(module, name)) : this.resolve(module, name);
  }

  attribute(owner: Name, name: string): Name {
    return this.resolve(owner.module, owner.name ? `${owner.name}.${name}` : name);
  }

  resolve(wholeModule: string, wholeName: string): Name {
    this.scanner.budget.chargeWork((wholeModule.length + wholeName.length) * 8);
    const [module, name] = [shorten(wholeModule, LONGEST_LOOK), shorten(wholeName, LONGEST_LOOK)];
    const key = `${module.length} ${module}${name}`;
    const cached = this.#names.get(key);
    if (cached) return cached;
    const { allow } = this.scanner;
    const fullName = name ? `${module}.${name}` : module;
    const rule = ruleOf(module, name);
    const reason = rule ? undefined : (dangerOf(module, name) ?? dangerOf(...fromPython2(module, name)));
    // What was cut short may go on in any way.
    const isWhole = !fullName.includes('…');
    const isAllowed = isWhole && (allow.spellsOut(fullName) || (!reason && allow.matches(module, name)));
    const finding: ScanFinding = {
      name: escapeUnprintable(fullName),
      status: rule ? 'known' : isAllowed ? 'allowed' : reason ? 'dangerous' : 'unknown',
      ...(reason && !isAllowed && { reason }),
      member: this.member,
      offset: this.cursor.offset,
      called: false,
      arguments: [],
    };
    const resolved = new Name(module, name, finding, rule);
    this.scanner.list(finding, this.#depth > 0);
    // A name has no owner to give its heap back, so one that is not cached is paid for like any value.
    if (this.#names.size < MOST_CACHED_NAMES) {
      resolved.isShared = true;
      this.#names.set(key, resolved);
    }
    return resolved;
  }

  /** STACK_GLOBAL with strings that only running the pickle would tell. */
  computedName(): Name {
    const name = this.resolve('<computed name>', '');
    this.#condemn(name, 'dangerous', 'is worked out while loading, which hides it');
    return name;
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
    if (callee instanceof Made) {
      if (callee.target) this.noteCall(callee.target, args);
      else if (callee.rule) this.misuse(callee.type, 'gives something that is then called');
      for (const arg of this.#paidFor(args ?? [])) this.store(arg);
      return new Made(callee.target ?? callee.type);
    }
    if (!(callee instanceof Name)) throw malformed('what is called is not a function or class');
    const { rule, finding } = callee;
    const made = new Made(callee);
    this.noteCall(callee, args);
    if (rule || finding.status === 'allowed') {
      for (const [i, arg] of this.#paidFor(args ?? []).entries()) {
        if (!(how === 'call' && arg instanceof Name && i < (rule?.takesNames ?? 0))) this.store(arg);
      }
    }
    if (!rule) return this.#followUnknown(callee, args?.[0]) ?? made;
    const check = rule[how];
    if (!args) this.misuse(callee, 'is given arguments that are worked out while loading');
    else if (!check) this.misuse(callee, 'is called in a way that its own pickles never call it', args);
    else return check(args, this.#use(callee, made, args)) ?? made;
    return made;
  }

  /** Unknown code never passes, but what it leads to is still worth telling. */
  #followUnknown({ module, name }: Name, first: Value | undefined): Value | undefined {
    if (IMPORTERS.includes(`${module}.${name}`)) {
      const imported = this.literals.text(first);
      return imported === undefined ? undefined : this.resolve(imported, '');
    }
    if (name.endsWith('loads') && dangerOf(module, name) === LOADS_PICKLE) this.scanNested(first);
    return undefined;
  }

  noteCall(callee: Name, args: readonly Value[] | undefined): void {
    const { finding } = callee;
    finding.called = true;
    if (finding.arguments.length >= MOST_VIEWS) return;
    if (callee.calls++ >= MOST_VIEWED_CALLS * (finding.status === 'dangerous' ? 1000 : 1)) return;
    const view = args ? viewArguments(args, this.literals) : '(…)';
    if (!finding.arguments.includes(view)) finding.arguments.push(view);
  }

  /** Notes a call of a name that is not on the allowlist, and so answers for itself. */
  noteUnknownCall(callee: Value | undefined): boolean {
    if (!(callee instanceof Name) || callee.rule) return false;
    this.noteCall(callee, undefined);
    return true;
  }

  /** BUILD. */
  build(target: Value, state: Value): void {
    if (target instanceof Name) this.misuse(target, 'has its own attributes changed');
    else if (!(target instanceof Made)) {
      const problem = 'BUILD gives a state to something that takes none';
      if (state instanceof Made) throw malformed(problem);
      if (!this.literals.isNone(state)) this.oddity(problem);
    } else if (target.rule) {
      this.checkAttributes(target, state);
      if (target.isBuilt) this.misuse(target.type, 'is given a state twice');
      if (target.rule.build) target.rule.build(state, this.#use(target.type, target));
      else this.misuse(target.type, 'is given a state, which its own pickles never have');
      target.isBuilt = true;
    }
    this.store(state);
  }

  /** An attribute such as `__setstate__` or `__class__` would change what a known object does. */
  checkAttributes(target: Made, state: Value): void {
    const isOpaque = state instanceof Made && state.rule?.family !== 'manager' && state.rule?.holds !== 'entries';
    const isSpecial = (part: Value): boolean =>
      typeof part !== 'number' && !(part instanceof Name) && part.hasSpecialKey;
    if (isOpaque && state.rule) this.misuse(target.type, 'is given a state that is worked out while loading');
    else if (this.#paidFor(tupleOf(state) ?? [state]).some(isSpecial)) {
      this.misuse(target.type, 'is given a special attribute, such as __class__');
    }
    // Some classes take the dict itself for their attributes.
    if (state instanceof Collection) state.sealedBy = target.type;
  }

  /** APPEND, SETITEM or ADDITEMS on anything but a literal collection, which calls a method of it. */
  fill(target: Name | Made, what: 'items' | 'entries' | 'members'): void {
    if (target instanceof Name) this.misuse(target, 'has its own contents changed');
    else if (target.rule && target.rule.holds !== what)
      this.misuse(target.type, 'gives something that is then changed');
  }

  /** The value goes where the scanner can't see who calls it. */
  store(value: Value): void {
    if (typeof value === 'number') return;
    if (value instanceof Made) value.isUsed = true;
    const name = guardedIn(value);
    if (name) this.misuse(name, 'is handed on as a value, so other code could call it with any arguments');
  }

  /** PERSID and BINPERSID. Only PyTorch's `('storage', class, key, device, size)` is known. */
  persistent(id: Value): Value {
    const [tag, type, ...rest] = tupleOf(id)?.slice(0, 8) ?? [];
    if (this.literals.text(tag) !== 'storage' || !isOfFamily(type, 'storage') || rest.length > 4) {
      return this.call(this.resolve('persistent_load', ''), [id]);
    }
    for (const part of rest) this.store(part);
    return new Made(type as Name);
  }

  /** Scans the pickles in a bytes value, once however often it is loaded. */
  scanNested(value: Value | undefined): Nested {
    const literal = value instanceof Made ? value.contents : this.literals.isBytes(value) ? value : undefined;
    if (typeof literal !== 'number') return 'unread';
    let result = this.#nested.get(literal);
    if (result) return result;
    this.scanner.budget.chargeWork(this.literals.lengthOf(literal) * 16);
    const bytes = this.literals.contents(literal);
    result = bytes ? this.scanner.scanMember(bytes, `${this.member}@${this.cursor.offset}`, this.#depth + 1) : 'unread';
    this.scanner.budget.chargeMemory(ITEM_COST);
    this.#nested.set(literal, result);
    return result;
  }

  /** Pays for a look at each item, since the memo can bring up one large collection any number of times. */
  spendOn(value: Value | undefined): void {
    if (value instanceof Collection) this.#paidFor(value.items);
  }

  #paidFor(items: readonly Value[]): readonly Value[] {
    this.scanner.budget.chargeWork(items.length * ITEM_COST);
    return items;
  }

  /** `args` are those of the call at fault, which is then shown first. */
  misuse(name: Name, reason: string, args?: readonly Value[]): void {
    if (this.scanner.allow.spellsOut(name.finding.name)) return;
    if (name.finding.status !== 'known' && name.finding.status !== 'allowed') return;
    if (args) name.finding.arguments = [viewArguments(args, this.literals)];
    const danger = name.rule && dangerOf(name.module, name.name);
    this.#condemn(name, danger ? 'dangerous' : 'misused', danger ?? reason);
  }

  /** Python is more lenient in places, so a broken literal does not end the trace. */
  checkLiteral(): void {
    if (this.#hasBrokenLiteral || !mayBeBroken(this.cursor)) return;
    try {
      argumentOf(this.cursor);
    } catch (thrown) {
      this.#hasBrokenLiteral = true;
      this.scanner.noteFailure(this.member, this.cursor.locate(thrown));
    }
  }

  /** What no pickler writes and Python may get past. Tracing goes on, so that the names after it are found too. */
  oddity(message: string): void {
    if (!this.#hasOddity) this.scanner.noteDamage(this.member, this.cursor.locate(malformed(message)));
    this.#hasOddity = true;
  }

  #condemn({ finding }: Name, status: ScanFinding['status'], reason: string): void {
    if (finding.status === status) return;
    Object.assign(finding, { status, reason, offset: this.cursor.offset });
    this.scanner.list(finding);
  }

  #use(name: Name, made: Made, args?: readonly Value[]): Use {
    return { judge: this, literals: this.literals, made, refuse: (reason) => this.misuse(name, reason, args) };
  }
}
