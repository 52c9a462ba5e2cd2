// Makes lists and tuples of items on the stack. For a few items, naming each is much faster than `slice`.

/** V8 keeps no record of where these are made, so a large pickle can't teach it that they all live long. */
export function arrayOf(...items: unknown[]): unknown[] {
  return items;
}

export function itemsOf(stack: readonly unknown[], first: number, top: number): unknown[] {
  const count = top - first;
  if (count === 1) return arrayOf(stack[first]);
  if (count === 2) return arrayOf(stack[first], stack[first + 1]);
  return count === 3 ? arrayOf(stack[first], stack[first + 1], stack[first + 2]) : stack.slice(first, top);
}

/** For a large pickle. V8 learns that these literals live long, and then spares the garbage collector moving them. */
export function lastingItemsOf(stack: readonly unknown[], first: number, top: number): unknown[] {
  const count = top - first;
  if (count === 1) return [stack[first]];
  if (count === 2) return [stack[first], stack[first + 1]];
  return count === 3 ? [stack[first], stack[first + 1], stack[first + 2]] : stack.slice(first, top);
}

const ROOM = /* @__PURE__ */ Array.from({ length: 40 });

/** An array that a small pickle need not grow. It holds non-numbers, so V8 never has to change how it stores items. */
export function roomForValues(): unknown[] {
  return ROOM.slice();
}
