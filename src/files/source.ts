// The old name of byte-range.ts.
export { ByteRange as Source, PIECE_SIZE } from './byte-range.js';
