// Finds the arrays and tensors in a value, and names each by the keys that lead to it.
import { labelText } from '../../inspect/labels.js';
import { type Place, pathOf } from '../../inspect/path.js';
import { iterate, joinSequences } from '../../inspect/sequences.js';
import type { Child, Sequence } from '../../inspect/shape.js';
import { describeValue, shapeOf } from '../../inspect/shape-of.js';
import { Tensor } from '../../libraries/torch/tensor.js';
import { arrayOfScalar } from '../../types/numpy/contents.js';
import { MaskedArray } from '../../types/numpy/masked.js';
import type { NDArray } from '../../types/numpy/ndarray.js';
import { NumpyScalar } from '../../types/numpy/scalar.js';
import { isObject } from '../../values/fields.js';
import { LimitError, quote } from '../../wire/errors.js';
import type { EncodeOptions } from '../encoders.js';
import { refusal } from '../refusal.js';
import { byteLengthOf, type StoredArray, storedArrayOf } from './stored-array.js';

export interface NamedArray {
  readonly name: string;
  readonly array: NDArray;
  readonly stored: StoredArray;
  readonly place: Place;
}

export interface TensorFormat {
  /** What messages call a file of the format. */
  readonly title: string;
  /** The name of an array that is the whole value, and so has no key. */
  readonly defaultName: string;
}

/** The attributes in which a `torch.nn.Module` keeps what its `state_dict()` gives. */
const MODULE_PARTS: readonly unknown[] = ['_parameters', '_buffers', '_modules'];
const DEEPEST = 500;
const MOST_NOTICES = 1000;
/** Work counts bytes of output. A visit to a value costs this much, and so much work is always allowed. */
const WORK_PER_VALUE = 256;
const FREE_WORK = 2 ** 28;

/** The arrays in the value, in its order. Whatever else it holds is reported through `onNotice`. */
export function namedArraysIn(value: unknown, format: TensorFormat, options: EncodeOptions): NamedArray[] {
  const search = new ArraySearch(format, options.limits?.maxExpansion ?? 256);
  search.visit({ value }, '');
  const { found, omissions } = search;
  if (found.size === 0) {
    throw refusal(`${format.title} holds tensors or arrays, and there is none in ${describeValue(value)}`, '$');
  }
  for (const { place, what } of omissions.slice(0, MOST_NOTICES))
    options.onNotice?.(`left out ${pathOf(place)}: ${what}`);
  if (omissions.length > MOST_NOTICES) options.onNotice?.(`left out ${omissions.length - MOST_NOTICES} more values`);
  for (const { array, stored, place } of found.values()) {
    if (array.dtype !== stored.dtype)
      options.onNotice?.(`wrote ${pathOf(place)} as ${stored.dtype}, not ${array.dtype}`);
  }
  return [...found.values()];
}

class ArraySearch {
  readonly found = new Map<string, NamedArray>();
  /** The outermost values that hold no array. */
  readonly omissions: { place: Place; what: string }[] = [];
  readonly #format: TensorFormat;
  readonly #maxExpansion: number;
  readonly #ancestors = new Set<unknown>();
  readonly #seen = new Set<unknown>();
  #workLeft = FREE_WORK;

  constructor(format: TensorFormat, maxExpansion: number) {
    this.#format = format;
    this.#maxExpansion = maxExpansion;
  }

  /** `unsaved` names the children to leave out. */
  visit(place: Place, name: string, isInModule = false, unsaved?: ReadonlySet<unknown>): void {
    this.#charge(WORK_PER_VALUE);
    const value = place.value instanceof NumpyScalar ? arrayOfScalar(place.value) : place.value;
    const shape = shapeOf(value);
    if (shape.kind === 'array') {
      this.#add(shape.view.toArray(), name || this.#format.defaultName, place);
      return;
    }
    if (shape.typeName.startsWith('torch._utils._rebuild')) {
      const problem = `${this.#format.title} holds only dense tensors, not one that ${quote(shape.typeName)} makes`;
      throw refusal(problem, pathOf(place));
    }
    if (this.#ancestors.has(value)) {
      this.omissions.push({ place, what: 'it leads back to a value that it is in' });
      return;
    }
    const [foundBefore, omittedBefore] = [this.found.size, this.omissions.length];
    if ('children' in shape) {
      const children = joinSequences([shape.children, (shape.attributes ?? []) as Sequence<Child>]);
      this.#visitChildren(place, name, children, isInModule, unsaved);
    }
    if (this.found.size > foundBefore) return;
    this.omissions.length = omittedBefore;
    // A module has `None` for a parameter that it lacks, and empty dicts.
    if (isInModule) return;
    this.omissions.push({ place, what: `${shape.typeName} ${'children' in shape ? 'with no' : 'is no'} tensor` });
  }

  #visitChildren(
    parent: Place,
    name: string,
    children: Sequence<Child>,
    isInModule: boolean,
    unsaved?: ReadonlySet<unknown>,
  ): void {
    if (this.#ancestors.size === DEEPEST)
      throw new LimitError('engine', `the value is nested more than ${DEEPEST} deep`);
    this.#credit(parent.value, children.length * 2);
    this.#ancestors.add(parent.value);
    const isModule = hasModuleParts(children);
    if (isModule && !isInModule) this.omissions.push({ place: parent, what: 'all that is not in its state_dict()' });
    for (let position = 0; position < children.length; position++) {
      const { kind, key, value } = children.at(position);
      if ((isModule && !MODULE_PARTS.includes(key)) || unsaved?.has(key)) continue;
      // An object that is made of one argument, such as a subclass of Tensor, stands for that argument.
      const addsNoName = isModule || (kind === 'argument' && children.length === 1);
      const inner = addsNoName || !isObject(value) ? name : joinNames(name, labelText(key));
      this.visit(
        { value, parent, position },
        inner,
        isInModule || isModule,
        isModule && key === '_buffers' ? unsavedBuffersOf(children) : undefined,
      );
    }
    this.#ancestors.delete(parent.value);
  }

  #add(array: NDArray, name: string, place: Place): void {
    const { title } = this.#format;
    if (array instanceof MaskedArray) throw refusal(`${title} can't hold an array's mask`, pathOf(place));
    array.checkExpansion();
    const stored = storedArrayOf(array);
    const memory = array instanceof Tensor ? array.view.storage : undefined;
    this.#credit(memory ?? array, memory?.byteLength ?? byteLengthOf(stored));
    this.#charge(byteLengthOf(stored) + name.length);
    if (!name.isWellFormed()) throw refusal(`${title} can't hold a name with half a surrogate pair`, pathOf(place));
    const rival = this.found.get(name);
    if (rival)
      throw refusal(`two arrays would be named ${quote(name)}; the first is ${pathOf(rival.place)}`, pathOf(place));
    this.found.set(name, { name, array, stored, place });
  }

  /** Data pays for output the first time that it is met, so that sharing can't blow a small file up. */
  #credit(data: unknown, size: number): void {
    if (this.#seen.has(data) || size === 0) return;
    this.#seen.add(data);
    this.#workLeft += size * this.#maxExpansion;
  }

  #charge(work: number): void {
    this.#workLeft -= work;
    if (this.#workLeft >= 0) return;
    throw new LimitError(
      'maxExpansion',
      'the output would be far larger than the data, since shared values are all written out',
    );
  }
}

function joinNames(outer: string, inner: string): string {
  return outer === '' ? inner : `${outer}.${inner}`;
}

/** `state_dict()` leaves out the buffers that are not persistent, and `load_state_dict` refuses them. */
function unsavedBuffersOf(module: Sequence<Child>): ReadonlySet<unknown> | undefined {
  for (const { key, value } of iterate(module)) {
    if (key === '_non_persistent_buffers_set' && value instanceof Set) return value;
  }
  return undefined;
}

function hasModuleParts(children: Sequence<Child>): boolean {
  let count = 0;
  for (const { kind, key } of iterate(children)) {
    if (kind !== 'attribute') return false;
    if (MODULE_PARTS.includes(key)) count++;
  }
  return count === MODULE_PARTS.length;
}
