import { checkOptionNames } from '../wire/option-names.js';
import { CSVWriter } from './csv-writer.js';
import type { EncodeOptions } from './encoders.js';
import { checkedRows, gatherValues } from './table-input.js';
import { joinChunks, type TextOptions } from './text.js';
import { TextBuffer } from './text-buffer.js';

/** How to convert to CSV. */
export interface CSVOptions extends TextOptions {
  /**
   * Whether text that a spreadsheet would run as a formula gets an apostrophe before it. `true` by default; turn it off
   * for CSV that only a program will read.
   */
  formulaGuard?: boolean;
}

/**
 * The CSV text of a frame, a series, a list, a dict or an array of one or two axes, as `picklekit convert` writes it.
 *
 * @example
 * toCSV([{ name: 'Ada', year: 1815 }]); // 'name,year\nAda,1815\n'
 * @throws `PickleError` with the code `'unsupported'` if the value is no table.
 */
export function toCSV(value: unknown, options: CSVOptions = {}): string {
  checkOptionNames(options, 'toCSV');
  return joinChunks(csvChunks(value, options));
}

/** Several values are the items of one list. */
export async function* encodeCSV(values: AsyncIterable<unknown>, options: EncodeOptions): AsyncGenerator<Uint8Array> {
  yield* csvChunks(await gatherValues(values), options);
}

function* csvChunks(value: unknown, { limits, formulaGuard = true, onProgress }: EncodeOptions): Generator<Uint8Array> {
  const { rows, guard } = checkedRows(value, { limits, format: 'csv' });
  const out = new TextBuffer();
  const writer = new CSVWriter(out, rows, guard, formulaGuard);
  while (!writer.resume()) {
    onProgress?.(writer.share);
    yield out.take();
  }
  yield out.take();
}
