export { directory } from './directory/directory.js';
export { type DumpFileOptions, dumpFile } from './dump-file.js';
export { type LoadFileOptions, loadFile } from './load-file.js';
