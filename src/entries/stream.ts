export { type DumpStreamOptions, dumpStream } from '../stream/dump-stream.js';
export { type ByteStream, type LoadStreamOptions, loadStream } from '../stream/load-stream.js';
