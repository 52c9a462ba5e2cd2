import { Registry } from '../../registry/registry.js';
import { checkShape } from '../../types/numpy/ndarray.js';
import { reduceArray } from '../../types/numpy/reduce.js';
import { DTYPES, STORAGE_CLASSES } from './dtypes.js';
import { loadFromBytes } from './legacy.js';
import { REBUILDERS, rebuildFromType } from './rebuild.js';
import { Tensor } from './tensor.js';

const SCHEMES = ['per_tensor_affine', 'per_channel_affine', 'per_channel_affine_float_qparams'];

function defineTorch(): Registry {
  const registry = new Registry();
  for (const [name, call] of Object.entries(REBUILDERS)) registry.define([`torch._utils.${name}`], { call });
  registry.define(
    ['torch._tensor._rebuild_from_type_v2', 'torch._tensor._rebuild_from_type', 'torch.tensor._rebuild_from_type'],
    { call: rebuildFromType },
  );
  registry.define(['torch.nn.parameter.Parameter'], { call: REBUILDERS._rebuild_parameter });
  registry.define(['torch.storage._load_from_bytes'], { call: loadFromBytes });
  // With no `build`, a pickle can't give a tensor another shape than the one that was checked.
  registry.define<Tensor>([], { type: Tensor, reduce: reduceArray, asKey: () => [] });
  registry.define(['torch.Size'], { call: ([lengths = []]) => checkShape(lengths) });
  // These stay data, and are listed so that `unknown: 'error'` lets a checkpoint through.
  const schemes = SCHEMES.map((scheme) => `torch.${scheme}`);
  registry.define([...DTYPES.keys(), ...STORAGE_CLASSES.keys(), ...schemes, 'torch.Tensor', 'torch.device'], {});
  return registry;
}

/** Reads PyTorch's tensors and parameters as `Tensor`s. `loadAny` and `loadFile` have it on. */
export const torch: Registry = /* @__PURE__ */ defineTorch();
