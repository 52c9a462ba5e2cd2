// Whether bytes that are no pickle could make `pickle.load` import something. The scanner then finds out if they do.
import { readUnsigned } from '../wire/integers.js';
import { layoutOf, Op } from '../wire/opcodes.js';
import type { ByteRange } from './byte-range.js';

const IMPORTING: readonly number[] = [Op.GLOBAL, Op.INST, Op.STACK_GLOBAL, Op.EXT1, Op.EXT2, Op.EXT4];
/** These fail as the first opcode. They start the base64 of a binary pickle, and a zip archive. */
const FAILING_AT_ONCE: readonly number[] = [Op.GET, Op.PERSID];
/** Most content has a byte that is no opcode long before this. */
const FIRST_LOOK = 2 ** 16;

/** It goes by the layout of the opcodes alone, so it errs towards yes. */
export async function mayImport(source: ByteRange): Promise<boolean> {
  for (let size = FIRST_LOOK; ; size *= 16) {
    const answer = reachesImport(await source.read(0, size), source.size);
    if (answer !== undefined || size >= source.size) return answer ?? false;
  }
}

/** `undefined` if more of the `size` bytes are needed to tell. */
function reachesImport(bytes: Uint8Array, size: number): boolean | undefined {
  if (FAILING_AT_ONCE.includes(bytes[0])) return false;
  for (let at = 0; at < bytes.length; ) {
    const op = bytes[at++];
    const layout = layoutOf(op);
    if (!layout || IMPORTING.includes(op)) return layout !== undefined;
    if (layout.kind === 'lines') at = bytes.indexOf(0x0a, at) + 1 || Infinity;
    else at += layout.size + (layout.kind === 'counted' ? readUnsigned(bytes, at, layout.size) : 0);
    if (layout.kind === 'counted' && at > size) return false;
  }
  return undefined;
}
