// Where a number lies in a range, for axes, bins and colours.

export type Range = readonly [low: number, high: number];

/** From 0 at the low end to 1 at the high one. Halving keeps the width of the widest range finite. */
export function shareOf([low, high]: Range, value: number): number {
  return (value / 2 - low / 2) / (high / 2 - low / 2) || 0;
}

/** The inverse of `shareOf`. */
export function between([low, high]: Range, share: number): number {
  return low * (1 - share) + high * share;
}

/** Which of `count` equal parts a share is in. */
export function partOf(share: number, count: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor(share * count)));
}
