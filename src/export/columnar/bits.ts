/** A bit for each flag, lowest first, as both Arrow and Parquet store booleans. It is set where the flag is `setFor`. */
export function packBits(flags: Uint8Array, setFor = true): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) if ((flags[i] !== 0) === setFor) bits[i >> 3] |= 1 << (i & 7);
  return bits;
}
