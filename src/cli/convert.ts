import { extname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { ENCODERS, type ExportFormat } from '../export/encoders.js';
import { decodeChunk } from '../export/text.js';
import type { LoadAnyOptions } from '../files/options.js';
import { escapeText } from '../inspect/text.js';
import { gzipped, wantsGzip } from '../node/dump-file.js';
import { HIGHEST_PROTOCOL } from '../wire/opcodes.js';
import { addReadingFlags, loadOptionsOf, parseCount, printingOptionsOf, type ReadingFlags } from './support/flags.js';
import { namedValuesOrJSONIn } from './support/input.js';
import { writeOutput } from './support/output.js';
import { Progress } from './support/progress.js';
import { addSelectionFlags, type SelectionFlags, selected } from './support/select.js';
import { writeNotice } from './support/terminal.js';

interface ConvertFlags extends ReadingFlags, SelectionFlags {
  to?: ExportFormat;
  plain?: boolean;
  indent?: number;
  protocol?: number;
  formulaGuard: boolean;
}

const FORMATS = Object.keys(ENCODERS) as ExportFormat[];

const EXAMPLES = `
Examples:
  picklekit convert data.pkl --plain | jq .users
  picklekit convert frame.pkl frame.parquet
  picklekit convert model.pt model.safetensors
  picklekit convert model.pt weight.npy --select fc.weight
  picklekit convert new.pkl old.pkl --protocol 2
  picklekit convert rows.jsonl rows.pkl --slurp`;

export function define(program: Command): void {
  const command = program
    .command('convert')
    .description('write a file as JSON, CSV, Parquet, safetensors or another format')
    .argument('<file>', 'a pickle in any wrapper or container, JSON, or - for standard input')
    .argument(
      '[out]',
      'where to write; its extension chooses the format, and .gz after that adds gzip (default: JSON on standard output)',
    )
    .addOption(new Option('-t, --to <format>', 'the format, whatever the extension').choices(FORMATS))
    .option('--plain', "only the data: an object's attributes, an enum's value, and so on");
  addSelectionFlags(command)
    .option('--indent <n>', 'for JSON: spaces for each level, 0 for one line (default: 2)', upTo(10))
    .option('--no-formula-guard', 'for CSV that a program will read: no apostrophe before text such as =1+1')
    .option('-p, --protocol <n>', `for a pickle: 0 to ${HIGHEST_PROTOCOL} (default: 5)`, upTo(HIGHEST_PROTOCOL));
  addReadingFlags(command).addHelpText('after', EXAMPLES).action(convert);
}

function upTo(most: number): (text: string) => number {
  return (text) => {
    if (parseCount(text) > most) throw new InvalidArgumentError(`It is at most ${most}.`);
    return Number(text);
  };
}

async function convert(file: string, out = '-', flags: ConvertFlags): Promise<void> {
  const isGzip = wantsGzip(out);
  const format = flags.to ?? formatOf(isGzip ? out.slice(0, out.lastIndexOf('.')) : out);
  refuseFlagsOfOtherFormats(format, flags);
  const encoder = ENCODERS[format];
  const isForTerminal = out === '-' && process.stdout.isTTY === true;
  const [reading, writing] = [new Progress('reading'), new Progress('writing')];
  let written = 0;
  let share = 0;

  const values = valuesToConvert(file, format, flags, (done, total) => {
    if (written === 0) reading.update(done, total);
    else share = done / total;
  });

  async function* chunks(): AsyncGenerator<string | Uint8Array, void> {
    const { indent = 2, protocol, formulaGuard } = flags;
    const { limits, sharedMemo } = loadOptionsOf(flags);
    const onProgress = (done: number): void => {
      share = done;
    };
    const onNotice = (message: string): void => {
      for (const bar of [reading, writing]) bar.end();
      writeNotice(message);
    };
    const encode = await encoder.load();
    for await (const chunk of encode(values, {
      indent,
      protocol,
      formulaGuard,
      limits,
      sharedMemo,
      onProgress,
      onNotice,
    })) {
      reading.end();
      yield isForTerminal && encoder.isText ? decodeChunk(chunk).replace(/[^\n]+/g, escapeText) : chunk;
      written += chunk.length;
      // The output itself shows that a terminal is being written to.
      if (!isForTerminal) writing.update(written, share > 0 ? written / share : undefined);
    }
  }

  try {
    await writeOutput(out, isGzip ? gzipped(chunks()) : chunks());
  } finally {
    reading.end();
    writing.end();
  }
}

function formatOf(out: string): ExportFormat {
  if (out === '-') return 'json';
  const extension = extname(out).slice(1).toLowerCase();
  const format = FORMATS.find((name) => ENCODERS[name].extensions.includes(extension));
  if (format) return format;
  const usual = FORMATS.flatMap((name) => ENCODERS[name].extensions.slice(0, 1));
  throw new Error(`${out} does not end in one of .${usual.join(' .')}; --to names the format`);
}

function refuseFlagsOfOtherFormats(format: ExportFormat, { protocol, indent, formulaGuard }: ConvertFlags): void {
  if (protocol !== undefined && format !== 'pkl') throw new Error('--protocol is for a pickle: name a .pkl file');
  if (indent !== undefined && format !== 'json') throw new Error('--indent is for JSON only');
  if (!formulaGuard && format !== 'csv') throw new Error('--no-formula-guard is for CSV only');
}

async function* valuesToConvert(
  file: string,
  format: ExportFormat,
  flags: ConvertFlags,
  onProgress: LoadAnyOptions['onProgress'],
): AsyncGenerator<unknown, void> {
  const isExact = format === 'pkl' && !flags.plain;
  const options = isExact ? { ...loadOptionsOf(flags), exact: true } : printingOptionsOf(flags);
  const plain = flags.plain ? await import('../export/plain-input.js') : undefined;
  for await (const { value } of selected(namedValuesOrJSONIn(file, { ...options, onProgress }, flags), flags))
    yield plain ? plain.plainInput(value, { limits: options.limits, format }) : value;
}
