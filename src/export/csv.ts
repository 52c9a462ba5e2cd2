import { PyComplex } from '../types/stdlib/complex.js';
import { PyDecimal } from '../types/stdlib/decimal.js';
import { PyFloat } from '../values/float.js';
import { sheetOf } from './csv-sheets.js';
import { joinChunks, surveyOf, type TextOptions } from './json.js';
import { Branch, formOf, unwrap } from './json-forms.js';
import { escapeUnit, spellNumber } from './json-text.js';
import { CHUNK_LENGTH, JSONWriter } from './json-writer.js';

/** What a spreadsheet would run. Apostrophes before it count too, so that taking one away always gives the text back. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Some spreadsheets split at semicolons or tabs, which must not let a formula start in the middle of a cell. */
const NEEDS_QUOTES = /^$|[",;\t\r\n]|^\s|\s$/;
const LONE_SURROGATE = /[\ud800-\udfff]/gu;

/**
 * The CSV text of a frame, a series, an array of one or two axes, a list or a dict, as `picklekit convert` writes it.
 * Text that a spreadsheet would run as a formula gets an apostrophe before it.
 */
export function toCSV(value: unknown, options: TextOptions = {}): string {
  return joinChunks(csvChunks(value, options));
}

/** The same in chunks. `onProgress` gets the share of the rows that are done. */
export function* csvChunks(
  value: unknown,
  options: TextOptions,
  onProgress?: (share: number) => void,
): Generator<string, void> {
  const survey = surveyOf(value, options);
  const { header, cellCount, rowCount, row } = sheetOf(value);
  survey.spend(cellCount * 4);
  const json = new JSONWriter(survey.cyclic);
  let text = '';
  for (let position = header?.length ? -1 : 0; position < rowCount; position++) {
    const cells = position < 0 ? (header as string[]) : row(position);
    for (let i = 0; i < cells.length; i++) {
      const spelled = spellCell(unwrap(cells[i]));
      if (i > 0) text += ',';
      // Readers skip an empty line.
      if (spelled !== undefined) text += spelled || (cells.length === 1 ? '""' : '');
      else {
        text += '"';
        for (const chunk of json.chunks(cells[i])) {
          text += chunk.replaceAll('"', '""');
          if (text.length < CHUNK_LENGTH) continue;
          yield text;
          text = '';
        }
        text += '"';
      }
      if (text.length < CHUNK_LENGTH) continue;
      onProgress?.(position / rowCount);
      yield text;
      text = '';
    }
    text += '\n';
  }
  yield text;
}

/** `undefined` for a value that is written as JSON. */
function spellCell(value: unknown): string | undefined {
  if (typeof value === 'number') return spellNumber(value);
  if (value instanceof PyFloat || value instanceof PyDecimal) return String(value);
  const form = value instanceof PyComplex ? String(value) : formOf(value);
  if (form instanceof Branch) return undefined;
  if (typeof form === 'boolean') return form ? 'True' : 'False';
  return typeof form === 'string' ? spellText(form) : String(form ?? '');
}

function spellText(text: string): string {
  // UTF-8 has no form for half a surrogate pair.
  const safe = (FORMULA.test(text) ? `'${text}` : text).replace(LONE_SURROGATE, escapeUnit);
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
