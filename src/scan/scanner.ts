import { Budget } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { containerError, explainFailure, refuseContainer } from '../opcodes/containers.js';
import { isExhausted } from '../opcodes/cursor.js';
import { inputBytes } from '../read/checks.js';
import { checkLoadOptions } from '../read/options.js';
import { type Registries, Scope } from '../registry/scope.js';
import { builtins } from '../types/builtins.js';
import { type BytesLike, isBytesLike } from '../wire/bytes.js';
import { malformed, messageOf, type UnpicklingError } from '../wire/errors.js';
import { checkOptionNames } from '../wire/option-names.js';
import { noteUnfinishedImport } from './accidents.js';
import { AllowList } from './allow.js';
import { Judge } from './judge.js';
import type { ScanDamage, ScanFinding, ScanReport, ScanSkip } from './report.js';
import { type InlineArray, Tracer } from './tracer.js';
import { fetchedIndexes, Workspace } from './workspace.js';

/** How to scan. */
export interface ScanOptions {
  /**
   * Names to pass beside the known ones, such as `'app.User'` or `'app.models.*'`. A wildcard never passes a dangerous
   * or misused name; a name that is spelt out does. None by default.
   */
  allow?: readonly string[];
  /** Where extension codes are looked up, in place of the default registry. Nothing registered is run or passed. */
  registry?: Registries;
  /** For several pickles in a row: they will be read by one `Unpickler` that keeps its memo. `false` by default. */
  sharedMemo?: boolean;
  /** `maxMemory` and `maxExpansion` bound the scan. Passing one is reported as damage. */
  limits?: Limits;
}

/** The bytes that are being traced. */
export interface MemberInfo {
  readonly name: string;
  /** How many pickles it is nested in. */
  readonly depth: number;
  /** Whether the bytes are not meant as a pickle. */
  readonly isIncidental?: boolean;
}

/** What bytes inside a pickle proved to be. */
export type Nested = 'torch' | 'pickles' | 'unread';

/** The most that is listed of each status, and of damage. */
const MOST_LISTED = 1000;
const DEEPEST_NESTING = 8;
/** PyTorch's old format is five pickles, the first of them this number, and then raw storages. */
const TORCH_MAGIC = 0x1950a86a20f9469cfc6cn;
const TORCH_PICKLES = 5;

/** The pickles in a file, as `extractPickles` gives them. */
export type ScanMembers = readonly {
  readonly name: string;
  readonly bytes: BytesLike;
  /** The bytes are not meant as a pickle, so only the imports that Python would reach in them count. */
  readonly incidental?: boolean;
}[] & { readonly skipped?: readonly { readonly name: string; readonly reason: string }[] };

/**
 * Tells what Python would import and call if it loaded the data, without running any of it. It takes bare pickles, one
 * or several in a row, or what `extractPickles` returns. Damage is part of the report, and is not thrown.
 *
 * @example
 * const { passed, findings } = scan(await extractPickles(bytes), { allow: ['app.User'] });
 *
 * @throws TypeError if the data is not bytes, or an option is not valid.
 */
export function scan(data: BytesLike | ScanMembers, options: ScanOptions = {}): ScanReport {
  checkOptionNames(options, 'scan');
  const isList = !isBytesLike(data) && Array.isArray(data);
  return new Scanner(options).scanAll(isList ? data : [{ name: '', bytes: data as BytesLike }]);
}

/** Gathers one report from any number of members. */
export class Scanner {
  readonly allow: AllowList;
  readonly scope: Scope;
  readonly budget: Budget;
  readonly #sharedMemo: boolean;
  readonly #describe: (error: unknown) => string;
  readonly #findings = new Set<ScanFinding>();
  readonly #knownInNested = new Set<string>();
  readonly #counts = { known: 0, allowed: 0, unknown: 0, misused: 0, dangerous: 0 };
  readonly #damage: ScanDamage[] = [];
  #pickles = 0;
  #isTruncated = false;
  /** Whether a joblib file is being read for the second time, as `pickle.load` would. */
  #isRereading = false;
  /** Whether the bytes are not meant to be read as they now are, so that Python's failing on them is no damage. */
  expectsFailure = false;

  /** `describe` words the damage, which the CLI does in terms of its flags. */
  constructor({ allow, registry, sharedMemo = false, limits }: ScanOptions, describe = messageOf) {
    this.#describe = describe;
    checkLoadOptions({ limits });
    this.allow = new AllowList(allow);
    this.scope = new Scope(registry, builtins());
    this.budget = new Budget(limits);
    this.#sharedMemo = sharedMemo;
  }

  scanAll(members: ScanMembers): ScanReport {
    for (const member of members) {
      const bytes = inputBytes(member?.bytes);
      this.expectsFailure = Boolean(member.incidental);
      this.scanMember(bytes, { name: String(member.name ?? ''), depth: 0, isIncidental: member.incidental });
    }
    return this.#report(members.skipped?.map(({ name, reason }) => ({ member: name, reason })));
  }

  #report(skipped: ScanSkip[] = []): ScanReport {
    const { known, allowed, unknown, misused, dangerous } = this.#counts;
    const harmless = this.#damage.length > 0 ? 'damaged' : known + allowed > 0 ? 'known' : 'data';
    const verdict = unknown + misused + dangerous > 0 ? 'code' : harmless;
    return {
      verdict,
      passed: verdict === 'data' || verdict === 'known',
      pickles: this.#pickles,
      findings: [...this.#findings],
      damage: this.#damage,
      ...(skipped.length > 0 && { skipped }),
      truncated: this.#isTruncated,
    };
  }

  /** Counts a finding that is new, or has a new status. */
  addFinding(finding: ScanFinding, isNested = false): void {
    if (isNested && finding.status === 'known') {
      // Each tensor of a plain pickle is a nested one that names the same few classes.
      if (this.#knownInNested.has(finding.name)) return;
      this.#knownInNested.add(finding.name);
    }
    if (++this.#counts[finding.status] <= MOST_LISTED) this.#findings.add(finding);
    else this.#isTruncated = true;
  }

  /** Notes damage at which Python fails too. Where that is expected, only what Python runs before it matters. */
  noteFailure(member: string, error: UnpicklingError): void {
    if (!this.expectsFailure || error.code === 'limit') this.noteDamage(member, error);
  }

  noteDamage(member: string, error: UnpicklingError): void {
    const damage = { member, offset: error.offset ?? 0, message: this.#describe(error) };
    if (this.#damage.length < MOST_LISTED) this.#damage.push(damage);
    else this.#isTruncated = true;
  }

  scanMember(bytes: Uint8Array, member: MemberInfo): Nested {
    const { depth, isIncidental } = member;
    if (depth === 0) this.budget.inputSize += bytes.length;
    const judge = new Judge(this, bytes, member);
    const [wasRereading, expectedFailure] = [this.#isRereading, this.expectsFailure];
    let hasArrays = false;
    let result: Nested = 'unread';
    this.#catchDamage(judge, () => {
      if (depth > DEEPEST_NESTING) throw malformed(`pickles are nested more than ${DEEPEST_NESTING} deep`);
      if (!isIncidental) refuseContainer(bytes);
      const arrays = this.#traceAll(judge, depth > 0);
      let step = arrays.next();
      for (; !step.done; step = arrays.next()) hasArrays = true;
      result = step.value;
    });
    if (!hasArrays) return result;
    // To `pickle.load`, the bytes of joblib's arrays are opcodes like any others.
    this.#isRereading = this.expectsFailure = true;
    this.#catchDamage(judge, () => this.#traceAll(judge, depth > 0).next());
    this.#isRereading = wasRereading;
    this.expectsFailure = expectedFailure;
    return result;
  }

  /** Where joblib's arrays lie in the pickle at `start`. */
  *arraysIn(bytes: Uint8Array, start: number): Generator<InlineArray, void> {
    const judge = new Judge(this, bytes, { name: '', depth: 0 });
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

  #catchDamage(judge: Judge, trace: () => void): void {
    const pickles = this.#pickles;
    try {
      trace();
    } catch (thrown) {
      const error = judge.cursor.locate(thrown);
      const { name, isIncidental } = judge.member;
      // In an archive this would fail any text of one word, such as `cpu`, which no loader takes for a pickle.
      if (isIncidental && !name && error.code === 'truncated') noteUnfinishedImport(judge);
      const isFirst = this.#pickles === pickles && error.code !== 'container';
      this.noteFailure(name, isFirst ? explainFailure(judge.cursor.bytes, error) : error);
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
        if (!this.expectsFailure) this.#pickles++;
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
