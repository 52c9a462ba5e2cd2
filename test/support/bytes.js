/** Bytes from a string of which each character is one, as in a Python bytes literal. */
export function bytes(text) {
  return new Uint8Array(Buffer.from(text, 'latin1'));
}

/** The other way. */
export function latin1(data) {
  return Buffer.from(data).toString('latin1');
}

/** The bytes in chunks of one size. */
export function* cut(data, size) {
  for (let start = 0; start < data.length; start += size) yield data.subarray(start, start + size);
}

export const PROTOCOLS = [0, 1, 2, 3, 4, 5];
