import type { Command } from 'commander';
import { type DisOptions, disassemble } from '../pickletools/dis.js';
import { ANY_FILE, addLimitFlags, loadOptionsOf, type ReadingFlags, sharedMemoFlag } from './support/flags.js';
import { membersToList } from './support/members.js';
import { escapeText, writeOut } from './support/terminal.js';

export function define(program: Command): void {
  const command = program
    .command('dis')
    .description("list a pickle's opcodes as Python's pickletools.dis does")
    .argument('<file>', ANY_FILE)
    .option('-a, --annotate', 'say what each opcode does')
    .addOption(sharedMemoFlag());
  addLimitFlags(command).action(async (file: string, flags: ReadingFlags & DisOptions) => {
    for await (const { name, bytes } of membersToList(file, loadOptionsOf(flags))) {
      if (name) await writeOut([`# ${escapeText(name)}\n`]);
      await writeOut(disassemble(bytes, { ...flags, all: true }));
    }
  });
}
