// What `unwrap` finds in a file. Loading and extracting each take from these parts what they need.
import { PickleError, quote, type UnpicklingError } from '../wire/errors.js';
import type { OtherFormat } from '../wire/sniff.js';
import type { ByteRange } from './byte-range.js';
import type { ZipEntry } from './zip.js';

/** Content that came out of a wrapper or an archive. With a `fault`, it is as much as could be recovered. */
export interface Content {
  readonly source: ByteRange;
  readonly fault?: UnpicklingError;
  /** The `.dir` file that lies beside a `.dat` file, which together may be a shelf. */
  readonly shelfIndex?: ByteRange;
}

/** A file, or some content inside it. */
export interface Layer extends Content {
  /** The names of the archives' members that it is in, joined by slashes. */
  readonly name: string;
  /** How many wrappers are around it. */
  readonly depth: number;
  /** Whether it is an error if it holds no pickle. That is not so for just any member of an archive. */
  readonly isExpected: boolean;
  /** The options `member` and `offset`, until the layer that they are meant for has been reached. */
  readonly wanted: { readonly member?: string; readonly offset?: number };
}

/** A file in an archive, which is read only when it is asked for. */
export interface Member {
  readonly name: string;
  read(): Promise<Content>;
}

/** The members of an .npz archive or a shelf, by their keys in its dict. */
export type KeyedMembers = readonly (readonly [key: string, member: Member])[];

/** The members that `torch.save` wrote, whose names all start with `folder`. */
export interface Checkpoint {
  readonly folder: string;
  readonly entries: readonly ZipEntry[];
}

/** Members that make up one value together are in `dict` or `checkpoint`, and the others in `members`. */
export interface Archive {
  /** Its name in messages. */
  readonly format: string;
  readonly members: readonly Member[];
  readonly dict?: KeyedMembers;
  readonly checkpoint?: Checkpoint;
}

/**
 * - `stream`: pickles, .npy arrays and legacy checkpoints, end to end.
 * - `dict`: an .npz archive or a shelf, which is one dict with a value from each member.
 * - `checkpoint`: the members of a zip that `torch.save` wrote.
 * - `raw`: bytes as they were before they were unwrapped, which `pickle.load` would take for opcodes.
 * - `other`: content that is no pickle.
 * - `error`: damage, or content that can't be opened. The parts after it are what could be recovered.
 */
export type Part = Layer &
  (
    | { readonly kind: 'stream' }
    | { readonly kind: 'dict'; readonly members: KeyedMembers }
    | ({ readonly kind: 'checkpoint' } & Checkpoint)
    | { readonly kind: 'raw' }
    | ({ readonly kind: 'other' } & OtherFormat)
    | { readonly kind: 'error'; readonly error: UnpicklingError }
  );

export type Parts = AsyncGenerator<Part, void>;

/** The layer of a whole file. */
export function outermost(source: ByteRange, shelfIndex?: ByteRange): Layer {
  const { member, offset } = source.job.options;
  return { source, shelfIndex, name: '', depth: 0, isExpected: true, wanted: { member, offset } };
}

export function memberName(archive: Layer, name: string): string {
  return archive.name ? `${archive.name}/${name}` : name;
}

const blamed = /* @__PURE__ */ new WeakSet<object>();

/** Adds to an error which member it is about, unless it names one further inside already. */
export function blame<Thrown>(error: Thrown, name: string): Thrown {
  if (!name || !(error instanceof PickleError) || blamed.has(error)) return error;
  blamed.add(error);
  error.addPlace(` in ${quote(name)}`);
  return error;
}
