import { availableHeap, LONGEST_LIST } from '../../limits/budget.js';
import { LimitError } from '../../wire/errors.js';

const BYTES_THAT_SURELY_FIT = 2 ** 24;

/** A range or a sparse column can state any length, and running out of heap can't be caught. */
export function checkFitsInMemory(count: number, bytesEach: number, what: string): void {
  const bytes = count * bytesEach;
  if (count > LONGEST_LIST || (bytes > BYTES_THAT_SURELY_FIT && bytes > availableHeap())) {
    throw new LimitError('engine', `${count} ${what} don't fit in memory at once; read them one by one with get()`);
  }
}
