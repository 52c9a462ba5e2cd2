// PyTorch's element types, and the storage classes that stand for them.
import { type ElementType, parseElementType } from '../../types/numpy/element-type.js';
import { fromHalf } from '../../types/numpy/floats.js';

export interface TorchDType {
  /** PyTorch's name, without `torch.`. */
  readonly name: string;
  /** The bytes of one element in a storage. */
  readonly size: number;
  /** The numbers that a storage holds. */
  readonly stored: ElementType;
  /** The numbers in a tensor's `data`. */
  readonly shown: ElementType;
  /** The value of a stored number, where JavaScript has no typed array for it. */
  readonly widen?: (bits: number) => number;
}

const FLOAT = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(4));

/** A bfloat16 is the upper half of a float32. */
function fromBrainFloat(bits: number): number {
  FLOAT.setUint32(0, bits << 16);
  return FLOAT.getFloat32(0);
}

/** The 8-bit floats differ in the size of the fraction, the exponent's bias, and which bits mean NaN. */
function float8Decoder(fractionBits: number, bias: number, isNotANumber: (bits: number) => boolean) {
  return (bits: number): number => {
    if (isNotANumber(bits)) return Number.NaN;
    const exponent = (bits & 0x7f) >> fractionBits;
    const fraction = (bits % 2 ** fractionBits) / 2 ** fractionBits;
    const magnitude = exponent === 0 ? fraction * 2 ** (1 - bias) : (1 + fraction) * 2 ** (exponent - bias);
    return bits & 0x80 ? -magnitude : magnitude;
  };
}

type Row = [name: string, storageClass: string | null, stored: string, shown?: string, widen?: TorchDType['widen']];

const ROWS: readonly Row[] = [
  ['bool', 'Bool', 'b1'],
  ['uint8', 'Byte', 'u1'],
  ['uint16', null, 'u2'],
  ['uint32', null, 'u4'],
  ['uint64', null, 'u8'],
  ['int8', 'Char', 'i1'],
  ['int16', 'Short', 'i2'],
  ['int32', 'Int', 'i4'],
  ['int64', 'Long', 'i8'],
  ['float16', 'Half', 'u2', 'f2', fromHalf],
  ['bfloat16', 'BFloat16', 'u2', 'f4', fromBrainFloat],
  ['float32', 'Float', 'f4'],
  ['float64', 'Double', 'f8'],
  ['complex32', 'ComplexHalf', 'u2', 'c8', fromHalf],
  ['complex64', 'ComplexFloat', 'c8'],
  ['complex128', 'ComplexDouble', 'c16'],
  ['float8_e5m2', null, 'u1', 'f4', (bits) => fromHalf(bits << 8)],
  ['float8_e4m3fn', null, 'u1', 'f4', float8Decoder(3, 7, (bits) => (bits & 0x7f) === 0x7f)],
  ['float8_e4m3fnuz', null, 'u1', 'f4', float8Decoder(3, 8, (bits) => bits === 0x80)],
  ['float8_e5m2fnuz', null, 'u1', 'f4', float8Decoder(2, 16, (bits) => bits === 0x80)],
  ['float8_e8m0fnu', null, 'u1', 'f4', (bits) => (bits === 0xff ? Number.NaN : 2 ** (bits - 127))],
  ['qint8', 'QInt8', 'i1'],
  ['quint8', 'QUInt8', 'u1'],
  ['qint32', 'QInt32', 'i4'],
  ['quint4x2', 'QUInt4x2', 'u1'],
  ['quint2x4', 'QUInt2x4', 'u1'],
];

function dtypeOf([name, , storedCode, shownCode = storedCode, widen]: Row): TorchDType {
  const stored = parseElementType(storedCode);
  const shown = parseElementType(shownCode);
  return { name, stored, shown, widen, size: stored.size * (widen && shown.kind === 'c' ? 2 : 1) };
}

/** By the names that a pickle has for them, such as `torch.float32`. */
export const DTYPES: ReadonlyMap<string, TorchDType> = new Map(ROWS.map((row) => [`torch.${row[0]}`, dtypeOf(row)]));

/** By the names of the storage classes, such as `torch.FloatStorage`. An untyped storage counts in bytes. */
export const STORAGE_CLASSES: ReadonlyMap<string, TorchDType> = new Map(
  ROWS.flatMap(([name, storageClass]) => {
    const classes = storageClass ? [`torch.${storageClass}Storage`, `torch.cuda.${storageClass}Storage`] : [];
    if (name === 'uint8') classes.push('torch.storage.UntypedStorage', 'torch.storage._UntypedStorage');
    return classes.map((className) => [className, DTYPES.get(`torch.${name}`) as TorchDType] as const);
  }),
);
