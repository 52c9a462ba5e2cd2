import { type Cursor, namesJoblibArray } from '../opcodes/cursor.js';
import type { Scanner } from '../scan/scanner.js';
import type { InlineArray } from '../scan/tracer.js';
import { UnpicklingError } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';

/**
 * What the cursor is on: an opcode, or what joblib writes between two opcodes, which is the raw bytes of an array or,
 * for an array of objects, the opcodes of a nested pickle.
 */
type WalkPlace = 'opcode' | 'array' | 'nested';

/** Moves the cursor through one pickle. All the pickles of a file share a scanner, and so its budget. */
export function* walk(cursor: Cursor, scanner: Scanner): Generator<WalkPlace, void> {
  const start = cursor.next;
  let arrays: Iterator<InlineArray, unknown> | undefined;
  let array: InlineArray | undefined;
  for (;;) {
    const op = cursor.advance();
    yield 'opcode';
    if (op === Op.STOP) return;
    // Only an array's dtype and shape tell its size, so such a pickle has to be traced as well.
    if (!arrays && namesJoblibArray(cursor)) {
      arrays = scanner.arraysIn(cursor.bytes, start);
      array = nextOf(arrays);
    }
    if (!arrays || array?.start !== cursor.next) continue;
    if (array.size === undefined) {
      do {
        cursor.advance();
        yield 'nested';
      } while (cursor.op !== Op.STOP);
    } else {
      cursor.take(array.size);
      yield 'array';
    }
    array = nextOf(arrays);
  }
}

/** The walk comes to the same damage by itself, after the opcodes before it. */
function nextOf(arrays: Iterator<InlineArray, unknown>): InlineArray | undefined {
  try {
    const { done, value } = arrays.next();
    return done ? undefined : value;
  } catch (thrown) {
    if (thrown instanceof UnpicklingError) return undefined;
    throw thrown;
  }
}
