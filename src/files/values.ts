// The values in a file's parts. They travel in boxes, since a promise would call a `then` of their own.

import { readerOptions } from '../inspect/create-reader.js';
import { checkListLength } from '../limits/budget.js';
import { refuseThenable } from '../read/checks.js';
import type { LoadOptions } from '../read/options.js';
import { listRegistries } from '../registry/scope.js';
import { defineField, type Fields } from '../values/fields.js';
import { toHex } from '../wire/bytes.js';
import { malformed, quote, UnpicklingError } from '../wire/errors.js';
import { layoutOf, Op } from '../wire/opcodes.js';
import type { ByteRange } from './byte-range.js';
import { joblib } from './joblib.js';
import { librariesFor } from './libraries.js';
import { blame, type KeyedMembers, type Layer, type Part, type Parts } from './parts.js';
import { PickleReader } from './pickle-reader.js';
import { isExhausted } from './probe.js';
import { recognise } from './recognise.js';
import { unwrap, unwrapMember } from './unwrap.js';

type Box = { readonly value: unknown };

export interface NamedValue extends Box {
  /** The archive's member that the value is in, or `''`. */
  readonly member: string;
}

/** dbm.dumb starts each value at a multiple of this, with zeros before it. */
const SHELF_BLOCK = 512;

async function readNpy(source: ByteRange, options: LoadOptions): Promise<Box & { end: number }> {
  const { readNpyElements, readNpyHeader } = await import('./npy.js');
  const header = await readNpyHeader(source);
  if (!header.type.hasObjects) return { value: await readNpyElements(source, header), end: header.end };
  const reader = new PickleReader(source, header.start, options);
  return { ...(await reader.next()), end: reader.position };
}

async function* readStream(source: ByteRange, options: LoadOptions): AsyncGenerator<Box, void> {
  let position = 0;
  do {
    const rest = source.slice(position);
    const kind = recognise(await rest.head());
    if (kind === 'npy' || kind === 'torch') {
      const read = kind === 'npy' ? readNpy : (await import('./checkpoint.js')).readLegacyCheckpoint;
      const { value, end } = await read(rest, options);
      position += end;
      yield { value };
      continue;
    }
    const reader = new PickleReader(source.forLastReading(), position, options);
    let next = await reader.nextByte();
    do {
      if (next !== undefined && !layoutOf(next)) await refuseOtherBytes(source, reader.position);
      yield await reader.next();
      next = (await isExhausted(source, reader.position)) ? undefined : await reader.nextByte();
      // No pickle starts with STACK_GLOBAL, whose byte is also the first of an .npy array.
    } while (next !== undefined && next !== Op.STACK_GLOBAL);
    position = reader.position;
  } while (!(await isExhausted(source, position)));
}

/** Bytes that no pickle starts with get no talk of opcodes. */
async function refuseOtherBytes(source: ByteRange, position: number): Promise<never> {
  if (position > 0) await refuseLoneShelf(source, position);
  const start = toHex(await source.read(position, position + 4)).replace(/..\B/g, '$& ');
  const problem =
    position === 0
      ? 'this is neither a pickle nor a format that picklekit knows'
      : `a pickle ends at byte ${position}, and what follows it is no pickle`;
  throw Object.assign(malformed(`${problem}: it starts with ${start} in hex`), { offset: position });
}

async function refuseLoneShelf(source: ByteRange, position: number): Promise<void> {
  const bytes = await source.read(position, Math.ceil(position / SHELF_BLOCK) * SHELF_BLOCK + 1);
  if (bytes.indexOf(Op.PROTO) !== bytes.length - 1 || bytes.subarray(0, -1).some(Boolean)) return;
  const advice = 'open it by its path with the .dir file beside it, or put both in a zip';
  throw new UnpicklingError('unsupported', 'this is the .dat file of a shelf, whose keys are in its .dir file', {
    advice,
  });
}

async function readDict(archive: Layer, members: KeyedMembers): Promise<Box> {
  const values = new Map<string, unknown>();
  for (const [key, member] of members) {
    if (values.has(key)) throw malformed(`the .npz archive has two arrays named ${quote(key)}`);
    for await (const { value } of readParts(unwrapMember(archive, member))) {
      values.set(key, value);
      break;
    }
  }
  if (archive.source.job.options.dicts === 'map') return { value: values };
  const fields: Fields = {};
  for (const [key, value] of values) defineField(fields, key, value);
  return { value: fields };
}

/** The caller's options with the libraries' registries after its own. `plain` and `schema` are for final values only. */
async function optionsFor(part: Part): Promise<LoadOptions> {
  const options = readerOptions(part.source.job.options);
  const libraries = options.exact ? [] : await librariesFor(part);
  return { ...options, convert: undefined, registry: [...listRegistries(options.registry), ...libraries, joblib] };
}

async function* readParts(parts: Parts): AsyncGenerator<NamedValue, void> {
  for await (const part of parts) {
    const { source, name: member } = part;
    try {
      if (part.kind === 'error') throw part.error;
      if (part.kind === 'stream') {
        for await (const { value } of readStream(source, await optionsFor(part))) yield { value, member };
      } else if (part.kind === 'checkpoint') {
        const { readZipCheckpoint } = await import('./checkpoint.js');
        yield { ...(await readZipCheckpoint(source, part, await optionsFor(part))), member };
      } else if (part.kind === 'dict') yield { ...(await readDict(part, part.members)), member };
      else if (part.kind === 'other' && !part.isExpected) source.job.skip(member, part);
    } catch (error) {
      throw blame(error, member);
    }
  }
}

/** Each value in a file, read when it is asked for. */
export async function* valuesOf(file: Layer): AsyncGenerator<NamedValue, void> {
  const { job } = file.source;
  const { convert } = readerOptions(job.options);
  for await (const named of readParts(unwrap(file))) {
    yield convert ? { ...named, value: convert(named.value, job.budget) } : named;
  }
  job.finish();
}

/** The first value in a file, or under `all` an array of them. */
export async function loadLayer(file: Layer): Promise<unknown> {
  const { job, size } = file.source;
  const values: unknown[] = [];
  // As for `loadAll`, no bytes are no pickles.
  if (job.options.all && size === 0 && !file.shelfIndex) return values;
  for await (const { value } of valuesOf(file)) {
    job.budget.chargeMemory(16);
    checkListLength(values.push(refuseThenable(value)));
    if (!job.options.all) break;
  }
  job.finish();
  return job.options.all ? values : values[0];
}
