// What `torch.save` and `pickle.dumps` write for tensors and state dicts.
import { anything, type CallCheck, isOfFamily, PURE, type RuleTable, VALUE } from '../rule.js';
import { tupleOf } from '../symbols.js';

/** A tensor with attributes: `(function, class, the function's arguments, state)`. */
const rebuildFromType: CallCheck = ([rebuild, type, args, state], { judge, result, refuse }) => {
  if (!isOfFamily(rebuild, 'tensor maker')) refuse('can call whatever it is given');
  else if (!isOfFamily(type, 'tensor') && !judge.noteUnknownCall(type)) refuse("is given a class that is no tensor's");
  if (state !== undefined) judge.checkAttributes(result, state);
  // A chain of these is followed no further, which keeps the scanner off the call stack.
  if (!isOfFamily(rebuild, 'tensor wrapper')) judge.call(rebuild, tupleOf(args));
};

export const TORCH: RuleTable = [
  [
    `torch._utils:_rebuild_tensor|_rebuild_tensor_v2|_rebuild_tensor_v3|_rebuild_qtensor|_rebuild_sparse_tensor|
     _rebuild_sparse_csr_tensor|_rebuild_nested_tensor|_rebuild_meta_tensor_no_storage|_rebuild_parameter|
     _rebuild_device_tensor_from_numpy|_rebuild_device_tensor_from_cpu_tensor`,
    { call: anything, family: 'tensor maker' },
  ],
  [
    'torch._utils:_rebuild_parameter_with_state',
    { call: (args, { judge, result }) => (args.length > 3 ? judge.checkAttributes(result, args[3]) : undefined) },
  ],
  [
    'torch._tensor|torch.tensor:_rebuild_from_type|_rebuild_from_type_v2',
    { call: rebuildFromType, takesNames: 2, family: 'tensor wrapper' },
  ],
  ['torch:Tensor torch.nn.parameter:Parameter', { family: 'tensor' }],
  [
    `torch|torch.cuda:DoubleStorage|FloatStorage|HalfStorage|BFloat16Storage|LongStorage|IntStorage|ShortStorage|
     CharStorage|ByteStorage|BoolStorage|ComplexFloatStorage|ComplexDoubleStorage|QInt8Storage|QInt32Storage|
     QUInt8Storage|QUInt4x2Storage|QUInt2x4Storage torch|torch.storage:UntypedStorage|_UntypedStorage`,
    { family: 'storage' },
  ],
  [
    'torch.storage:_load_from_bytes',
    {
      call([bytes], { judge, refuse }) {
        if (judge.scanNested(bytes) !== 'torch') refuse('loads bytes that are not a storage as PyTorch writes it');
      },
    },
  ],
  ['torch:Size|device torch.serialization:_get_layout torch.torch_version:TorchVersion', PURE],
  [
    `torch:float16|float32|float64|bfloat16|complex32|complex64|complex128|int8|int16|int32|int64|uint8|uint16|uint32|
     uint64|bool|qint8|qint32|quint8|quint4x2|quint2x4|float8_e4m3fn|float8_e4m3fnuz|float8_e5m2|float8_e5m2fnuz|
     float8_e8m0fnu|float4_e2m1fn_x2|bits1x8|bits2x4|bits4x2|bits8|bits16|
     per_tensor_affine|per_tensor_symmetric|per_channel_affine|per_channel_symmetric|
     per_channel_affine_float_qparams`,
    VALUE,
  ],
];
