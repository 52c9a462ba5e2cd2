export type { ExtractedPickle, ExtractedPickles, SkippedMember } from '../files/extract.js';
export { extractPickles, loadAny } from '../files/load-any.js';
export type { ExtractOptions, LoadAnyOptions } from '../files/options.js';
