import type { Command } from 'commander';
import { toHex } from '../format/bytes.js';
import { formatFloat } from '../format/literals.js';
import type { Argument } from '../tools/arguments.js';
import { genops } from '../tools/genops.js';
import { addLimitFlags, loadOptionsOf, type ReadingFlags } from './support/input.js';
import { jsonString } from './support/json-text.js';
import { membersToList } from './support/members.js';
import { writeOut } from './support/terminal.js';

/** A long argument is written in pieces, since the whole may be longer than a string can be. */
const PIECE = 1 << 16;

export function define(program: Command): void {
  const command = program
    .command('genops')
    .description("list a pickle's opcodes for programs, as a line of JSON each")
    .argument('<file>', 'a pickle in any wrapper or container, or - for standard input');
  addLimitFlags(command).action(async (file: string, flags: ReadingFlags) => {
    for await (const { name, bytes } of membersToList(file, loadOptionsOf(flags))) {
      await writeOut(linesOf(bytes, name));
    }
  });
}

function* linesOf(bytes: Uint8Array, member: string): Generator<string, void> {
  const opening = member ? `{"member":${jsonString(member)},` : '{';
  let text = '';
  try {
    for (const { offset, name, argument } of genops(bytes, { all: true })) {
      text += `${opening}"offset":${offset},"name":"${name}"${argument === undefined ? '' : ',"argument":'}`;
      for (const piece of piecesOf(argument, name)) {
        text += piece;
        if (text.length < PIECE) continue;
        yield text;
        text = '';
      }
    }
  } catch (error) {
    yield text;
    throw error;
  }
  yield text;
}

/** The argument as JSON, and the end of the line. Bytes are hexadecimal, and a float that JSON lacks is a string. */
function* piecesOf(argument: Argument, name: string): Generator<string, void> {
  if (typeof argument === 'string' || argument instanceof Uint8Array) {
    yield '"';
    for (let start = 0; start < argument.length; start += PIECE) {
      const piece = argument.slice(start, start + PIECE);
      yield typeof piece === 'string' ? jsonString(piece).slice(1, -1) : toHex(piece);
    }
    yield '"';
  } else if (typeof argument === 'number' && name.endsWith('FLOAT')) {
    yield Number.isFinite(argument) ? formatFloat(argument) : `"${formatFloat(argument)}"`;
  } else if (argument !== undefined) yield String(argument);
  yield '}\n';
}
