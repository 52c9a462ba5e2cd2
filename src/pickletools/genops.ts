import { type Argument, argumentOf } from '../opcodes/arguments.js';
import { explainFailure, refuseContainer } from '../opcodes/containers.js';
import { Cursor, isExhausted } from '../opcodes/cursor.js';
import { inputBytes } from '../read/checks.js';
import { Scanner } from '../scan/scanner.js';
import type { BytesLike } from '../wire/bytes.js';
import { Op } from '../wire/opcodes.js';
import { checkOptionNames } from '../wire/option-names.js';
import { walk } from './walk.js';

/** One opcode of a pickle. */
export interface Instruction {
  /** Such as `'BINUNICODE'`. `'ARRAY_DATA'` is no opcode, but the raw bytes that joblib writes between two. */
  readonly name: string;
  /** As `pickletools` gives it: GLOBAL has `'module name'`, and Python 2's `str` a character for each byte. */
  readonly argument: Argument;
  /** Where it starts, in bytes. */
  readonly offset: number;
}

/** How much to list. */
export interface GenopsOptions {
  /** Goes on to the pickles that follow the first. `false` by default, as in Python. */
  all?: boolean;
}

export const ARRAY_DATA = 'ARRAY_DATA';

/**
 * Yields the opcodes of a pickle as they are asked for.
 *
 * @example
 * for (const { offset, name, argument } of genops(bytes)) console.log(offset, name, argument);
 *
 * @throws UnpicklingError on reaching damage.
 */
export function genops(data: BytesLike, options: GenopsOptions = {}): Generator<Instruction, void> {
  checkOptionNames(options, 'genops');
  return instructionsOf(new Cursor(inputBytes(data)), options);
}

function* instructionsOf(cursor: Cursor, { all }: GenopsOptions): Generator<Instruction, void> {
  const scanner = new Scanner({});
  try {
    refuseContainer(cursor.bytes);
    do {
      for (const place of walk(cursor, scanner)) {
        const { offset } = cursor;
        if (place === 'array') yield { name: ARRAY_DATA, argument: cursor.payload, offset };
        else yield { name: Op[cursor.op], argument: argumentOf(cursor), offset };
      }
    } while (all && !isExhausted(cursor.bytes, cursor.next));
  } catch (thrown) {
    throw explainFailure(cursor.bytes, cursor.locate(thrown));
  }
}
