export { torch } from '../libraries/torch/registry.js';
export { Tensor } from '../libraries/torch/tensor.js';
