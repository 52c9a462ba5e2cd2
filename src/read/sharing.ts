import { isPlainObject } from '../values/fields.js';
import { heldByHookError, markHeld, repoint } from './repoint.js';

/** Keeps identity whole when a plain dict that is shared has to become a `Map`. Most pickles never need one. */
export class Sharing {
  /** Plain dicts that the pickle has referred to a second time. */
  readonly #shared = new Set<unknown>();
  readonly #held = new Set<object>();
  readonly #replacements = new Map<unknown, Map<unknown, unknown>>();
  /** Tuples that hold a shared dict. They are frozen last, so that they can be repointed. */
  readonly #openTuples = new Set<unknown>();
  #hasStaleReferences = false;

  /** Notes another reference to a plain dict, and returns what that dict is now. */
  refer(dict: object): object {
    const replacement = this.#replacements.get(dict);
    if (replacement) return replacement;
    this.#shared.add(dict);
    return dict;
  }

  /** Whether the tuple has to stay unfrozen for now. */
  keepsOpen(items: readonly unknown[]): boolean {
    if (!items.some((item) => this.#shared.has(item))) return false;
    this.#openTuples.add(items);
    return true;
  }

  isOpenTuple(value: unknown): boolean {
    return this.#openTuples.has(value);
  }

  /** Notes that the program's code is about to see the value. */
  handOver(value: unknown): void {
    if (this.#shared.size > 0) markHeld(value, this.#held);
  }

  /** Notes that the program's code made the value. */
  receive(value: unknown): void {
    if (isPlainObject(value)) this.#held.add(value);
  }

  isHeld(value: object): boolean {
    return this.#held.has(value);
  }

  /** Notes that a `Map` takes the place of a dict, to which the memo may still point. */
  replace(dict: object, map: Map<unknown, unknown>, isInMemo: boolean): void {
    if (this.#held.has(dict)) throw heldByHookError();
    const isShared = this.#shared.has(dict);
    if (isShared || isInMemo) this.#replacements.set(dict, map);
    this.#hasStaleReferences ||= isShared;
  }

  current(value: unknown): unknown {
    return this.#replacements.get(value) ?? value;
  }

  /** Repoints and freezes what was left open, and returns the final result. */
  finish(result: unknown, isForeign: (value: object) => boolean): unknown {
    const root = this.current(result);
    if (this.#hasStaleReferences) repoint([root], this.#replacements, isForeign);
    for (const open of this.#openTuples) Object.freeze(open);
    this.#openTuples.clear();
    this.#hasStaleReferences = false;
    return root;
  }
}
