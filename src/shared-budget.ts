// For the readers of files that hold several pickles, or a pickle within a pickle.
import { Budget } from './read/budget.js';
import type { Machine } from './read/machine.js';

/** What the pickles within one file are charged to together. */
export type Account = Pick<Budget, 'spend' | 'hold'>;

class SharedBudget extends Budget {
  readonly #account: Account;

  constructor(machine: Machine, account: Account) {
    super(machine.options.limits);
    this.#account = account;
  }

  override spend(work: number): void {
    super.spend(work);
    this.#account.spend(work);
  }

  override hold(bytes: number): void {
    super.hold(bytes);
    this.#account.hold(bytes);
  }
}

/** Charges a new machine's costs to an account too. Otherwise each of many small pickles would get the limits' floor anew. */
export function shareBudget(machine: Machine, account: Account): void {
  Object.assign(machine, { budget: new SharedBudget(machine, account) });
}
