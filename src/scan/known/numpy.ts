// numpy believes what a pickle says about memory. With a false dtype, bytes become pointers to objects, and so code.
import { parseElementType } from '../../types/numpy/element-type.js';
import type { Literals } from '../literals.js';
import {
  anything,
  type CallCheck,
  INSTANCE,
  isOfFamily,
  makerOf,
  noArguments,
  PURE,
  type Rule,
  type RuleTable,
  type Use,
  VALUE,
} from '../rule.js';
import { allItemsOf, CallResult, Collection, type DTypeFacts, Name, tupleOf, type Value } from '../symbols.js';

const OBJECTS_OVER_BYTES = 'lays a dtype with objects over raw bytes, which become pointers';
const UNCLEAR_DTYPE = 'is given a dtype that the scanner cannot make out';
/** In a dtype's flags: its items are counted references, and it is pickled as a list. */
const OBJECT_FLAGS = 0b011;
const POINTER_FLAGS = 0b111;

function dtypeOf(value: Value | undefined, literals: Literals): DTypeFacts | undefined {
  if (value instanceof CallResult) return value.dtype;
  const code = literals.text(value);
  return code === undefined ? undefined : literals.attempt(() => parseElementType(code), TypeError);
}

function subarrayOf(pair: Value, literals: Literals): DTypeFacts | undefined {
  const [base, shape] = tupleOf(pair) ?? [];
  const dtype = base instanceof CallResult ? base.dtype : undefined;
  const count = literals.sizeOfShape(shape);
  return dtype && count !== undefined ? { ...dtype, kind: 'V', size: dtype.size * count } : undefined;
}

/** `{names, formats, offsets, itemsize}`, which numpy checks by itself. */
function describedBy(description: Value, { judge, literals }: Use): DTypeFacts | undefined {
  judge.chargeForItems(description);
  const fields = literals.fields(description);
  judge.chargeForItems(fields?.get('formats'));
  const formats = allItemsOf(fields?.get('formats'), 'list')?.map((format) => dtypeOf(format, literals));
  const size = literals.integer(fields?.get('itemsize'));
  if (!formats || size === undefined || !fields?.has('names') || formats.includes(undefined)) return undefined;
  return { kind: 'V', size, hasObjects: formats.some((format) => format?.hasObjects) };
}

const makeDType: CallCheck = ([description, , copy], use) => {
  const { literals, result } = use;
  if (isOfFamily(description, 'record')) result.dtype = { kind: 'V', size: 0, hasObjects: false };
  else if (description instanceof Collection) {
    result.dtype = subarrayOf(description, literals) ?? describedBy(description, use);
  } else if (literals.isText(description)) result.dtype = dtypeOf(description, literals);
  if (!result.dtype) use.refuse(UNCLEAR_DTYPE);
  // Unless it is copied, it may be the one that every other array shares.
  result.isUsed = literals.integer(copy) !== 1 || description instanceof Collection;
};

/** Whether the fields hold objects; `undefined` if one lies outside the record, or over another's object. */
function checkFields(dict: Value, size: number, { judge, literals, result }: Use): boolean | undefined {
  judge.chargeForItems(dict);
  const items = allItemsOf(dict, 'dict');
  if (!items) return undefined;
  (dict as Collection).sealedBy = result.type;
  const fields: { start: number; end: number; dtype: DTypeFacts }[] = [];
  for (let i = 1; i < items.length; i += 2) {
    const [type, offset] = tupleOf(items[i]) ?? [];
    const dtype = type instanceof CallResult ? type.dtype : undefined;
    const start = literals.integer(offset) ?? -1;
    if (!dtype || start < 0 || start + dtype.size > size) return undefined;
    fields.push({ start, end: start + dtype.size, dtype });
  }
  let [end, endOfObjects] = [0, 0];
  for (const [i, field] of fields.sort((a, b) => a.start - b.start).entries()) {
    // A field with a title is there twice.
    const isRepeat = field.start === fields[i - 1]?.start && field.dtype === fields[i - 1].dtype;
    if (isRepeat || field.start === field.end) continue;
    if (field.start < (field.dtype.hasObjects ? end : endOfObjects)) return undefined;
    end = Math.max(end, field.end);
    if (field.dtype.hasObjects) endOfObjects = field.end;
  }
  return fields.some(({ dtype }) => dtype.hasObjects);
}

/** The state is (version, byte order, subarray, names, fields, size, alignment, flags, metadata). */
function buildDType(state: Value, use: Use): void {
  const { literals, result, refuse } = use;
  const parts = tupleOf(state) ?? [];
  const [, , subarray, , fields, statedSize, , statedFlags] = parts;
  const { dtype } = result;
  if (!dtype) return;
  if (result.isUsed) refuse('is changed while arrays may be using it');
  const size = 'SUV'.includes(dtype.kind) ? (literals.integer(statedSize) ?? -1) : dtype.size;
  const flags = literals.integer(statedFlags);
  let hasObjects: boolean | undefined = dtype.hasObjects;
  if (parts.length < 8 || parts.length > 9 || size < 0 || size >= 2 ** 31 || flags === undefined)
    hasObjects = undefined;
  else if (!literals.isNone(subarray)) {
    const whole = subarrayOf(subarray, literals);
    hasObjects = dtype.kind === 'V' && literals.isNone(fields) && whole?.size === size ? whole.hasObjects : undefined;
  } else if (!literals.isNone(fields)) {
    hasObjects = checkFields(fields, size, use);
    if (dtype.kind !== 'V' && (hasObjects || dtype.hasObjects)) hasObjects = undefined;
  }
  if (hasObjects === undefined) refuse('is given a state that does not describe a sound dtype');
  else if (hasObjects ? (Number(flags) & OBJECT_FLAGS) !== OBJECT_FLAGS : Number(flags) & POINTER_FLAGS) {
    refuse('is given flags that lie about whether it holds objects');
  }
  result.dtype = hasObjects === undefined ? undefined : { kind: dtype.kind, size, hasObjects };
}

function checkBuffer(dtype: Value | undefined, buffer: Value | undefined, { literals, refuse }: Use): void {
  const facts = dtypeOf(dtype, literals);
  if (!facts) refuse(UNCLEAR_DTYPE);
  else if (facts.hasObjects) refuse(OBJECTS_OVER_BYTES);
  else if (!literals.isBytes(buffer) && !literals.isText(buffer)) refuse("is laid over another object's memory");
}

function checkEmpty(shape: Value | undefined, { literals, refuse }: Use): void {
  if (literals.sizeOfShape(shape) !== 0) refuse('makes an array of memory that nothing has filled');
}

/** The state is (version, shape, dtype, whether in Fortran order, contents); the oldest has no version. */
export function buildArray(state: Value | readonly Value[], use: Use): void {
  const parts = (Array.isArray(state) ? state : tupleOf(state as Value)) ?? [];
  const [shape, dtype, , contents] = parts.slice(-4);
  if (parts.length < 4 || parts.length > 5) use.refuse("is given a state that is not an array's");
  else if (!(contents instanceof Collection && dtypeOf(dtype, use.literals)?.hasObjects)) {
    checkBuffer(dtype, contents, use);
  } else if (contents.kind !== 'list' || contents.length !== use.literals.sizeOfShape(shape)) {
    use.refuse('is given a list that does not fit its shape');
  }
}

/** `ndarray(shape, dtype, buffer, offset, strides, order)` */
const construct: CallCheck = ([shape, dtype, buffer, offset, strides], use) => {
  const { literals } = use;
  if (buffer === undefined || literals.isNone(buffer)) return checkEmpty(shape, use);
  checkBuffer(dtype, buffer, use);
  if (
    (offset !== undefined && literals.integer(offset) !== 0) ||
    (strides !== undefined && !literals.isNone(strides))
  ) {
    use.refuse('is given an offset or strides, which can point outside its buffer');
  }
};

const makeScalar: CallCheck = ([dtype, contents], use) => {
  const isRecord = contents instanceof CallResult && ['array', 'joblib'].includes(contents.rule?.family ?? '');
  const facts = dtypeOf(dtype, use.literals);
  if (!(facts?.hasObjects ? isRecord : facts && contents === undefined)) checkBuffer(dtype, contents, use);
};

export const JOBLIB_FIELDS = ['subclass', 'shape', 'order', 'dtype', 'allow_mmap', 'numpy_array_alignment_bytes'];

/** joblib reads the array from the file as soon as its wrapper has its state. */
function buildJoblibArray(state: Value, { judge, literals, refuse }: Use): void {
  judge.chargeForItems(state);
  const fields = literals.fields(state);
  const dtype = fields?.get('dtype');
  const facts = dtype instanceof CallResult ? dtype.dtype : undefined;
  const count = literals.sizeOfShape(fields?.get('shape'));
  if (!fields || !facts || count === undefined || [...fields.keys()].some((key) => !JOBLIB_FIELDS.includes(key))) {
    refuse("is given a state that is not an array's");
    return;
  }
  const alignment = fields.get('numpy_array_alignment_bytes');
  const isPadded = alignment !== undefined && !literals.isNone(alignment);
  judge.arrayAhead = { size: facts.hasObjects ? undefined : count * facts.size, isPadded };
}

/** Converting another sparse matrix would have C code follow indexes that nothing has checked. */
const makeSparse: CallCheck = ([parts], { refuse }) => {
  if (!tupleOf(parts)) refuse('is given something to convert, rather than its parts');
};

/** numpy's makers of random generators call a class or a function that they are given, so it must be their own. */
const makeGenerator: CallCheck = (args, { refuse }) => {
  if (args.some((arg) => arg instanceof Name && !isOfFamily(arg, 'random'))) refuse('can call whatever it is given');
  if (args.length > 1 && !(args[1] instanceof Name)) refuse('can call whatever it is given');
};

/** Until numpy 1.20, a ufunc is pickled as a call that imports it. */
const findUfunc: CallCheck = (args, { judge, literals, refuse }) => {
  const [module, name] = args.map((arg) => literals.text(arg));
  return module && name ? judge.names.resolve(module, name) : refuse('can import any name');
};

const COMPILED_CORE = 'numpy.core._multiarray_umath|numpy._core._multiarray_umath';
const MULTIARRAY = `numpy.core.multiarray|numpy._core.multiarray|${COMPILED_CORE}`;
/** Functions of numbers that models keep for later, as `FunctionTransformer` does. */
const UFUNCS = 'log|log2|log10|log1p|exp|exp2|expm1|sqrt|cbrt|square|reciprocal|absolute|negative|sign|sin|cos|tanh';
const FUNCTIONS = 'mean|median|sum|min|max|amin|amax|std|ravel|nan_to_num';

const ARRAY: Rule = { build: buildArray, family: 'array', keptUnder: 'subclass' };
const SPARSE_FORMATS = ['csr', 'csc', 'coo', 'bsr', 'dia', 'lil', 'dok'];

export const NUMPY: RuleTable = [
  ['numpy:dtype', { call: makeDType, build: buildDType }],
  ['numpy:ndarray', { ...ARRAY, call: construct }],
  [
    `numpy|numpy.matrixlib.defmatrix:matrix numpy|numpy.rec|numpy.core.records|numpy._core.records:recarray
     numpy|numpy.char:chararray numpy|numpy.core.memmap:memmap`,
    ARRAY,
  ],
  ['numpy:record|void', { ...VALUE, family: 'record' }],
  [
    `numpy:bool|bool_|int8|int16|int32|int64|uint8|uint16|uint32|uint64|intc|uintc|longlong|ulonglong|float16|float32|
     float64|longdouble|complex64|complex128|clongdouble|str_|bytes_|object_|number|integer|floating`,
    VALUE,
  ],
  ['numpy:datetime64|timedelta64', PURE],
  [
    `${MULTIARRAY}:_reconstruct`,
    { ...makerOf(['array', 'index'], ([, shape], use) => checkEmpty(shape, use)), family: 'array maker' },
  ],
  [`${MULTIARRAY}:scalar`, { call: makeScalar }],
  [`numpy:${FUNCTIONS} ${COMPILED_CORE}|numpy.core.umath:${UFUNCS} numpy:${UFUNCS}`, VALUE],
  ['numpy.core|numpy._core:_ufunc_reconstruct', { call: findUfunc }],
  [
    'numpy.core.numeric|numpy._core.numeric:_frombuffer',
    { call: ([buffer, dtype], use) => checkBuffer(dtype, buffer, use) },
  ],
  [
    'numpy._core._internal:_convert_to_stringdtype_kwargs',
    {
      call(_args, { result }) {
        result.dtype = { kind: 'T', size: 16, hasObjects: true };
      },
    },
  ],
  ['numpy.ma|numpy.ma.core:MaskedArray', { family: 'masked' }],
  ['numpy.ma.core:MaskedConstant', { call: noArguments }],
  [
    'numpy.ma.core:_mareconstruct',
    {
      takesNames: 2,
      call([type, base, shape], use) {
        if (!isOfFamily(type, 'masked') || !isOfFamily(base, 'array')) use.refuse('is not given array classes');
        checkEmpty(shape, use);
      },
      build: (state, use) => buildArray(tupleOf(state)?.slice(0, -2) ?? [], use),
    },
  ],
  [
    'joblib.numpy_pickle|sklearn.externals.joblib.numpy_pickle:NumpyArrayWrapper',
    { create: noArguments, build: buildJoblibArray, family: 'joblib' },
  ],
  [
    'numpy.random._pickle:__bit_generator_ctor|__generator_ctor|__randomstate_ctor',
    { call: makeGenerator, build: anything, takesNames: 2, family: 'random' },
  ],
  ['numpy.random:__RandomState_ctor', { call: noArguments, build: anything }],
  [
    `numpy.random._mt19937:MT19937 numpy.random._pcg64:PCG64|PCG64DXSM numpy.random._philox:Philox
     numpy.random._sfc64:SFC64`,
    { family: 'random' },
  ],
  ['numpy.random.bit_generator:SeedSequence', { build: anything, family: 'seed' }],
  ['numpy.random.bit_generator:__pyx_unpickle_SeedSequence', makerOf(['seed'])],
  ...SPARSE_FORMATS.map((format): RuleTable[number] => [
    `scipy.sparse|scipy.sparse.${format}|scipy.sparse._${format}|scipy.sparse._arrays:${format}_matrix|${format}_array`,
    { ...INSTANCE, call: makeSparse, holds: format === 'dok' ? 'entries' : undefined },
  ]),
];
