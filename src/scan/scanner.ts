import { Budget } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { containerError, explainFailure, refuseContainer } from '../opcodes/containers.js';
import { isExhausted } from '../opcodes/cursor.js';
import { inputBytes } from '../pickle.js';
import { checkLoadOptions } from '../read/options.js';
import { type Registries, Scope } from '../registry/scope.js';
import { builtins } from '../types/builtins.js';
import { type BytesLike, isBytesLike } from '../wire/bytes.js';
import { malformed, type UnpicklingError } from '../wire/errors.js';
import { AllowList } from './allow.js';
import { Judge } from './judge.js';
import type { ScanDamage, ScanFinding, ScanReport } from './report.js';
import { type InlineArray, Tracer } from './tracer.js';
import { fetchedIndexes, Workspace } from './workspace.js';

/** How to scan. */
export interface ScanOptions {
  /**
   * Names to pass beside the known ones, such as `'app.User'` or `'sklearn.*'`. A wildcard never passes a dangerous or
   * misused name; a name that is spelt out does.
   */
  allow?: readonly string[];
  /** Where extension codes are looked up, in place of the default registry. Nothing registered is run or passed. */
  registry?: Registries;
  /** For several pickles in a row: they will be read by one `Unpickler` that keeps its memo. */
  sharedMemo?: boolean;
  /** `maxMemory` and `maxExpansion` bound the scan. Passing one is reported as damage. */
  limits?: Limits;
}

/** What bytes inside a pickle proved to be. */
export type Nested = 'torch' | 'pickles' | 'unread';

/** The most that is listed of each status, and of damage. */
const MOST_LISTED = 1000;
const DEEPEST_NESTING = 8;
/** PyTorch's old format is five pickles, the first of them this number, and then raw storages. */
const TORCH_MAGIC = 0x1950a86a20f9469cfc6cn;
const TORCH_PICKLES = 5;

/**
 * Tells what Python would import and call if it loaded the data, without running any of it. It takes bare pickles, one
 * or several in a row, or what `extractPickles` returns.
 */
export function scan(
  data: BytesLike | readonly { readonly name: string; readonly bytes: BytesLike }[],
  options: ScanOptions = {},
): ScanReport {
  const scanner = new Scanner(options);
  if (isBytesLike(data) || !Array.isArray(data)) scanner.scanMember(inputBytes(data), '');
  else for (const member of data) scanner.scanMember(inputBytes(member?.bytes), String(member.name ?? ''));
  return scanner.report();
}

/** Gathers one report from any number of members. */
export class Scanner {
  readonly allow: AllowList;
  readonly scope: Scope;
  readonly budget: Budget;
  readonly #sharedMemo: boolean;
  readonly #findings = new Set<ScanFinding>();
  readonly #knownInNested = new Set<string>();
  readonly #counts = { known: 0, allowed: 0, unknown: 0, misused: 0, dangerous: 0 };
  readonly #damage: ScanDamage[] = [];
  #pickles = 0;
  #isTruncated = false;
  /** Whether a joblib file is being read for the second time, as `pickle.load` would. */
  #isRereading = false;

  constructor({ allow, registry, sharedMemo = false, limits }: ScanOptions) {
    checkLoadOptions({ limits });
    this.allow = new AllowList(allow);
    this.scope = new Scope(registry, builtins());
    this.budget = new Budget(limits);
    this.#sharedMemo = sharedMemo;
  }

  report(): ScanReport {
    const { known, allowed, unknown, misused, dangerous } = this.#counts;
    const harmless = this.#damage.length > 0 ? 'damaged' : known + allowed > 0 ? 'known' : 'data';
    const verdict = unknown + misused + dangerous > 0 ? 'code' : harmless;
    return {
      verdict,
      passed: verdict === 'data' || verdict === 'known',
      pickles: this.#pickles,
      findings: [...this.#findings],
      damage: this.#damage,
      truncated: this.#isTruncated,
    };
  }

  /** Counts a finding that is new, or has a new status. */
  list(finding: ScanFinding, isNested = false): void {
    if (isNested && finding.status === 'known') {
      // Each tensor of a plain pickle is a nested one that names the same few classes.
      if (this.#knownInNested.has(finding.name)) return;
      this.#knownInNested.add(finding.name);
    }
    if (++this.#counts[finding.status] <= MOST_LISTED) this.#findings.add(finding);
    else this.#isTruncated = true;
  }

  /** Damage at which Python fails too. `pickle.load` is expected to, on a joblib file: only what it runs first matters. */
  noteFailure(member: string, error: UnpicklingError): void {
    if (!this.#isRereading || error.code === 'limit') this.noteDamage(member, error);
  }

  noteDamage(member: string, { offset = 0, message }: UnpicklingError): void {
    if (this.#damage.length < MOST_LISTED) this.#damage.push({ member, offset, message });
    else this.#isTruncated = true;
  }

  scanMember(bytes: Uint8Array, member: string, depth = 0): Nested {
    if (depth === 0) this.budget.inputSize += bytes.length;
    const judge = new Judge(this, bytes, member, depth);
    const wasRereading = this.#isRereading;
    let hasArrays = false;
    let result: Nested = 'unread';
    this.#guard(judge, () => {
      if (depth > DEEPEST_NESTING) throw malformed(`pickles are nested more than ${DEEPEST_NESTING} deep`);
      refuseContainer(bytes);
      const arrays = this.#traceAll(judge, depth > 0);
      let step = arrays.next();
      for (; !step.done; step = arrays.next()) hasArrays = true;
      result = step.value;
    });
    if (!hasArrays) return result;
    // To `pickle.load`, the bytes of joblib's arrays are opcodes like any others.
    this.#isRereading = true;
    this.#guard(judge, () => this.#traceAll(judge, depth > 0).next());
    this.#isRereading = wasRereading;
    return result;
  }

  /** Where joblib's arrays lie in the pickle at `start`. */
  *arraysIn(bytes: Uint8Array, start: number): Generator<InlineArray, void> {
    const judge = new Judge(this, bytes, '', 0);
    this.budget.inputSize = bytes.length;
    judge.cursor.next = start;
    const workspace = new Workspace(this.budget);
    try {
      yield* this.#traceOne(judge, new Tracer(judge, workspace));
    } catch (thrown) {
      throw judge.cursor.locate(thrown);
    } finally {
      workspace.close();
    }
  }

  #guard(judge: Judge, trace: () => void): void {
    const pickles = this.#pickles;
    try {
      trace();
    } catch (thrown) {
      const error = judge.cursor.locate(thrown);
      const isFirst = this.#pickles === pickles && error.code !== 'container';
      this.noteFailure(judge.member, isFirst ? explainFailure(judge.cursor.bytes, error) : error);
    }
  }

  *#traceAll(judge: Judge, isNested: boolean): Generator<InlineArray, Nested> {
    const { cursor, literals } = judge;
    const shared = this.#sharedMemo && !isNested ? new Workspace(this.budget) : undefined;
    let isTorch = false;
    cursor.next = 0;
    try {
      for (let count = 1; ; count++) {
        const workspace = shared ?? new Workspace(this.budget, fetchedIndexes(cursor.bytes, cursor.next));
        const tracer = new Tracer(judge, workspace);
        try {
          yield* this.#traceOne(judge, tracer);
        } finally {
          if (shared) workspace.restart();
          else workspace.close();
        }
        if (!this.#isRereading) this.#pickles++;
        isTorch ||= count === 1 && literals.short(tracer.result) === TORCH_MAGIC;
        const isAtStorages = isTorch && count === TORCH_PICKLES;
        if (isAtStorages && isNested) return 'torch';
        if (isAtStorages && cursor.next < cursor.bytes.length) throw containerError('PyTorch');
        if (isExhausted(cursor.bytes, cursor.next)) return 'pickles';
      }
    } finally {
      shared?.close();
    }
  }

  *#traceOne(judge: Judge, tracer: Tracer): Generator<InlineArray, void> {
    for (let array = tracer.run(); array; array = tracer.run()) {
      if (this.#isRereading) {
        tracer.isInArray = array.size === undefined;
        continue;
      }
      yield array;
      if (array.size !== undefined) {
        judge.cursor.take(array.size);
        continue;
      }
      // joblib reads an array of objects with `pickle.load`, which has its own memo and knows of no arrays.
      const workspace = new Workspace(this.budget, fetchedIndexes(judge.cursor.bytes, array.start));
      try {
        const nested = new Tracer(judge, workspace);
        while (nested.run());
      } finally {
        workspace.close();
      }
    }
  }
}
