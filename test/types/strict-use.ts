// Compiled by a test, and never run.
import { loads, NDArray } from 'picklekit';
import { Tensor } from 'picklekit/torch';

declare const bytes: Uint8Array;

const made = new NDArray(new Float32Array(4));
export const floats: Float32Array = made.data;
export const blob = new Blob([made.data]);
export const ofAnyType: NDArray[] = [made, new NDArray(['a']), new NDArray(Int8Array.of(1), [1])];

const loaded = loads<NDArray>(bytes);
export const doubled: Float64Array = loaded.as('float64').data.map((value) => value * 2);
export const ticks: BigInt64Array = loaded.as('datetime64[ns]').data;
export const words: readonly string[] = loaded.as('<U5').data;
export const weights: Float32Array = loads<Tensor>(bytes).as('bfloat16').data;
export const asserted = loaded.data as Float32Array;
// @ts-expect-error A loaded array may hold anything.
export const unchecked: Float32Array = loaded.data;
// @ts-expect-error There is no such dtype.
loaded.as('float31');

export function narrowed(value: unknown): NDArray | undefined {
  if (value instanceof Tensor) return value.requiresGrad ? value : undefined;
  if (!(value instanceof NDArray)) return undefined;
  value.data.forEach((item) => void item);
  // @ts-expect-error `instanceof` does not tell the dtype.
  value.data satisfies Float32Array;
  return value;
}

export function excluded(value: NDArray | string): string {
  return value instanceof NDArray ? value.dtype : value;
}

export class Labelled extends NDArray {
  label = '';
}

export function labelOf(value: unknown): string {
  return value instanceof Labelled ? value.label : '';
}
