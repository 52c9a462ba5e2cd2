import type { Fields } from '../../values/fields.js';
import { isAssignable } from '../fields.js';

/**
 * A class whose instances need only their fields. They get them straight from the stack, which spares making the
 * state's dict and going through it again.
 */
export class BareClass {
  readonly prototype: object;
  /** The keys that were last found fit for a new instance, by position. */
  readonly #fitKeys: string[] = [];
  #programTurns = 0;

  constructor(prototype: object) {
    this.prototype = prototype;
  }

  /** Forgets the keys if the program has had another turn. */
  catchUp(programTurns: number): void {
    if (programTurns === this.#programTurns) return;
    this.#programTurns = programTurns;
    this.#fitKeys.length = 0;
  }

  /** Sets all the items, or else none. `isUntouched` says that no hook can have given the instance a setter. */
  fill(instance: object, isUntouched: boolean, stack: readonly unknown[], first: number, top: number): boolean {
    if ((top - first) & 1) return false;
    const fitKeys = this.#fitKeys;
    for (let at = first, place = 0; at < top; at += 2, place++) {
      const key = stack[at];
      if (typeof key !== 'string') return false;
      if (isUntouched && place < fitKeys.length && key === fitKeys[place]) continue;
      if (!isAssignable(key) || key in instance) return false;
      fitKeys[place] = key;
    }
    for (let at = first; at < top; at += 2) (instance as Fields)[stack[at] as string] = stack[at + 1];
    return true;
  }
}
