// Numbers as Python and numpy spell them.
import { fromHalf, toHalf } from '../types/numpy/floats.js';
import { isInt } from '../wire/integers.js';
import { formatFloat } from '../wire/literals.js';

/** The powers of ten that a double holds exactly. */
const POWERS = /* @__PURE__ */ Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const TOO_LARGE_FOR_HALF = 65520;

/** A number that is not a safe integer is spelled as a float, so that no reader takes it for a long integer. */
export function spellNumber(value: number): string {
  return isInt(value) ? String(value) : formatFloat(value);
}

/** A float to six digits, which is as many as the eye takes in from an array. */
export function spellRounded(value: number): string {
  const isRoundable = Number.isFinite(value) && value !== 0;
  const digits = Math.abs(value) < 1e16 ? Math.max(6, Math.floor(Math.log10(Math.abs(value))) + 3) : 6;
  return formatFloat(isRoundable ? Number(value.toPrecision(Math.min(digits, 17))) : value);
}

/** The number with the fewest digits that is stored as the same narrow float: 19.99 for float32's 19.989999771118164. */
export function shortestFloat(value: number, dtype: 'float16' | 'float32'): number {
  if (!Number.isFinite(value) || value === 0) return value;
  const exponent = Math.floor(Math.log10(Math.abs(value)));
  // Any six digits survive as a normal float32, so fewer show up there with zeros after them.
  for (let digits = dtype === 'float32' && exponent > -38 ? 6 : 1; digits <= 9; digits++) {
    const rounded = roundTo(value, digits, exponent);
    if (narrowed(rounded, dtype) === value) return rounded;
  }
  return value;
}

function narrowed(value: number, dtype: 'float16' | 'float32'): number {
  if (dtype === 'float32') return Math.fround(value);
  return Math.abs(value) < TOO_LARGE_FOR_HALF ? fromHalf(toHalf(value)) : Infinity;
}

/** Arithmetic is several times faster than `toPrecision`, and is exact while the power of ten is. */
function roundTo(value: number, digits: number, exponent: number): number {
  const scale = POWERS[digits - 1 - exponent];
  if (!scale) return Number(value.toPrecision(digits));
  const nearest = Math.round(value * scale);
  const isTie = nearest - value * scale === 0.5;
  return (isTie && nearest % 2 !== 0 ? nearest - 1 : nearest) / scale;
}
