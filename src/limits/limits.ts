/** Bounds on what reading may cost. Passing one is a `LimitError`. */
export interface Limits {
  /** The size of one pickle, after decompression. 4 GiB by default. */
  maxBytes?: number;
  /** The size of one integer. 1 MiB by default. */
  maxIntBytes?: number;
  /** How deep tuples may nest in a dict key or set item. 256 by default. */
  maxKeyDepth?: number;
  /** The result's estimated heap, in bytes. By default what the engine can give, where it tells, else 2 GiB. */
  maxMemory?: number;
  /** Bytes of work and memory for each byte of input, above a floor of 64 MiB. 256 by default. */
  maxExpansion?: number;
}

const LIMITS = ['maxBytes', 'maxIntBytes', 'maxKeyDepth', 'maxMemory', 'maxExpansion'];

/** Refuses a misspelt limit, which would otherwise leave the default in force. */
export function checkLimits(limits: Limits | undefined): void {
  if (limits === undefined) return;
  for (const [name, limit] of Object.entries(limits)) {
    if (!LIMITS.includes(name)) throw new TypeError(`there is no limit ${name}; there are ${LIMITS.join(', ')}`);
    if (limit !== undefined && !(typeof limit === 'number' && limit >= 0)) {
      throw new TypeError(`limits.${name} is a number, zero or more`);
    }
  }
}
