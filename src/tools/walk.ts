import { Op } from '../format/opcodes.js';
import type { Cursor } from './cursor.js';

/** What the cursor is on: an opcode, or the raw bytes of an array that joblib wrote between two opcodes. */
export type Stop = 'opcode' | 'array' | 'nested';

export function* walk(cursor: Cursor): Generator<Stop, void> {
  do {
    cursor.advance();
    yield 'opcode';
  } while (cursor.op !== Op.STOP);
}
