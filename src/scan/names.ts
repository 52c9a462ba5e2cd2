import { escapeUnprintable } from '../inspect/repr-text.js';
import type { Cursor } from '../opcodes/cursor.js';
import { fromPython2 } from '../wire/python2-names.js';
import { shorten } from './argument-preview.js';
import { dangerOf } from './dangerous.js';
import { ruleOf } from './known/index.js';
import { LONGEST_READ } from './literals.js';
import type { ScanFinding } from './report.js';
import type { MemberInfo, Scanner } from './scanner.js';
import { Name } from './symbols.js';

const MOST_CACHED_NAMES = 20_000;
/** The work of comparing one name, in the budget's units. */
const LOOKUP_COST = 64;
const BY_ACCIDENT = 'would be imported if these bytes, which are no pickle, were loaded as one';

/** The names that one member imports. Each gets its finding, and its rule if it is known. */
export class Names {
  readonly #scanner: Scanner;
  readonly #cursor: Cursor;
  readonly #member: MemberInfo;
  readonly #cache = new Map<string, Name>();

  constructor(scanner: Scanner, cursor: Cursor, member: MemberInfo) {
    this.#scanner = scanner;
    this.#cursor = cursor;
    this.#member = member;
  }

  /** A module and a name as a pickle of this protocol spells them. */
  global(module: string, name: string, protocol: number): Name {
    return protocol < 3 ? this.resolve(...fromPython2(module, name)) : this.resolve(module, name);
  }

  attribute(owner: Name, name: string): Name {
    return this.resolve(owner.module, owner.name ? `${owner.name}.${name}` : name);
  }

  resolve(wholeModule: string, wholeName: string): Name {
    this.#scanner.budget.chargeWork((wholeModule.length + wholeName.length) * 8);
    const [module, name] = [shorten(wholeModule, LONGEST_READ), shorten(wholeName, LONGEST_READ)];
    const key = `${module.length} ${module}${name}`;
    const cached = this.#cache.get(key);
    if (cached) return cached;
    const { allow } = this.#scanner;
    const fullName = name ? `${module}.${name}` : module;
    const rule = ruleOf(module, name);
    const reason = rule ? undefined : (dangerOf(module, name) ?? dangerOf(...fromPython2(module, name)));
    // What was cut short may go on in any way.
    const isWhole = !fullName.includes('…');
    const isAllowed = isWhole && (allow.hasExactly(fullName) || (!reason && allow.matches(module, name)));
    const explanation = reason ?? (this.#member.isIncidental ? BY_ACCIDENT : undefined);
    const finding: ScanFinding = {
      name: escapeUnprintable(fullName),
      status: rule ? 'known' : isAllowed ? 'allowed' : reason ? 'dangerous' : 'unknown',
      ...(!rule && !isAllowed && explanation && { reason: explanation }),
      member: this.#member.name,
      offset: this.#cursor.offset,
      called: false,
      arguments: [],
    };
    const resolved = new Name(module, name, finding, rule);
    this.#scanner.addFinding(finding, this.#member.depth > 0);
    // A cached name lives to the end of the scan. Any other is charged for and released like any value.
    if (this.#cache.size < MOST_CACHED_NAMES) {
      resolved.isShared = true;
      this.#cache.set(key, resolved);
    }
    return resolved;
  }

  /** Whether the pickle imports something of this name from any module, other than what only a wildcard vouches for. */
  hasImported(wanted: string): boolean {
    this.#scanner.budget.chargeWork(this.#cache.size * LOOKUP_COST);
    return [...this.#cache.values()].some(({ name, finding }) => {
      return name === wanted && (finding.status !== 'allowed' || this.#scanner.allow.hasExactly(finding.name));
    });
  }

  /** STACK_GLOBAL with strings that only running the pickle would tell. */
  computed(): Name {
    const name = this.resolve('<computed name>', '');
    this.setStatus(name, 'dangerous', 'is worked out while loading, which hides it');
    return name;
  }

  setStatus({ finding }: Name, status: ScanFinding['status'], reason: string): void {
    if (finding.status === status) return;
    Object.assign(finding, { status, reason, offset: this.#cursor.offset });
    this.#scanner.addFinding(finding);
  }
}
