import type { Limits } from '../limits/limits.js';
import type { LoadOptions } from '../read/options.js';

/** How to get at the pickles in a file. */
export interface ExtractOptions {
  /** `maxBytes` also bounds all that one file decompresses to. By default, those of `loads`. */
  limits?: Limits;
  /**
   * Reads only this member of an archive, such as `'run/model.pkl'`, or this key of an .npz archive or a shelf. The name
   * of a member inside a member follows after a slash. By default, every member is read.
   */
  member?: string;
  /** How many bytes stand before the pickle, such as a length. They are counted after decompression. By default, 0. */
  offset?: number;
  /** Called now and then with how far the reading has come, in bytes of the input. */
  onProgress?(done: number, total: number): void;
  /** Called for each member of an archive that is passed over, with a reason such as `'it is a PNG image'`. */
  onSkip?(member: string, reason: string): void;
  /** @internal Like `onSkip`, but only for a member that may hold pickles which can't be read. */
  onDoubtfulSkip?(member: string, reason: string): void;
  /** Stops the reading, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** How to read a file in any wrapper or container. */
export interface LoadAnyOptions<Output = unknown> extends LoadOptions<Output>, ExtractOptions {
  /** Gives an array with the value of every pickle in the file, rather than the first one's. By default, `false`. */
  all?: boolean;
}

/** The type that reading with these options gives. */
export type LoadedAny<Output, All extends boolean> = All extends true ? Output[] : Output;
