import type { Command } from 'commander';
import { piecesOf, quoteString } from '../export/json-text.js';
import type { Argument } from '../opcodes/arguments.js';
import { genops } from '../pickletools/genops.js';
import { toHex } from '../wire/bytes.js';
import { formatFloat } from '../wire/literals.js';
import { ANY_FILE, addInputFlags, addLimitFlags, loadOptionsOf, type ReadingFlags } from './support/flags.js';
import { membersToList } from './support/members.js';
import { writeText } from './support/terminal.js';

/** A long argument is written in pieces, since the whole may be longer than a string can be. */
const PIECE = 1 << 16;

export function define(program: Command): void {
  const command = program
    .command('genops')
    .description("list a pickle's opcodes for programs, as a line of JSON each")
    .argument('<file>', ANY_FILE);
  addLimitFlags(addInputFlags(command)).action(async (file: string, flags: ReadingFlags) => {
    for await (const { name, bytes } of membersToList(file, loadOptionsOf(flags), flags)) {
      await writeText(textOf(bytes, name));
    }
  });
}

function* textOf(bytes: Uint8Array, member: string): Generator<string, void> {
  const opening = member ? `{"member":${quoteString(member)},` : '{';
  for (const { offset, name, argument } of genops(bytes, { all: true })) {
    yield `${opening}"offset":${offset},"name":"${name}"${argument === undefined ? '' : ',"argument":'}`;
    yield* argumentText(argument, name);
    yield '}\n';
  }
}

/** The argument as JSON. Bytes are hexadecimal, and a float that JSON lacks is a string. */
function* argumentText(argument: Argument, name: string): Generator<string, void> {
  if (typeof argument === 'string') yield* piecesOf(argument);
  else if (argument instanceof Uint8Array) {
    yield '"';
    for (let start = 0; start < argument.length; start += PIECE) yield toHex(argument.subarray(start, start + PIECE));
    yield '"';
  } else if (typeof argument === 'number' && name.endsWith('FLOAT')) {
    yield Number.isFinite(argument) ? formatFloat(argument) : `"${formatFloat(argument)}"`;
  } else if (argument !== undefined) yield String(argument);
}
