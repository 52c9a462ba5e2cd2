// What SETITEM and SETITEMS do when plain assignment is not all. The keys and values lie on the stack from `first` to
// `top`, with the dict beneath them, and `slot` is the dict's memo index if it is new.

import type { Machine } from './machine.js';
import { recentSlot, Slot } from './memo.js';

/** Sets the items from `rest` on; those before it are set already. The dict may become a `Map`. */
export function setItems(
  machine: Machine,
  first: number,
  rest: number,
  top: number,
  slot: number,
  isCrowded: boolean,
): void {
  const { stack } = machine;
  const dict = machine.activeSharing?.current(stack[first - 1]) ?? stack[first - 1];
  const filled = machine.containers.setItems(dict, stack, rest, top, isCrowded);
  stack[first - 1] = filled;
  if (filled === dict) return;

  const { dense, length } = machine.memo;
  const index = slot === Slot.Unknown ? recentSlot(dense, length, dict, 8) : slot;
  const isReplaced = index >= 0 && dense[index] === dict;
  if (isReplaced) dense[index] = filled;
  const mayBeInMemo = !isReplaced && slot !== Slot.None;
  if (mayBeInMemo || machine.activeSharing) {
    machine.sharing.replace(dict as object, filled as Map<unknown, unknown>, mayBeInMemo);
  }
}
