import { dataViewOf } from '../wire/bytes.js';
import { Op } from '../wire/opcodes.js';
import { FRAME_SIZE } from '../write/output.js';

const FRAME_HEADER = 9;
/** A shorter frame is not worth its header. */
const SHORTEST_FRAME = 4;

/**
 * Collects opcodes into frames. The writer ends a frame before it would pass `FRAME_SIZE`; this ends one after, as
 * Python does, so that it never needs more headers than `pickletools.optimize`.
 */
export class Framer {
  #bytes: Uint8Array;
  #size = 0;
  /** Where the open frame's header goes, or -1. */
  #frame = -1;
  isFramed = false;

  constructor(expectedSize: number) {
    this.#bytes = new Uint8Array(expectedSize + FRAME_HEADER);
  }

  get written(): Uint8Array {
    return this.#bytes.subarray(0, this.#size);
  }

  opcode(...bytes: number[]): void {
    this.#startOpcode(bytes.length);
    for (const byte of bytes) this.#bytes[this.#size++] = byte;
  }

  /** One whole opcode from other bytes. */
  copy(source: Uint8Array, start: number, end: number): void {
    if (end - start > FRAME_SIZE) {
      this.unframed(source.subarray(start, end));
      return;
    }
    this.#startOpcode(end - start);
    for (let at = start; at < end; at++) this.#bytes[this.#size++] = source[at];
  }

  unframed(bytes: Uint8Array): void {
    this.endFrame();
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.#size);
    this.#size += bytes.length;
  }

  endFrame(): void {
    const frame = this.#frame;
    if (frame < 0) return;
    const length = this.#size - frame - FRAME_HEADER;
    if (length < SHORTEST_FRAME) {
      this.#bytes.copyWithin(frame, frame + FRAME_HEADER, this.#size);
      this.#size -= FRAME_HEADER;
    } else {
      this.#bytes[frame] = Op.FRAME;
      dataViewOf(this.#bytes).setBigUint64(frame + 1, BigInt(length), true);
    }
    this.#frame = -1;
  }

  #startOpcode(size: number): void {
    if (this.#size - this.#frame - FRAME_HEADER >= FRAME_SIZE) this.endFrame();
    this.#reserve(FRAME_HEADER + size);
    if (!this.isFramed || this.#frame >= 0) return;
    this.#frame = this.#size;
    this.#size += FRAME_HEADER;
  }

  #reserve(size: number): void {
    const needed = this.#size + size;
    if (needed <= this.#bytes.length) return;
    const grown = new Uint8Array(needed + (needed >>> 2));
    grown.set(this.written);
    this.#bytes = grown;
  }
}
