import { UnpicklingError } from '../wire/errors.js';

/** Where a `Store` keeps its bytes. A `ttl` is whole milliseconds or `Infinity`, and an expired entry is absent. */
export interface Backend {
  /** What sets this store's keys apart from others in the same place. Signatures cover it. */
  readonly prefix?: string;
  get(key: string): Promise<Uint8Array | undefined>;
  set(key: string, bytes: Uint8Array, ttl: number): Promise<void>;
  has(key: string): Promise<boolean>;
  /** Says whether there was such an entry. */
  delete(key: string): Promise<boolean>;
  /** Gives the entry a new life from now on, and says whether there was one. */
  touch(key: string, ttl: number): Promise<boolean>;
  /** Each key once, in any order. */
  keys(): Promise<string[]>;
  clear(): Promise<void>;
  /** Frees the room that expired entries take, and counts them. */
  prune(): Promise<number>;
}

/** The error for stored bytes that are not what a store wrote. */
export function damaged(problem: string, options?: ErrorOptions): UnpicklingError {
  return new UnpicklingError('damaged', problem, options);
}
