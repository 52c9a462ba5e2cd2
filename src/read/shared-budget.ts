// For the readers of files that hold several pickles, or a pickle within a pickle.
import { Budget } from '../limits/budget.js';
import type { Machine } from './machine.js';

/** What the pickles within one file are charged to together. */
export type Account = Pick<Budget, 'chargeWork' | 'chargeMemory'>;

class SharedBudget extends Budget {
  readonly #account: Account;

  constructor(machine: Machine, account: Account) {
    super(machine.options.limits);
    this.#account = account;
  }

  override chargeWork(work: number): void {
    super.chargeWork(work);
    this.#account.chargeWork(work);
  }

  override chargeMemory(bytes: number): void {
    super.chargeMemory(bytes);
    this.#account.chargeMemory(bytes);
  }
}

/** Charges a new machine's costs to an account too. Otherwise each of many small pickles would get the limits' floor anew. */
export function shareBudget(machine: Machine, account: Account): void {
  Object.assign(machine, { budget: new SharedBudget(machine, account) });
}
