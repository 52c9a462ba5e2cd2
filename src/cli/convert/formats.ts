// The formats that `convert` writes. Each turns a file's values into chunks.

import { csvChunks } from '../../export/csv.js';
import { Branch, formOf, unwrap } from '../../export/json-forms.js';
import { Survey } from '../../export/json-survey.js';
import { CHUNK_LENGTH, JSONWriter } from '../../export/json-writer.js';
import { availableHeap } from '../../limits/budget.js';
import type { Chunks } from '../../node/write-output.js';
import { Pickler } from '../../pickle.js';
import { NDArray } from '../../types/numpy/ndarray.js';
import { describe } from '../../values/fields.js';
import { concatBytes } from '../../wire/bytes.js';
import { LimitError, PickleError } from '../../wire/errors.js';
import { withCompany } from '../support/input.js';
import { escapeText } from '../support/terminal.js';

export interface Conversion {
  readonly values: AsyncIterable<unknown>;
  readonly indent: number;
  readonly protocol?: number;
  readonly sharedMemo?: boolean;
  readonly maxExpansion?: number;
  readonly isForTerminal: boolean;
  /** Told how much of the output is done, from 0 to 1, where that is known. */
  onProgress(share: number): void;
}

export const FORMATS = { json, jsonl, csv, npy, pkl } satisfies Record<string, (conversion: Conversion) => Chunks>;

/** Each write has its cost, so smaller chunks of bytes are joined. */
const SMALL_CHUNK = 512;

/** Gathers small pieces of text, for the same reason. */
class Batch {
  #text = '';

  *add(pieces: Iterable<string>): Generator<string, void> {
    for (const piece of pieces) {
      this.#text += piece;
      if (this.#text.length >= CHUNK_LENGTH) yield this.take();
    }
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text;
  }
}

/** Several pickles are the items of one array. */
async function* json({ values, indent, sharedMemo, maxExpansion, onProgress }: Conversion): AsyncGenerator<string> {
  const survey = new Survey(maxExpansion);
  const writer = new JSONWriter(survey.cyclic, indent);
  const batch = new Batch();
  const lineBreak = indent > 0 ? '\n' : '';
  let isInArray = false;
  for await (const { value, isAlone } of withCompany(values)) {
    survey.add(value);
    if (!isAlone) for (const chunk of batch.add([isInArray ? ',' : '[', lineBreak, ' '.repeat(indent)])) yield chunk;
    isInArray = !isAlone;
    for (const chunk of batch.add(writer.chunks(value, isAlone ? 0 : 1))) {
      if (isAlone) onProgress(writer.share);
      yield chunk;
    }
    if (!sharedMemo) survey.forget();
  }
  yield batch.take() + (isInArray ? `${lineBreak}]\n` : '\n');
}

/** A line for each pickle or, where the only pickle is a list or a frame, for each of its items. */
async function* jsonl({ values, sharedMemo, maxExpansion, onProgress }: Conversion): AsyncGenerator<string> {
  const survey = new Survey(maxExpansion);
  const writer = new JSONWriter(survey.cyclic);
  const batch = new Batch();
  for await (const { value, isAlone } of withCompany(values)) {
    survey.add(value);
    const form = isAlone && !survey.cyclic.has(unwrap(value)) && formOf(unwrap(value));
    const { length, at } = form instanceof Branch && !form.keys ? form : { length: 1, at: () => value };
    for (let i = 0; i < length; i++) {
      for (const chunk of batch.add(lineOf(writer.chunks(at(i))))) {
        if (isAlone) onProgress(i / length);
        yield chunk;
      }
    }
    if (!sharedMemo) survey.forget();
  }
  yield batch.take();
}

function* lineOf(pieces: Iterable<string>): Generator<string, void> {
  yield* pieces;
  yield '\n';
}

/** The header needs every row's keys, so several pickles are all read first, as the items of one list. */
async function* csv({ values, maxExpansion, isForTerminal, onProgress }: Conversion): AsyncGenerator<string> {
  const all: unknown[] = [];
  for await (const value of values) {
    if (all.push(value) % 256 === 0 && process.memoryUsage().heapUsed > availableHeap())
      throw new LimitError('engine', 'the pickles do not all fit in memory, as they must for CSV; .jsonl streams them');
  }
  for (const chunk of csvChunks(all.length === 1 ? all[0] : all, { limits: { maxExpansion } }, onProgress)) {
    yield isForTerminal ? chunk.replace(/[^\n]+/g, escapeText) : chunk;
  }
}

/** Several arrays lie end to end, as repeated `numpy.save` leaves them. */
async function* npy({ values }: Conversion): AsyncGenerator<Uint8Array> {
  const { encodeNpy } = await import('../../files/npy.js');
  for await (const value of values) {
    const isNumbers = ArrayBuffer.isView(value) && !(value instanceof Uint8Array || value instanceof DataView);
    const array = isNumbers ? new NDArray(value as Float64Array) : value;
    if (!(array instanceof NDArray)) {
      const problem = `an .npy file holds an array or a tensor, not ${describe(value)}`;
      throw new PickleError('unsupported', `${problem}; --select picks one from inside it`);
    }
    yield* encodeNpy(array);
  }
}

/** Pickles that shared a memo still do. */
async function* pkl({ values, protocol, sharedMemo }: Conversion): AsyncGenerator<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const sink = { write: (chunk: Uint8Array) => chunks.push(chunk) };
  const shared = new Pickler(sink, { protocol });
  const small: Uint8Array[] = [];
  for await (const value of values) {
    (sharedMemo ? shared : new Pickler(sink, { protocol })).dump(value);
    for (const chunk of chunks.splice(0)) {
      const isSmall = chunk.length < SMALL_CHUNK;
      if (isSmall && small.push(chunk) < CHUNK_LENGTH / SMALL_CHUNK) continue;
      yield concatBytes(small.splice(0));
      if (!isSmall) yield chunk;
    }
  }
  yield concatBytes(small);
}
