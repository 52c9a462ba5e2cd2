import { shortestFloat } from '../inspect/numbers.js';
import { iterate } from '../inspect/sequences.js';
import { unwrapScalar } from '../inspect/shape-of.js';
import { type Column, Table } from '../inspect/table.js';
import type { Grid } from '../inspect/tabulate.js';
import { escapeUnit } from '../inspect/text.js';
import { PyComplex } from '../types/stdlib/complex.js';
import { PyDecimal } from '../types/stdlib/decimal.js';
import { PyPath } from '../types/stdlib/path.js';
import { PyFloat } from '../values/float.js';
import { Printable } from '../values/printable.js';
import type { ExpansionGuard } from './expansion-guard.js';
import { Base64, Branch, formOf } from './json-forms.js';
import { piecesOf } from './json-text.js';
import { JSONWriter } from './json-writer.js';
import { printableExcept, TextBuffer } from './text-buffer.js';
import { type CellWriter, cellWriterFor } from './typed-cells.js';

/** What a spreadsheet would run. Apostrophes before it count too, so that taking one away always gives the text back. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Some spreadsheets split at semicolons or tabs, which must not let a formula start in the middle of a cell. */
const NEEDS_QUOTES = /^$|[",;\t\r\n]|^\s|\s$/;
const NEEDS_NO_QUOTES = /* @__PURE__ */ printableExcept('",;');
/** What no formula starts with, though it may hold a minus sign. */
const NUMERIC_TEXT = /^-\d[\w ,.:+/-]*$/;
const NARROW_FLOAT = /(?<=^|^Sparse\[)float(16|32)/i;
const LONE_SURROGATE = /[\ud800-\udfff]/gu;
const DATETIME = /^(-?\d+-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d+))?/;
const [NEWLINE, SPACE, QUOTE, COMMA, AT_SIGN] = [0x0a, 0x20, 0x22, 0x2c, 0x40];

/** Writes rows as CSV. It stops whenever its buffer is full, and goes on when it is asked to. */
export class CSVWriter {
  readonly #out: TextBuffer;
  readonly #guard: ExpansionGuard;
  readonly #hasFormulaGuard: boolean;
  readonly #rowCount: number;
  /** Only for rows whose columns have no names. */
  readonly #grid: Grid | undefined;
  readonly #columns: readonly Column[] = [];
  readonly #cellWriters: readonly (CellWriter | undefined)[] = [];
  /** For each column in which a datetime has been met, how many digits its seconds have after the point. */
  readonly #fractionDigits = new Map<number, number>();
  /** A cell that holds other values has their JSON, which is written here first. */
  readonly #jsonBuffer = new TextBuffer();
  readonly #json: JSONWriter;
  #isInJSON = false;
  #row = 0;
  #position = 0;

  constructor(out: TextBuffer, rows: Table | Grid, guard: ExpansionGuard, hasFormulaGuard: boolean) {
    this.#out = out;
    this.#guard = guard;
    this.#hasFormulaGuard = hasFormulaGuard;
    this.#json = new JSONWriter(this.#jsonBuffer, guard.cyclic);
    if (!(rows instanceof Table)) {
      this.#grid = rows;
      this.#rowCount = rows.rows.length;
      return;
    }
    const fields = rows.fields(({ label }) => label);
    this.#rowCount = rows.rowCount;
    this.#columns = fields.map(({ column }) => column);
    this.#cellWriters = this.#columns.map((column) => cellWriterFor(column, 'csv'));
    for (const [i, { name }] of fields.entries()) {
      this.#writeText(name);
      out.byte(i < fields.length - 1 ? COMMA : NEWLINE);
    }
  }

  /** How much has been written, from 0 to 1. */
  get share(): number {
    return this.#row / this.#rowCount;
  }

  /** Writes on until all is written, which gives `true`, or until the buffer is full. */
  resume(): boolean {
    for (; this.#row < this.#rowCount; this.#row++) {
      if (!this.#resumeRow()) return false;
      this.#out.byte(NEWLINE);
      this.#position = 0;
    }
    return true;
  }

  #resumeRow(): boolean {
    const out = this.#out;
    const row = this.#row;
    const cells = this.#grid?.rows.at(row);
    const width = (cells ?? this.#columns).length;
    for (;;) {
      while (this.#isInJSON && !out.isFull) this.#resumeJSON();
      if (out.isFull) return false;
      if (this.#position === width) return true;
      const position = this.#position++;
      if (position > 0) out.byte(COMMA);
      if (!cells && this.#cellWriters[position]?.(row, out)) continue;
      const value = cells ? cells.at(position) : this.#columns[position].at(row);
      const start = out.length;
      this.#writeValue(value, (cells ?? this.#columns[position]).dtype);
      // Readers skip an empty line.
      if (width === 1 && out.length === start) out.text('""');
    }
  }

  #resumeJSON(): void {
    this.#isInJSON = !this.#json.resume();
    this.#out.takeDoubling(this.#jsonBuffer, QUOTE);
    if (!this.#isInJSON) this.#out.byte(QUOTE);
  }

  #writeValue(cell: unknown, dtype: string): void {
    const out = this.#out;
    const value = unwrapScalar(cell);
    if (typeof value === 'string') this.#writeText(value);
    else if (typeof value === 'number' || value instanceof PyFloat) this.#writeNumber(value, dtype);
    else if (value instanceof PyDecimal) out.text(String(value));
    else {
      const form = value instanceof PyComplex ? String(value) : formOf(value);
      if (form instanceof Base64) this.#writeText([...piecesOf(form.bytes)].join('').slice(1, -1));
      else if (form instanceof Branch) {
        out.byte(QUOTE);
        this.#json.begin(cell);
        this.#isInJSON = true;
      } else if (typeof form === 'boolean') out.text(form ? 'True' : 'False');
      else if (typeof form !== 'string') out.text(String(form ?? ''));
      else if (isText(value)) this.#writeText(form);
      else this.#writeText(this.#withColumnsWidth(form), NUMERIC_TEXT.test(form));
    }
  }

  #writeNumber(value: number | PyFloat, dtype: string): void {
    const narrow = dtype.length > 0 ? NARROW_FLOAT.exec(dtype)?.[0].toLowerCase() : undefined;
    if (narrow) this.#out.float(shortestFloat(Number(value), narrow as 'float16' | 'float32'));
    else if (typeof value === 'number') this.#out.number(value);
    else this.#out.float(value.value);
  }

  #writeText(text: string, isNumeric = false): void {
    const isOrdinary = text.charCodeAt(0) > AT_SIGN && text.charCodeAt(text.length - 1) !== SPACE;
    if (isOrdinary && this.#out.simpleText(text, NEEDS_NO_QUOTES)) return;
    const guarded = this.#hasFormulaGuard && !isNumeric && FORMULA.test(text) ? `'${text}` : text;
    // UTF-8 has no form for half a surrogate pair.
    const safe = guarded.replace(LONE_SURROGATE, escapeUnit);
    this.#out.text(NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe);
  }

  /** A reader takes the format of a column from its first cell, so all its datetimes get as many digits as the longest. */
  #withColumnsWidth(text: string): string {
    const [match, clock, fraction = ''] = DATETIME.exec(text) ?? [];
    if (!match) return text;
    const position = this.#position - 1;
    if (!this.#fractionDigits.has(position)) {
      this.#guard.charge(this.#rowCount);
      this.#fractionDigits.set(position, mostFractionDigits(this.#grid?.column(position) ?? this.#columns[position]));
    }
    const digits = this.#fractionDigits.get(position) as number;
    return digits > fraction.length ? `${clock}.${fraction.padEnd(digits, '0')}${text.slice(match.length)}` : text;
  }
}

/** Whether a value that JSON has as a string may be anyone's words, unlike a date or a duration. */
function isText(value: unknown): boolean {
  return !(value instanceof Printable) || value instanceof PyPath;
}

function mostFractionDigits(column: Column): number {
  let most = 0;
  for (const cell of iterate(column)) {
    if (!isText(cell)) most = Math.max(most, DATETIME.exec(String((cell as Printable).toJSON()))?.[2]?.length ?? 0);
  }
  return most;
}
