export { type DumpStreamOptions, dumpStream } from './dump-stream.js';
export { type ByteStream, type LoadStreamOptions, loadStream } from './load-stream.js';
