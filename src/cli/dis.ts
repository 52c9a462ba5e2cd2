import type { Command } from 'commander';
import { escapeText } from '../inspect/text.js';
import { type DisOptions, disassemble } from '../pickletools/dis.js';
import {
  ANY_FILE,
  addInputFlags,
  addLimitFlags,
  loadOptionsOf,
  type ReadingFlags,
  sharedMemoFlag,
} from './support/flags.js';
import { membersToList } from './support/members.js';
import { writeOut } from './support/terminal.js';

export function define(program: Command): void {
  const command = program
    .command('dis')
    .description("list a pickle's opcodes as Python's pickletools.dis does")
    .argument('<file>', ANY_FILE)
    .option('-a, --annotate', 'say what each opcode does')
    .addOption(sharedMemoFlag());
  addLimitFlags(addInputFlags(command)).action(async (file: string, flags: ReadingFlags & DisOptions) => {
    for await (const { name, bytes } of membersToList(file, loadOptionsOf(flags), flags)) {
      if (name) await writeOut([`# ${escapeText(name)}\n`]);
      await writeOut(disassemble(bytes, { ...flags, all: true }));
    }
  });
}
