export { directory } from '../node/directory/directory.js';
export { type DumpFileOptions, dumpFile } from '../node/dump-file.js';
export { type LoadFileOptions, loadFile } from '../node/load-file.js';
