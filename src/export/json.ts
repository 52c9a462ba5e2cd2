// JSON and JSON Lines.
import { markIfOnly } from '../inspect/sequences.js';
import { unwrapScalar } from '../inspect/shape-of.js';
import { checkOptionNames } from '../wire/option-names.js';
import type { EncodeOptions } from './encoders.js';
import { ExpansionGuard } from './expansion-guard.js';
import { Branch, formOf } from './json-forms.js';
import { JSONWriter } from './json-writer.js';
import { joinChunks, type TextOptions } from './text.js';
import { TextBuffer } from './text-buffer.js';

export type { TextOptions };

/** How to convert to JSON. */
export interface JSONOptions extends TextOptions {
  /** Spaces for each level, up to 10. With 0, the default, the text is one line. */
  indent?: number;
}

const NEWLINE = 0x0a;

/**
 * The JSON text of a value, as `picklekit convert` writes it. What JSON has no form for becomes a marker such as
 * `{"$bytes": "AAE="}`, and a frame becomes a list of row objects.
 *
 * @example
 * toJSON({ id: 2n ** 64n, tags: new Set(['a']) }); // '{"id":18446744073709551616,"tags":{"$set":["a"]}}'
 * @throws `LimitError` if shared values would make the text far larger than the data, or longer than a string can be.
 */
export function toJSON(value: unknown, options: JSONOptions = {}): string {
  checkOptionNames(options, 'toJSON');
  const { out, guard, writer } = prepare(options, options.indent);
  guard.admit(value);
  writer.begin(value);
  function* chunks(): Generator<Uint8Array, void> {
    while (!writer.resume()) yield out.take();
    yield out.take();
  }
  return joinChunks(chunks());
}

/** Several values are the items of one array. */
export async function* encodeJSON(values: AsyncIterable<unknown>, options: EncodeOptions): AsyncGenerator<Uint8Array> {
  const { indent = 0, sharedMemo, onProgress } = options;
  const { out, guard, writer } = prepare(options, indent);
  const lineBreak = indent > 0 ? '\n' : '';
  let isInArray = false;
  for await (const { value, isOnly } of markIfOnly(values)) {
    guard.admit(value);
    if (!isOnly) out.text(`${isInArray ? ',' : '['}${lineBreak}${' '.repeat(indent)}`);
    isInArray = !isOnly;
    writer.begin(value, isOnly ? 0 : 1);
    while (!writer.resume()) {
      if (isOnly) onProgress?.(writer.share);
      yield out.take();
    }
    if (!sharedMemo) guard.forget();
  }
  out.text(isInArray ? `${lineBreak}]\n` : '\n');
  yield out.take();
}

/** A line for each value or, where the only value is a list or a frame, for each of its items. */
export async function* encodeJSONLines(
  values: AsyncIterable<unknown>,
  options: EncodeOptions,
): AsyncGenerator<Uint8Array> {
  const { out, guard, writer } = prepare(options, 0);
  for await (const { value, isOnly } of markIfOnly(values)) {
    guard.admit(value);
    const form = isOnly && !guard.cyclic.has(unwrapScalar(value)) && formOf(unwrapScalar(value));
    const lines = form instanceof Branch && !form.keys ? form : [value];
    for (let i = 0; i < lines.length; i++) {
      writer.begin(lines.at(i));
      while (!writer.resume()) {
        if (isOnly) options.onProgress?.(i / lines.length);
        yield out.take();
      }
      out.byte(NEWLINE);
    }
    if (!options.sharedMemo) guard.forget();
  }
  yield out.take();
}

function prepare({ limits }: TextOptions, indent = 0): { out: TextBuffer; guard: ExpansionGuard; writer: JSONWriter } {
  if (!Number.isInteger(indent) || indent < 0 || indent > 10) throw new TypeError('indent is an integer from 0 to 10');
  const [out, guard] = [new TextBuffer(), new ExpansionGuard(limits)];
  return { out, guard, writer: new JSONWriter(out, guard.cyclic, indent) };
}
