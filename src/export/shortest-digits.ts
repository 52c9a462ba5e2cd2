// The fewest decimal digits that read back as a given double. `String(number)` finds the same ones several times more
// slowly, and is left the rare numbers that are too close to call here.

/** A number's digits, as the first nine and the last eight of seventeen. */
export interface Digits {
  high: number;
  low: number;
  /** The power of ten of the first digit. */
  exponent: number;
}

const POWERS = /* @__PURE__ */ Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;
/** Far more than the rounding error of the few inexact steps below. */
const MARGIN = 1e-6;
const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Fills in the digits of a number from 1e-4 up to 1e15, and tells whether it could. */
export function findDigits(value: number, digits: Digits): boolean {
  bits.setFloat64(0, value);
  const top = bits.getUint32(0);
  // The neighbour below a power of two is nearer than the one above it.
  if ((top & 0xfffff) === 0 && bits.getUint32(4) === 0) return false;
  let exponent = Math.floor(((top >>> 20) - 1023) * Math.LOG10E * Math.LN2);
  if (value * POWERS[16 - exponent] >= 1e17) exponent++;
  const scale = POWERS[16 - exponent];
  const scaled = value * scale;

  // Any decimal that is nearer than this to the scaled value reads back as the same double.
  bits.setUint32(0, (top & 0x7ff00000) - (53 << 20));
  bits.setUint32(4, 0);
  const reach = bits.getFloat64(0) * scale;

  let high = Math.floor(scaled / 1e8);
  const rest = scaled - high * 1e8 + roundingError(value, scale, scaled);
  for (let unit = 100; unit >= 1; unit /= 10) {
    let low = Math.floor(rest / unit + 0.5) * unit;
    const distance = Math.abs(rest - low);
    if (distance > reach + MARGIN) continue;
    if (distance > reach - MARGIN || distance > unit / 2 - MARGIN) return false;
    const carry = Math.floor(low / 1e8);
    high += carry;
    low -= carry * 1e8;
    digits.high = high | 0;
    digits.low = low | 0;
    digits.exponent = exponent;
    return high >= 1e8 && high < 1e9;
  }
  return false;
}

/** What a product lost by being rounded, exactly. This is Dekker's method: halves of 26 bits multiply with no loss. */
function roundingError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}
