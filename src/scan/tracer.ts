// Goes through a pickle as Python's unpickler would, with symbols for values, and tells the judge what it comes to.

import { linesOf, memoIndexOf, withoutReturn } from '../opcodes/arguments.js';
import { type Cursor, tooNew } from '../opcodes/cursor.js';
import { malformed } from '../wire/errors.js';
import { HIGHEST_PROTOCOL, Op } from '../wire/opcodes.js';
import { decodeLatin1, tryDecodeUtf8 } from '../wire/text.js';
import { checkPythonFindsModule, checkPythonReadsLines, nameFromWrongMemo } from './accidents.js';
import type { Judge } from './judge.js';
import { LONGEST_READ } from './literals.js';
import {
  CallResult,
  Collection,
  describesDType,
  guardedIn,
  KEPT_ITEMS,
  type Name,
  tupleOf,
  type Value,
} from './symbols.js';
import type { Workspace } from './workspace.js';

/** What joblib has written after a BUILD: `size` raw bytes, or without a size a pickle. */
export interface InlineArray {
  readonly start: number;
  readonly size: number | undefined;
}

const CONTENTS = { list: 'items', dict: 'entries', set: 'members' } as const;

export class Tracer {
  readonly #judge: Judge;
  readonly #cursor: Cursor;
  readonly #workspace: Workspace;
  #protocol = 0;
  #frameEnd = 0;
  /** What the pickle loads as, once `run` has reached STOP. */
  result: Value | undefined;
  /** Whether this is `pickle.load` reading on into what joblib wrote after a BUILD. */
  isInArray = false;

  constructor(judge: Judge, workspace: Workspace) {
    this.#judge = judge;
    this.#cursor = judge.cursor;
    this.#workspace = workspace;
  }

  /** Runs to STOP, or to a BUILD after which joblib reads an array. */
  run(): InlineArray | undefined {
    const cursor = this.#cursor;
    const judge = this.#judge;
    for (;;) {
      const op = cursor.advance();
      if (cursor.offset < this.#frameEnd && cursor.next > this.#frameEnd) this.#breakFrame();
      this.#step(op);
      const array = judge.arrayAhead;
      if (op !== Op.STOP && !array) continue;
      judge.arrayAhead = undefined;
      if (cursor.next < this.#frameEnd) this.#breakFrame();
      if (!array) return undefined;
      const padding = array.isPadded ? 1 + (cursor.bytes[cursor.next] ?? 0) : 0;
      return { start: cursor.next, size: array.size === undefined ? undefined : padding + array.size };
    }
  }

  /** After a frame of the wrong length, Python's unpicklers disagree about which bytes come next. */
  #breakFrame(): void {
    this.#frameEnd = 0;
    this.#judge.noteIrregularity('a frame has the wrong length');
  }

  #step(op: Op): void {
    const cursor = this.#cursor;
    const judge = this.#judge;
    const workspace = this.#workspace;
    switch (op) {
      case Op.PROTO:
        this.#protocol = cursor.unsigned;
        if (this.#protocol > HIGHEST_PROTOCOL) throw tooNew(this.#protocol);
        break;
      case Op.FRAME:
        if (cursor.next < this.#frameEnd) this.#breakFrame();
        this.#frameEnd = cursor.next + cursor.unsigned;
        break;
      case Op.STOP:
        this.result = workspace.pop();
        break;
      case Op.MARK:
        workspace.mark();
        break;
      case Op.POP:
        workspace.release(workspace.isAtMark ? workspace.popMarked() : workspace.take(1));
        break;
      case Op.POP_MARK:
        workspace.release(workspace.popMarked());
        break;
      case Op.DUP:
        workspace.duplicate();
        break;
      case Op.MEMOIZE:
        workspace.put();
        break;
      case Op.PUT:
      case Op.BINPUT:
      case Op.LONG_BINPUT:
        workspace.put(memoIndexOf(cursor));
        break;
      case Op.GET:
      case Op.BINGET:
      case Op.LONG_BINGET:
        workspace.get(memoIndexOf(cursor));
        break;
      case Op.EMPTY_TUPLE:
        this.#pushTuple([]);
        break;
      case Op.TUPLE1:
      case Op.TUPLE2:
      case Op.TUPLE3:
        this.#pushTuple(workspace.take(op - Op.TUPLE1 + 1));
        break;
      case Op.TUPLE:
        this.#pushTuple(workspace.popMarked());
        break;
      case Op.EMPTY_LIST:
      case Op.EMPTY_DICT:
      case Op.EMPTY_SET:
        workspace.pushNew(new Collection(op === Op.EMPTY_LIST ? 'list' : op === Op.EMPTY_DICT ? 'dict' : 'set'));
        break;
      case Op.LIST:
      case Op.DICT:
      case Op.FROZENSET: {
        const kind = op === Op.LIST ? 'list' : op === Op.DICT ? 'dict' : 'set';
        const items = workspace.popMarked();
        workspace.pushNew(new Collection(kind));
        this.#fill(kind, items);
        break;
      }
      case Op.APPEND:
      case Op.APPENDS:
        this.#fill('list', op === Op.APPEND ? workspace.take(1) : workspace.popMarked());
        break;
      case Op.SETITEM:
      case Op.SETITEMS:
        this.#fill('dict', op === Op.SETITEM ? workspace.take(2) : workspace.popMarked());
        break;
      case Op.ADDITEMS:
        this.#fill('set', workspace.popMarked());
        break;
      case Op.READONLY_BUFFER:
        workspace.peek();
        break;
      case Op.BUILD: {
        const taken = workspace.take(1);
        judge.build(workspace.peek(), taken[0]);
        workspace.release(taken);
        break;
      }
      case Op.GLOBAL:
        workspace.pushNew(this.#nameInLines());
        break;
      case Op.STACK_GLOBAL:
        this.#replace(workspace.take(2), ([module, name]) => this.#nameOnStack(module, name));
        break;
      case Op.EXT1:
      case Op.EXT2:
      case Op.EXT4: {
        const name = judge.scanner.scope.extensionName(cursor.unsigned);
        if (!name && judge.scanner.expectsFailure) throw malformed('the extension code is not registered');
        workspace.pushNew(
          name
            ? judge.names.resolve(name.module, name.name)
            : judge.names.resolve(`<extension ${cursor.unsigned}>`, ''),
        );
        break;
      }
      case Op.REDUCE:
        this.#replace(workspace.take(2), ([callee, args]) => judge.call(callee, tupleOf(args)));
        break;
      case Op.NEWOBJ:
      case Op.NEWOBJ_EX:
        this.#replace(workspace.take(op === Op.NEWOBJ ? 2 : 3), ([type, args, keywords]) =>
          judge.create(type, tupleOf(args), keywords),
        );
        break;
      case Op.INST: {
        const type = this.#nameInLines();
        this.#replace(workspace.popMarked(), (args) => judge.instantiate(type, args));
        break;
      }
      case Op.OBJ:
        this.#replace(workspace.popMarked(), ([type, ...args]) => judge.instantiate(type, args));
        break;
      case Op.PERSID:
        if (judge.member.isIncidental) throw malformed('a loader of plain pickles has no persistent ids');
        workspace.pushNew(judge.persistent(cursor.offset));
        break;
      case Op.BINPERSID:
        this.#replace(workspace.take(1), ([id]) => judge.persistent(id));
        break;
      default:
        judge.checkLiteral();
        workspace.push(cursor.offset);
    }
  }

  #replace(taken: Value[], make: (taken: Value[]) => Value): void {
    this.#workspace.pushNew(make(taken));
    this.#workspace.release(taken);
  }

  #nameInLines(): Name {
    const [module, name] = linesOf(this.#cursor).map((line) => {
      // Enough of a long line for the judge to see that it is too long.
      const head = withoutReturn(line).subarray(0, LONGEST_READ * 4 + 4);
      return tryDecodeUtf8(head) ?? decodeLatin1(head);
    });
    if (this.#judge.scanner.expectsFailure) checkPythonReadsLines(this.#cursor);
    return this.#import(module, name);
  }

  #import(module: string, name: string): Name {
    if (this.#judge.scanner.expectsFailure) checkPythonFindsModule(this.#judge, module);
    return this.#judge.names.global(module, name, this.#protocol);
  }

  #nameOnStack(...parts: Value[]): Name {
    const judge = this.#judge;
    const { literals } = judge;
    if (parts.some((part) => typeof part === 'number' && !literals.isText(part)) || parts.some(isCollection)) {
      throw malformed("a global's module and name must be strings");
    }
    const misread = this.isInArray ? nameFromWrongMemo(judge, parts[0], parts[1]) : undefined;
    if (misread) return misread;
    if (!parts.every((part) => typeof part === 'number')) return judge.names.computed();
    const [module, name] = parts.map((part) => literals.text(part) ?? `${literals.textStart(part)}…`);
    return this.#import(module, name);
  }

  #pushTuple(items: Value[]): void {
    const tuple = new Collection('tuple', items);
    this.#workspace.pushNew(tuple);
    for (const item of items) {
      if (typeof item === 'number') continue;
      tuple.guarded ??= guardedIn(item);
      item.isUsed = true;
      if (!item.isShared) tuple.heapSize += item.heapSize;
    }
  }

  /** Adds items, or keys and values, to what is on top of the stack. */
  #fill(kind: keyof typeof CONTENTS, items: Value[]): void {
    const judge = this.#judge;
    const target = this.#workspace.peek();
    const stride = kind === 'dict' ? 2 : 1;
    if (items.length % stride) throw malformed('a dict has a key without a value');
    if (items.length === 0) return;
    if (typeof target === 'number' || (target instanceof Collection && target.kind !== kind)) {
      const problem = `what gets the items is not a ${kind}`;
      // Python does change a bytearray this way, and a list by its indexes.
      const isMutable = typeof target === 'number' ? judge.literals.isBytes(target) : target.kind === 'list';
      if (!isMutable || judge.literals.isText(items[0])) throw malformed(problem);
      judge.noteIrregularity(problem);
      return;
    }
    if (!(target instanceof Collection)) judge.fill(target, CONTENTS[kind]);
    else if (target.sealedBy) judge.misuse(target.sealedBy, 'has its state changed after it was given');
    const owner = stride === 2 ? this.#workspace.peekBeneath() : undefined;
    const keepsAll = owner instanceof CallResult && owner.rule?.readsWholeState;
    for (let i = 0; i < items.length; i += stride) {
      const last = items[i + stride - 1];
      if (stride === 2) judge.addEntry(target, items[i], last);
      else judge.handOn(last);
      const isKept = target instanceof Collection && (target.length < KEPT_ITEMS || keepsAll || describesDType(last));
      for (let at = i; at < i + stride; at++) this.#workspace.transfer(items[at], isKept ? target : undefined);
      if (target instanceof Collection) target.length += stride;
    }
  }
}

const isCollection = (value: Value): boolean => value instanceof Collection;
