// The functions of `torch._utils` that a pickle calls to make a tensor over a storage.
import type { ReadContext } from '../../registry/definition.js';
import { integerIn, list, real } from '../../types/arguments.js';
import { sizeOf } from '../../types/numpy/element-type.js';
import { checkShape, NDArray } from '../../types/numpy/ndarray.js';
import { PyObject } from '../../values/object.js';
import { DTYPES } from './dtypes.js';
import type { Storage, StorageId } from './storage.js';
import { spanOf, Tensor, type View } from './tensor.js';

const BYTES_PER_TENSOR = 800;
/**
 * A stride of 0 repeats stored elements, so a few bytes can describe a huge tensor. Each element may be repeated
 * `FREE_REPEATS` times, and beyond that all the tensors of a pickle share an allowance.
 */
const FREE_REPEATS = 256;
const REPEAT_ALLOWANCE = 2 ** 24;

const repeatsLeft = new WeakMap<ReadContext, number>();

/** A storage by itself reads as a tensor with one axis. */
export function storageTensor({ dtype, length, part }: StorageId, storage: Storage): Tensor {
  if (length * dtype.size > storage.byteLength) {
    throw new RangeError(`a storage of ${length} ${dtype.name} elements has only ${storage.byteLength} bytes`);
  }
  return new Tensor({ storage, dtype, offset: part.offset, shape: Object.freeze([part.length]), strides: [1] });
}

/** The view that `(storage, offset, shape, strides)` describe, or `undefined` if the storage is not one of ours. */
function viewOf(args: readonly unknown[], context: ReadContext, ownDtype?: View['dtype']): View | undefined {
  const [base, start, lengths, steps] = args;
  if (!(base instanceof Tensor)) return undefined;
  const whole = base.view;
  if (whole.shape.length !== 1 || whole.strides[0] !== 1 || whole.adjust) throw new TypeError('expected a storage');
  const dtype = ownDtype ?? whole.dtype;
  const scale = whole.dtype.size / dtype.size;
  const offset = integerIn('the offset', start, 0, Number.MAX_SAFE_INTEGER);
  const shape = checkShape(lengths);
  const strides = checkShape(steps);
  if (strides.length !== shape.length) throw new RangeError(`${strides.length} strides don't fit ${shape.length} axes`);
  const size = integerIn('the number of elements', sizeOf(shape), 0, Number.MAX_SAFE_INTEGER);
  const span = spanOf({ shape, strides });
  const available = Math.floor(base.size * scale);
  if (span > 0 && offset + span > available) {
    throw new RangeError(`the tensor reaches element ${offset + span} of a storage that has ${available}`);
  }
  context.chargeBoth(BYTES_PER_TENSOR + shape.length * 32);
  const left = (repeatsLeft.get(context) ?? REPEAT_ALLOWANCE) - Math.max(0, size - span * FREE_REPEATS);
  if (left >= 0) repeatsLeft.set(context, left);
  const first = span === 0 ? 0 : integerIn('the offset', whole.offset * scale + offset, 0, Number.MAX_SAFE_INTEGER);
  return { storage: whole.storage, dtype, offset: first, shape, strides, isOverexpanded: left < 0 };
}

function makeTensor(view: View | undefined, requiresGrad: unknown, flags: unknown, context: ReadContext) {
  if (!view) return undefined;
  // PyTorch conjugates and negates lazily, and saves only a note that it is due.
  const { conj, neg } = flags ? context.keywords(flags) : { conj: false, neg: false };
  const conjugates = conj && view.dtype.shown.kind === 'c';
  const isNegated = (place: number): boolean => Boolean(neg) !== Boolean(conjugates && place % 2 === 1);
  const adjust = conjugates || neg ? (value: number, place: number) => (isNegated(place) ? -value : value) : undefined;
  return Object.assign(new Tensor({ ...view, adjust }), { requiresGrad: Boolean(requiresGrad) });
}

/** `(storage, offset, shape, strides)`, and in version 2 `(requires_grad, hooks, flags)` after them. */
function rebuildTensor(args: readonly unknown[], context: ReadContext): Tensor | undefined {
  return makeTensor(viewOf(args, context), args[4], args[6], context);
}

/** Version 3 has an untyped storage, and the dtype before the flags. */
function rebuildUntyped(args: readonly unknown[], context: ReadContext): Tensor | undefined {
  const dtype = DTYPES.get(String(context.nameOf(args[6])));
  return dtype && makeTensor(viewOf(args, context, dtype), args[4], args[7], context);
}

/** `(tensor, requires_grad, hooks)`, and perhaps Python attributes, which are left out. */
function rebuildParameter([data, requiresGrad]: readonly unknown[], context: ReadContext): Tensor | undefined {
  if (!(data instanceof Tensor)) return undefined;
  context.chargeBoth(BYTES_PER_TENSOR);
  return Object.assign(new Tensor(data.view), { requiresGrad: Boolean(requiresGrad) });
}

/** `(storage, offset, shape, strides, (scheme, scale, zero point, axis))`. The tensor shows what `dequantize()` gives. */
function rebuildQuantized(args: readonly unknown[], context: ReadContext): Tensor | undefined {
  const isPacked = args[0] instanceof Tensor && !/^qu?int(8|32)$/.test(args[0].dtype);
  const view = isPacked ? undefined : viewOf(args, context);
  if (!view) return undefined;
  const [, scale, zeroPoint, givenAxis] = list('the quantization', args[4]);
  const axis = givenAxis === undefined ? undefined : integerIn('the axis', givenAxis, 0, view.shape.length - 1);
  const channels = axis === undefined ? 1 : view.shape[axis];
  const elementsPerChannel = axis === undefined ? 1 : sizeOf(view.shape.slice(axis + 1));
  const [scales, zeroPoints] = [scale, zeroPoint].map((given) => {
    const count = given instanceof NDArray ? given.size : Array.isArray(given) ? given.length : 1;
    if (count !== channels) throw new RangeError(`${count} scales or zero points don't fit ${channels} channels`);
    context.chargeBoth(count * 8);
    const numbers = given instanceof NDArray ? list('the scales', given.toList()) : [given].flat();
    return numbers.map((number) => real('a scale or zero point', number));
  });
  // PyTorch rounds a single scale to float32, and keeps those of channels as they are.
  if (axis === undefined) scales[0] = Math.fround(scales[0]);
  const adjust = (stored: number, place: number): number => {
    const channel = Math.floor(place / elementsPerChannel) % channels;
    return (stored - zeroPoints[channel]) * scales[channel];
  };
  return new Tensor({ ...view, adjust });
}

/** The functions by their names in `torch._utils`. */
export const REBUILDERS: Readonly<Record<string, typeof rebuildTensor>> = {
  _rebuild_tensor: rebuildTensor,
  _rebuild_tensor_v2: rebuildTensor,
  _rebuild_tensor_v3: rebuildUntyped,
  _rebuild_qtensor: rebuildQuantized,
  _rebuild_parameter: rebuildParameter,
  _rebuild_parameter_with_state: rebuildParameter,
};

/** `(function, class, arguments, attributes)`: a tensor with attributes. That of a subclass keeps its class and stays inert. */
export function rebuildFromType([maker, type, args, state]: readonly unknown[], context: ReadContext): unknown {
  const name = context.nameOf(maker);
  if (name?.module !== 'torch._utils' || !Object.hasOwn(REBUILDERS, name.name)) return undefined;
  const tensor = REBUILDERS[name.name](list('the arguments', args), context);
  if (!tensor || String(context.nameOf(type)) === 'torch.Tensor') return tensor;
  return context.nameOf(type) && PyObject.call(context.nameOf(type) as object, [tensor], { state });
}
