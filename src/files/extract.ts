// The pickles in a file's parts, as bytes. What can't be taken apart is given whole, for the caller to find the fault.
import { defineHidden } from '../values/fields.js';
import { LimitError, type UnpicklingError } from '../wire/errors.js';
import { HEAD_SIZE, type OtherFormat } from '../wire/sniff.js';
import { type ByteRange, cutShort, memoryMedium } from './byte-range.js';
import { encodingOfJSON, LONGEST_JSON } from './json-input.js';
import { picklesInJSON } from './json-pickles.js';
import { mayImport } from './may-import.js';
import { blame, type Checkpoint, type Layer, memberName, type Part, type Parts } from './parts.js';
import { endOfPickles, faultIn, isExhausted, trialReader } from './probe.js';
import { recognise } from './recognise.js';
import { unwrap, unwrapMember } from './unwrap.js';

/** One or more pickles, end to end, as they were inside a file. */
export interface ExtractedPickle {
  /**
   * The archive's member that it comes from, or `''`. `#1`, `#2` and so on follow where one gives several, and `#key`
   * where it is a string in JSON.
   */
  name: string;
  bytes: Uint8Array;
  /**
   * Set on bytes that are not meant as a pickle, such as a tar archive itself or a text file, but in which `pickle.load`
   * might come to an import. `scan` judges their imports, and does not count them as damaged.
   */
  incidental?: true;
}

/** A member of an archive that holds no pickle. */
export interface SkippedMember {
  name: string;
  /** Such as `'it is a PNG image'`. */
  reason: string;
}

/** The pickles in a file. `skipped` is there on what `extractPickles` gives, and is not enumerable. */
export type ExtractedPickles = ExtractedPickle[] & { readonly skipped?: readonly SkippedMember[] };

/** Every pickle in a file. Python runs what comes before a damaged place, so an error has that as its `pickles`. */
export async function extractFrom(file: Layer): Promise<ExtractedPickles> {
  const extraction = new Extraction();
  const { pickles, errors } = extraction;
  const fatal = await faultIn(() => extraction.add(unwrap(file)));
  defineHidden(pickles, 'skipped', extraction.skipped);
  // That some content is no pickle must not hide that other content could not be read.
  const error = fatal ?? errors.find(({ code }) => code !== 'not-a-pickle') ?? errors[0];
  if (error) throw Object.assign(error, { pickles });
  file.source.job.finish();
  return pickles;
}

class Extraction {
  readonly pickles: ExtractedPickle[] = [];
  readonly skipped: SkippedMember[] = [];
  readonly errors: UnpicklingError[] = [];

  async add(parts: Parts): Promise<void> {
    for await (const part of parts) {
      part.source.job.budget.chargeMemory(300);
      const error = blame(await faultIn(() => this.#addPart(part)), part.name);
      if (error?.code === 'limit') throw error;
      if (error) this.errors.push(error);
    }
  }

  async #addPart(part: Part): Promise<void> {
    if (part.kind === 'error') throw part.error;
    if (part.kind === 'stream') await this.#addStream(part);
    else if (part.kind === 'checkpoint') await this.#addCheckpoint(part);
    else if (part.kind === 'dict') for (const [, member] of part.members) await this.add(unwrapMember(part, member));
    else {
      await this.#addIfItImports(part);
      if (part.kind === 'other' && !(await this.#addJSON(part))) this.#skip(part.source, part.name, part);
    }
  }

  #skip({ job }: ByteRange, name: string, format: OtherFormat): void {
    this.skipped.push({ name, reason: job.skip(name, format) });
  }

  async #addIfItImports({ source, name }: Layer): Promise<void> {
    if (!(await mayImport(source))) return;
    this.pickles.push({ name, bytes: await source.take(0, source.size, 'the file'), incidental: true });
  }

  async #addStream({ source, name }: Layer): Promise<void> {
    let count = 0;
    for await (const bytes of picklesInStream(source)) {
      source.job.budget.chargeMemory(300);
      this.pickles.push({ name: count === 0 ? name : `${name}#${count}`, bytes });
      count++;
    }
    if (count === 0) this.#skip(source, name, { format: 'an array of numbers' });
  }

  async #addCheckpoint(part: Layer & Checkpoint): Promise<void> {
    const { readMember } = await import('./zip.js');
    const { source, folder, entries } = part;
    const others = entries.filter(
      ({ name }) => !/^(\.?data|constants)\/\d+(\.storage)?$/.test(name.slice(folder.length)),
    );
    for (const entry of others) {
      const member = { name: entry.name, read: () => readMember(source, entry) };
      await this.add(unwrapMember(part, member, /pkl$/i.test(entry.name)));
    }
    if (others.length < entries.length)
      this.#skip(source, memberName(part, `${folder}data/`), { format: "the tensors' numbers" });
  }

  /** Whether the content is JSON with a pickle that some library loads. */
  async #addJSON({ source, name }: Layer): Promise<boolean> {
    const isBlank = (await source.head()).trim() === '';
    const encoding = isBlank ? 'utf-8' : encodingOfJSON(await source.read(0, HEAD_SIZE));
    if (!encoding) return false;
    if (source.size > LONGEST_JSON) throw new LimitError('engine', 'JSON of over 512 MiB is too long to be searched');
    const text = new TextDecoder(encoding).decode(await source.take(0, source.size, 'the JSON'));
    let hasPickle = false;
    for (const { path, bytes, isLoaded } of picklesInJSON(text)) {
      source.job.budget.chargeMemory(300 + path.length);
      const found = { name: `${name}#${path}`, bytes };
      const isPickle =
        isLoaded || (await endOfPickles(await source.decode(async () => memoryMedium(bytes)))) !== undefined;
      this.pickles.push(isPickle ? found : { ...found, incidental: true });
      hasPickle ||= isPickle;
    }
    return hasPickle;
  }
}

async function* picklesInStream(whole: ByteRange): AsyncGenerator<Uint8Array, void> {
  let source = whole;
  do {
    const kind = recognise(await source.head());
    let [start, picklesEnd, end] = [0, source.size, source.size];
    if (kind === 'npy') {
      const header = await (await import('./npy.js')).readNpyHeader(source);
      if (!header.type.hasObjects) {
        if (header.end > source.size) throw cutShort('the .npy array');
        source = source.slice(header.end);
        continue;
      }
      start = header.start;
      const reader = trialReader(source, start);
      if (!(await faultIn(() => reader.next()))) picklesEnd = end = reader.position;
    } else if (kind === 'torch') {
      const { layOutLegacy } = await import('./checkpoint.js');
      await faultIn(async () => ({ picklesEnd, end } = await layOutLegacy(source)));
    }
    yield await source.take(start, picklesEnd, 'the pickle');
    source = source.slice(end);
  } while (!(await isExhausted(source, 0)));
}
