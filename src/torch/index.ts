export { torch } from './registry.js';
export { Tensor } from './tensor.js';
