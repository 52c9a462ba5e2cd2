export { type DumpFileOptions, dumpFile } from './dump-file.js';
