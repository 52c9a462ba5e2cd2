import { type ElementType, parseElementType } from '../../types/numpy/element-type.js';
import { elementAt, gather, stridesOf } from '../../types/numpy/elements.js';
import { NDArray, setContents } from '../../types/numpy/ndarray.js';
import type { TypedArray, TypedArrayClass } from '../../types/typed-arrays.js';
import { inspect } from '../../values/printable.js';
import { LimitError } from '../../wire/errors.js';
import type { TorchDType } from './dtypes.js';
import { readNumbers, type Storage } from './storage.js';

/** Which elements of a storage a tensor shows, and as what. The offset and the strides count in elements. */
export interface View {
  readonly storage: Storage;
  readonly dtype: TorchDType;
  readonly offset: number;
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  /** Changes the number for a place in `data`, as a quantized or conjugated tensor does. */
  readonly adjust?: (stored: number, place: number) => number;
  /** Whether it repeats its stored elements too often to be laid out in memory. */
  readonly isOverexpanded?: boolean;
}

/** A tensor in a file reads this many elements one by one, which is enough for a preview. After that it reads them all. */
const MAX_SINGLE_READS = 1024;

/** How many elements of the storage lie from a view's first to its last. */
export function spanOf({ shape, strides }: Pick<View, 'shape' | 'strides'>): number {
  return shape.includes(0) ? 0 : shape.reduce((span, length, axis) => span + (length - 1) * strides[axis], 1);
}

/**
 * A PyTorch tensor. `dtype` is PyTorch's name, such as `'bfloat16'`. `data` is in C order and is made when it is first
 * asked for: a view of the storage where the tensor is contiguous and a typed array fits its dtype, else a copy.
 */
export class Tensor extends NDArray {
  /** Whether autograd tracks it, as it does a parameter. */
  requiresGrad = false;
  readonly #view: View;
  /** The stored numbers from the tensor's first element to its last. */
  #span: TypedArray | undefined;
  #data: TypedArray | undefined;
  #singleReads = 0;

  /** @internal */
  constructor(view: View) {
    super(new Int8Array(0));
    this.#view = view;
    setContents(this, shownType(view), view.shape, 'C', this.data);
    Object.assign(this, { dtype: view.dtype.name });
    Object.defineProperty(this, 'data', { enumerable: true, get: () => (this.#data ??= this.#layOut()) });
  }

  /** @internal */
  get view(): View {
    return this.#view;
  }

  /** @internal */
  override checkExpansion(): void {
    super.checkExpansion();
    if (!this.#view.isOverexpanded) return;
    const problem = `a tensor repeats ${spanOf(this.#view)} stored elements to fill the shape (${this.shape.join(', ')})`;
    throw new LimitError('engine', `${problem}, which is too large to lay out; get reads single elements`);
  }

  /** @internal */
  override valueAt(index: number): unknown {
    if (this.#data) return elementAt(this.elementType, this.#data, index);
    const { storage, dtype, offset, shape, strides } = this.#view;
    // Where the element is in the storage, counted from the tensor's offset.
    let at = 0;
    for (let axis = shape.length - 1, rest = index; axis >= 0; axis--) {
      at += (rest % shape[axis]) * strides[axis];
      rest = Math.floor(rest / shape[axis]);
    }
    const parts = this.#partsPerElement;
    const readsAlone =
      !this.#span && !storage.isInMemory && ++this.#singleReads < Math.min(this.size, MAX_SINGLE_READS);
    const stored = readsAlone ? readNumbers(storage, dtype, offset + at, offset + at + 1) : this.#readSpan();
    if (readsAlone) at = 0;
    if (this.#isAsStored) return elementAt(this.elementType, stored, at);
    return elementAt(this.elementType, this.#convert(stored.subarray(at * parts, (at + 1) * parts), index * parts), 0);
  }

  /** @internal Node would print `data` as `[Getter]`. */
  [inspect](depth: number, options: object, print?: (value: unknown, options: object) => string): string {
    if (depth < 0 || !print) return `Tensor(${this})`;
    const { dtype, shape, requiresGrad } = this;
    const shown = Array.from({ length: Math.min(this.size, 8) }, (_, i) => print(this.valueAt(i), options));
    const data = { [inspect]: () => `[ ${[...shown, ...(this.size > shown.length ? ['...'] : [])].join(', ')} ]` };
    return `Tensor ${print({ dtype, shape, requiresGrad, data }, { ...options, depth: 1 })}`;
  }

  /** A complex element is two numbers. */
  get #partsPerElement(): number {
    return this.elementType.kind === 'c' ? 2 : 1;
  }

  get #isAsStored(): boolean {
    return !this.#view.dtype.widen && !this.#view.adjust;
  }

  #readSpan(): TypedArray {
    if (this.#span) return this.#span;
    const { storage, dtype, offset } = this.#view;
    storage.verify?.();
    this.#span = readNumbers(storage, dtype, offset, offset + spanOf(this.#view));
    return this.#span;
  }

  #layOut(): TypedArray {
    if (this.size > 0) this.checkExpansion();
    const span = this.#readSpan();
    const stored = isContiguous(this.#view)
      ? span
      : gather(span, this.#partsPerElement, this.shape, this.#view.strides);
    return this.#isAsStored ? stored : this.#convert(stored, 0);
  }

  /** Stored numbers as `data` has them. The first of them goes to `firstPlace` in `data`. */
  #convert(stored: TypedArray, firstPlace: number): TypedArray {
    const { dtype, adjust } = this.#view;
    const values = new (this.elementType.Storage as TypedArrayClass)(stored.length);
    for (let i = 0; i < stored.length; i++) {
      const value = dtype.widen ? dtype.widen(stored[i] as number) : (stored[i] as number);
      values[i] = adjust ? adjust(value, firstPlace + i) : value;
    }
    return values;
  }
}

/** The integers of a quantized tensor stand for floats. */
function shownType({ dtype, adjust }: View): ElementType {
  return adjust && dtype.name.startsWith('q') ? parseElementType('f4') : dtype.shown;
}

function isContiguous({ shape, strides }: View): boolean {
  return (
    shape.includes(0) || stridesOf(shape, 'C').every((stride, axis) => shape[axis] === 1 || stride === strides[axis])
  );
}
