// The values in a file's parts.

import { checkListLength } from '../limits/budget.js';
import { refuseThenable } from '../pickle.js';
import { guarded } from '../read/objects.js';
import type { LoadOptions } from '../read/options.js';
import { validate } from '../registry/schema.js';
import { listRegistries } from '../registry/scope.js';
import { defineField, type Fields } from '../values/fields.js';
import { malformed, quote, UnpicklingError } from '../wire/errors.js';
import { Op } from '../wire/opcodes.js';
import { joblib } from './joblib.js';
import { librariesFor } from './libraries.js';
import { PickleReader } from './pickle-reader.js';
import { recognise } from './recognise.js';
import type { Source } from './source.js';
import { blame, enterMember, notAPickle, type Part, type Place, unwrap } from './unwrap.js';

/** Values travel in boxes, since a promise would call a `then` of their own. */
type Box = { readonly value: unknown };

/** Whether only a few line breaks or spaces are left, as an editor or `print` puts after a pickle. */
export async function isExhausted(source: Source, position: number): Promise<boolean> {
  if (source.size - position > 8) return false;
  return (await source.read(position)).every((byte) => byte === 0x0a || byte === 0x0d || byte === 0x20);
}

async function readNpy(source: Source, options: LoadOptions): Promise<Box & { end: number }> {
  const { readNpyElements, readNpyHeader } = await import('./npy.js');
  const header = await readNpyHeader(source);
  if (!header.type.hasObjects) return { value: await readNpyElements(source, header), end: header.end };
  const reader = new PickleReader(source, header.start, options);
  return { ...(await reader.next()), end: reader.position };
}

async function* readStream(source: Source, options: LoadOptions): AsyncGenerator<Box, void> {
  let position = 0;
  do {
    const rest = source.slice(position);
    const kind = await recognise(rest);
    if (kind === 'npy' || kind === 'torch') {
      const read = kind === 'npy' ? readNpy : (await import('./checkpoint.js')).readLegacyCheckpoint;
      const { value, end } = await read(rest, options);
      position += end;
      yield { value };
      continue;
    }
    const reader = new PickleReader(source, position, options);
    // No pickle starts with STACK_GLOBAL, whose byte is also the first of an .npy array.
    do yield await reader.next().catch((error) => Promise.reject(correctAdvice(error)));
    while (!(await isExhausted(source, reader.position)) && (await reader.nextByte()) !== Op.STACK_GLOBAL);
    position = reader.position;
  } while (!(await isExhausted(source, position)));
}

/** The reader takes some text for base64 and recommends `loadAny`, which has tried that by now. */
function correctAdvice(error: unknown): unknown {
  if (!(error instanceof UnpicklingError && error.code === 'not-a-pickle')) return error;
  return notAPickle('this is text that is neither a whole pickle nor the base64 of one');
}

async function readNpz(archive: Part & { kind: 'npz' }): Promise<Box> {
  const arrays = new Map<string, unknown>();
  for (const entry of archive.entries) {
    const key = entry.name.slice(0, -'.npy'.length);
    if (arrays.has(key)) throw malformed(`the .npz archive has two arrays named ${quote(key)}`);
    for await (const { value } of readPlace(await enterMember(archive, entry))) {
      arrays.set(key, value);
      break;
    }
  }
  if (archive.source.job.options.dicts === 'map') return { value: arrays };
  const fields: Fields = {};
  for (const [key, array] of arrays) defineField(fields, key, array);
  return { value: fields };
}

/** The caller's options with the libraries' registries after its own, and without the schema, which is for final values. */
async function optionsFor(part: Part): Promise<LoadOptions> {
  const { options } = part.source.job;
  const libraries = options.exact ? [] : await librariesFor(part);
  return { ...options, schema: undefined, registry: [...listRegistries(options.registry), ...libraries, joblib] };
}

async function* readPlace(place: Place): AsyncGenerator<Box, void> {
  for await (const part of unwrap(place)) {
    try {
      if (part.kind === 'stream') yield* readStream(part.source, await optionsFor(part));
      else if (part.kind === 'npz') yield await readNpz(part);
      else yield await (await import('./checkpoint.js')).readZipCheckpoint(part, await optionsFor(part));
    } catch (error) {
      throw blame(error, part.name);
    }
  }
}

/** Each value in a file, read when it is asked for. */
export async function* valuesOf(source: Source): AsyncGenerator<unknown, void> {
  const { schema } = source.job.options;
  for await (const { value } of readPlace({ source, name: '', depth: 0 })) {
    yield refuseThenable(schema ? guarded('the schema', () => validate(schema, value, 'the value')) : value);
  }
  source.job.finish();
}

/** The first value in a file, or under `all` an array of them. */
export async function loadSource(source: Source): Promise<unknown> {
  const { job } = source;
  const values: unknown[] = [];
  // As for `loadAll`, no bytes are no pickles.
  if (job.options.all && source.size === 0) return values;
  for await (const value of valuesOf(source)) {
    job.budget.chargeMemory(16);
    checkListLength(values.push(value));
    if (!job.options.all) break;
  }
  job.finish();
  return job.options.all ? values : values[0];
}
