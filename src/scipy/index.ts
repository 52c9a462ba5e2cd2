export { SparseMatrix } from './matrix.js';
export { scipy } from './registry.js';
