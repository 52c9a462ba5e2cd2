import type { Limits } from '../limits/limits.js';
import type { LoadOptions } from '../read/options.js';

/** How to get at the pickles in a file. */
export interface ExtractOptions {
  /** `maxBytes` also bounds all that one file decompresses to. */
  limits?: Limits;
  /** Called now and then with how far the reading has come, in bytes of the input. */
  onProgress?(done: number, total: number): void;
  /** Stops the reading, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** How to read a file in any wrapper or container. */
export interface LoadAnyOptions<Output = unknown> extends LoadOptions<Output>, ExtractOptions {
  /** Gives an array with the value of every pickle in the file, rather than the first one's. */
  all?: boolean;
}

/** The type that reading with these options gives. */
export type LoadedAny<Output, All extends boolean> = All extends true ? Output[] : Output;
