/** Bytes in any of the forms that JavaScript has for them. */
export type BytesLike = ArrayBufferLike | ArrayBufferView;

/** No element of an array needs a wider alignment. */
export const ALIGNMENT = 8;

/** The parts of Node's `Buffer` that are used where the runtime has it. */
interface BufferClass {
  /** What `toString` and `write` call. They take any `Uint8Array`, which saves making a view for each string. */
  prototype: {
    latin1Slice?(this: Uint8Array, start: number, end: number): string;
    utf8Slice?(this: Uint8Array, start: number, end: number): string;
    latin1Write?(this: Uint8Array, text: string, start: number, length: number): number;
  };
  allocUnsafe(size: number): Uint8Array<ArrayBuffer>;
  byteLength(text: string): number;
}

export const NativeBuffer = (globalThis as { Buffer?: BufferClass }).Buffer;

/** Whether a value is bytes, also when it comes from another realm. */
export function isBytesLike(value: unknown): value is BytesLike {
  return ArrayBuffer.isView(value) || /ArrayBuffer]$/.test(Object.prototype.toString.call(value));
}

/** A plain `Uint8Array` over the same memory. */
export function viewBytes(data: BytesLike): Uint8Array {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

/** A `DataView` over the same memory. */
export function dataViewOf(bytes: ArrayBufferView): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Room for a result that the caller fills whole: a `Buffer` where the runtime has one. */
export function allocateResult(size: number): Uint8Array<ArrayBuffer> {
  return NativeBuffer ? NativeBuffer.allocUnsafe(size) : new Uint8Array(size);
}

/** The parts, end to end. */
export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Two lower-case digits for each byte. */
export function toHex(bytes: Uint8Array): string {
  const digits = new Uint8Array(bytes.length * 2);
  const digit = (nibble: number): number => nibble + (nibble < 10 ? 0x30 : 0x57);
  for (let i = 0; i < bytes.length; i++) {
    digits[2 * i] = digit(bytes[i] >> 4);
    digits[2 * i + 1] = digit(bytes[i] & 15);
  }
  return new TextDecoder().decode(digits);
}

/** A copy with the bytes of each `width`-byte number reversed. */
export function swapBytes(bytes: Uint8Array, width: number): Uint8Array {
  const swapped = new Uint8Array(bytes.length);
  for (let start = 0; start < bytes.length; start += width) {
    for (let i = 0; i < width; i++) swapped[start + i] = bytes[start + width - 1 - i];
  }
  return swapped;
}
