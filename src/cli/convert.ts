import { createReadStream, statSync } from 'node:fs';
import { extname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { encodingOfJSON, jsonValues } from '../files/json-input.js';
import type { LoadAnyOptions } from '../files/options.js';
import { gzipped, wantsGzip } from '../node/dump-file.js';
import type { Chunks } from '../node/write-output.js';
import { HIGHEST_PROTOCOL } from '../wire/opcodes.js';
import { FORMATS } from './convert/formats.js';
import { addReadingFlags, loadOptionsOf, parseCount, printingOptionsOf, type ReadingFlags } from './support/flags.js';
import { readInput, valuesIn } from './support/input.js';
import { writeOutput } from './support/output.js';
import { Progress } from './support/progress.js';
import { select, selectFlag } from './support/select.js';

type Format = keyof typeof FORMATS;

interface ConvertFlags extends ReadingFlags {
  to?: Format;
  indent?: number;
  protocol?: number;
  select?: string;
}

const OTHER_EXTENSIONS: Readonly<Record<string, Format>> = { ndjson: 'jsonl', pickle: 'pkl' };
const HEAD_SIZE = 512;

const EXAMPLES = `
Examples:
  picklekit convert data.pkl | jq .users
  picklekit convert frame.pkl frame.csv
  picklekit convert model.pt weight.npy --select fc.weight
  picklekit convert new.pkl old.pkl --protocol 2
  picklekit convert settings.json settings.pkl`;

export function define(program: Command): void {
  const command = program
    .command('convert')
    .description('write a file as JSON, JSON Lines, CSV, .npy or another pickle')
    .argument('<file>', 'a pickle in any wrapper or container, JSON, or - for standard input')
    .argument(
      '[out]',
      'where to write; its extension chooses the format, and .gz after that adds gzip (default: JSON on standard output)',
    )
    .addOption(new Option('-t, --to <format>', 'the format, whatever the extension').choices(Object.keys(FORMATS)))
    .addOption(selectFlag())
    .option('--indent <n>', 'for JSON: spaces for each level, 0 for one line (default: 2)', upTo(10))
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
  if (flags.protocol !== undefined && format !== 'pkl') throw new Error('--protocol is for a pickle: name a .pkl file');
  if (flags.indent !== undefined && format !== 'json') throw new Error('--indent is for JSON only');
  const isForTerminal = out === '-' && process.stdout.isTTY === true;
  const [reading, writing] = [new Progress('reading'), new Progress('writing')];
  let written = 0;
  let share = 0;

  const options = format === 'pkl' ? { ...loadOptionsOf(flags), exact: true } : printingOptionsOf(flags);
  async function* values(): AsyncGenerator<unknown, void> {
    const onProgress = (done: number, total: number): void => {
      if (written === 0) reading.update(done, total);
      else share = done / total;
    };
    for await (const value of valuesOrJSONIn(file, { ...options, onProgress })) yield select(value, flags.select);
  }

  async function* watched(chunks: Chunks): AsyncGenerator<string | Uint8Array, void> {
    for await (const chunk of chunks) {
      reading.end();
      yield chunk;
      written += chunk.length;
      // The output itself shows that a terminal is being written to.
      if (!isForTerminal) writing.update(written, share > 0 ? written / share : undefined);
    }
  }

  const onProgress = (done: number): void => {
    share = done;
  };
  try {
    const { indent = 2 } = flags;
    const chunks = watched(FORMATS[format]({ ...flags, indent, isForTerminal, onProgress, values: values() }));
    await writeOutput(out, isGzip ? gzipped(chunks) : chunks);
  } finally {
    reading.end();
    writing.end();
  }
}

function formatOf(out: string): Format {
  if (out === '-') return 'json';
  const extension = extname(out).slice(1).toLowerCase();
  if (Object.hasOwn(FORMATS, extension)) return extension as Format;
  if (Object.hasOwn(OTHER_EXTENSIONS, extension)) return OTHER_EXTENSIONS[extension];
  throw new Error(`${out} does not end in one of .${Object.keys(FORMATS).join(' .')}; --to names the format`);
}

async function* valuesOrJSONIn(file: string, options: LoadAnyOptions): AsyncGenerator<unknown, void> {
  const stats = file === '-' ? undefined : statSync(file);
  // A pipe can be read only once, so all of it is taken before its start is looked at.
  const bytes = stats?.isFile() || stats?.isDirectory() ? undefined : await readInput(file, options);
  const encoding = stats?.isDirectory() ? undefined : encodingOfJSON(bytes ?? (await headOf(file)));
  if (encoding) yield* jsonValues(bytes ?? (await readInput(file, options)), encoding, options.limits);
  else yield* valuesIn(bytes ?? file, options);
}

async function headOf(file: string): Promise<Uint8Array> {
  return Buffer.concat(await createReadStream(file, { end: HEAD_SIZE }).toArray());
}
