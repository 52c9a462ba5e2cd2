export type { ExtractedPickle } from './extract.js';
export { extractPickles, loadAny } from './load-any.js';
export type { ExtractOptions, LoadAnyOptions } from './options.js';
