export { SparseMatrix } from '../libraries/scipy/matrix.js';
export { scipy } from '../libraries/scipy/registry.js';
