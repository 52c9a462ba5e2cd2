// The flags that choose what of a file is shown or converted: `--slurp`, then `--select`.
import type { Command } from 'commander';
import type { NamedValue } from '../../files/values.js';

export interface SelectionFlags {
  select?: string;
  slurp?: boolean;
}

export function addSelectionFlags(command: Command): Command {
  return command
    .option('-s, --select <path>', `only this part, such as users[0].name, "['my key']", "[2:5]" or "[*].total"`)
    .option('--slurp', 'take all the values in the file as one list');
}

export async function* selected(values: AsyncIterable<NamedValue>, flags: SelectionFlags): AsyncGenerator<NamedValue> {
  const source = flags.slurp ? slurped(values) : values;
  if (flags.select === undefined) return yield* source;
  const { select } = await import('../../inspect/select.js');
  for await (const { value, member } of source) yield { value: select(value, flags.select), member };
}

async function* slurped(values: AsyncIterable<NamedValue>): AsyncGenerator<NamedValue> {
  const { listOfAll } = await import('../../export/table-input.js');
  const all = await listOfAll(values);
  yield { value: all.map(({ value }) => value), member: '' };
}
