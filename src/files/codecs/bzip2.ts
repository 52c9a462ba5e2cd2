import Bunzip from 'seek-bzip';
import { toHex } from '../../wire/bytes.js';
import { Cursor, type Decoder, damaged } from './codec.js';

/** All that seek-bzip needs of Node's `Buffer`. */
class HexBytes extends Uint8Array {
  override toString(): string {
    return toHex(this);
  }
}

/** Lends a browser a `Buffer` while `action` runs, during which no other code does. */
function withBuffer(action: () => void): void {
  const host = globalThis as { Buffer?: unknown };
  const isLent = host.Buffer === undefined;
  if (isLent) host.Buffer = HexBytes;
  try {
    action();
  } finally {
    if (isLent) delete host.Buffer;
  }
}

export const bunzip: Decoder = async (input, output) => {
  const cursor = new Cursor(await input.read(), 'bzip2');
  // With no `eof` to ask, the library reads exactly one stream, and can't take a cut one for whole.
  const reader = {
    readByte: () => cursor.byte(),
    read(target: Uint8Array, offset: number, length: number) {
      target.set(cursor.take(length), offset);
      return length;
    },
  };
  const batch = new Uint8Array(2 ** 16);
  let size = 0;
  const writeByte = (byte: number): void => {
    batch[size++] = byte;
    if (size < batch.length) return;
    output.write(batch);
    input.report(cursor.position);
    size = 0;
  };
  while (!cursor.isAtEnd) {
    try {
      withBuffer(() => Bunzip.decode(reader, { writeByte }));
    } catch (thrown) {
      throw thrown instanceof TypeError && 'errorCode' in thrown ? damaged('bzip2', thrown) : thrown;
    } finally {
      output.write(batch.subarray(0, size));
      size = 0;
    }
    await input.reach(cursor.position);
  }
};
