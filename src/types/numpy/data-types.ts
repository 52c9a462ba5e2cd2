// Which TypeScript type an array's `data` has.

interface DataByDType {
  bool: Uint8Array;
  int8: Int8Array;
  int16: Int16Array;
  int32: Int32Array;
  int64: BigInt64Array;
  uint8: Uint8Array;
  uint16: Uint16Array;
  uint32: Uint32Array;
  uint64: BigUint64Array;
  float16: Float32Array;
  bfloat16: Float32Array;
  float32: Float32Array;
  float64: Float64Array;
  complex64: Float32Array;
  complex128: Float64Array;
  object: readonly unknown[];
  [time: `${'datetime64' | 'timedelta64'}[${string}]`]: BigInt64Array;
  [text: `<U${number}`]: readonly string[];
  [bytes: `|S${number}`]: readonly Uint8Array[];
}

/** A dtype as numpy or PyTorch names it, such as `'float32'` or `'datetime64[ns]'`. */
export type DTypeName = keyof DataByDType;

/** The `data` of an array that has the dtype. */
export type DataOf<Name extends DTypeName> = DataByDType[Name];
