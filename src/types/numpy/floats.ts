// The floats that JavaScript has no typed array for.

/** The number in the bits of a float16. */
export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  const special = fraction ? Number.NaN : Infinity;
  const magnitude =
    exponent === 31 ? special : exponent === 0 ? fraction * 2 ** -24 : (fraction + 1024) * 2 ** (exponent - 25);
  return bits & 0x8000 ? -magnitude : magnitude;
}

/** The bits of the nearest float16, ties to even. A finite number that would become infinite is an error. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude === Infinity) return sign | 0x7c00;
  if (magnitude >= 65520) throw new RangeError(`${value} is too large for a float16`);
  const exponent = Math.max(-14, Math.floor(Math.log2(magnitude)));
  const steps = magnitude / 2 ** (exponent - 10);
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  // A full count of steps carries into the exponent by itself.
  return sign | (((exponent + 14) << 10) + rounded);
}

/** The nearest number to a little-endian x86 long double. */
export function fromExtended(view: DataView, at: number): number {
  const top = view.getUint16(at + 8, true);
  const significand = view.getBigUint64(at, true);
  const exponent = top & 0x7fff;
  // Other processors' long doubles fill the same 16 bytes another way; x86 always sets this bit.
  if (exponent !== 0 && significand >> 63n === 0n) throw new RangeError("a long double is not in x86's format");
  const special = significand << 1n === 1n << 64n ? Infinity : Number.NaN;
  const magnitude = exponent === 0x7fff ? special : Number(significand) * 2 ** -63 * 2 ** (exponent - 16383);
  return top & 0x8000 ? -magnitude : magnitude;
}
