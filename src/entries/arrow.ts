export { arrow } from '../libraries/arrow/registry.js';
