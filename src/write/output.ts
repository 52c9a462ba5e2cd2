import { allocateResult, dataViewOf } from '../wire/bytes.js';
import { Op } from '../wire/opcodes.js';
import { unitAt } from '../wire/text.js';
import type { Sink } from './options.js';

/** Frames are about this long, and a payload this long stands outside them. */
export const FRAME_SIZE = 65536;
const FRAME_HEADER = 9;
/** A shorter frame is not worth its header. */
const SHORTEST_FRAME = 4;
/** A larger buffer is kept between pickles only until the garbage collector wants it. */
const KEPT_CAPACITY = 4 * FRAME_SIZE;
const LARGEST_BUFFER = 2 ** 26;

/** Collects bytes into frames. It is reused from one pickle to the next, so what it hands out is always a copy. */
export class Output {
  readonly #small = new Uint8Array(KEPT_CAPACITY);
  readonly #smallView = dataViewOf(this.#small);
  #large: WeakRef<Uint8Array<ArrayBuffer>> | undefined;

  bytes = this.#small;
  view = this.#smallView;
  pos = 0;
  /** Up to here, bytes may be written without `reserve`. */
  limit = 0;
  /** What the sink threw, which is the caller's own error and not one of pickling. */
  sinkError: unknown;

  #sink: Sink | undefined;
  #isFramed = false;
  #frameStart = 0;
  /** What comes before the bytes from `#partStart` on: views of earlier buffers, and large payloads. Each is copied once. */
  #parts: Uint8Array[] = [];
  #partStart = 0;

  open(protocol: number, sink: Sink | undefined): void {
    this.#sink = sink;
    this.#isFramed = protocol >= 4;
    this.pos = this.#partStart = 0;
    if (protocol >= 2) {
      this.bytes[this.pos++] = Op.PROTO;
      this.bytes[this.pos++] = protocol;
    }
    this.#openFrame(0);
  }

  /** Makes room for whole opcodes, so a frame may end here. */
  reserve(size: number): void {
    if (this.pos + size > this.limit) this.#nextFrame(size);
  }

  op(op: Op): void {
    if (this.pos >= this.limit) this.#nextFrame(1);
    this.bytes[this.pos++] = op;
  }

  /** An opcode with an unsigned argument of 1, 2, 4 or 8 bytes. */
  opWith(op: Op, width: number, argument: number): void {
    this.reserve(1 + width);
    this.#header(op, width, argument);
  }

  /** An opcode, the payload's length in `width` bytes, and the payload. */
  counted(op: Op, width: number, payload: Uint8Array): void {
    if (payload.length < FRAME_SIZE) {
      this.reserve(1 + width + payload.length);
      this.#header(op, width, payload.length);
      this.bytes.set(payload, this.pos);
      this.pos += payload.length;
      return;
    }
    this.#closeFrame();
    this.#header(op, width, payload.length);
    this.#flush();
    if (this.#sink) this.#send(payload);
    else this.#parts.push(this.#takePart(), payload);
    this.#openFrame(0);
  }

  /** An opcode and a line of text, each character of which is a byte. */
  line(op: Op, text: string): void {
    this.reserve(text.length + 2);
    const { bytes } = this;
    let { pos } = this;
    bytes[pos++] = op;
    for (let i = 0, { length } = text; i < length; i++) bytes[pos++] = unitAt(text, i);
    bytes[pos++] = 0x0a;
    this.pos = pos;
  }

  /** Ends the pickle. Without a sink, returns it. */
  close(): Uint8Array<ArrayBuffer> | undefined {
    this.#closeFrame();
    if (this.#sink) return void this.#flush();
    const last = this.#takePart();
    let size = last.length;
    for (const part of this.#parts) size += part.length;
    const result = allocateResult(size);
    let offset = 0;
    for (const part of this.#parts) {
      result.set(part, offset);
      offset += part.length;
    }
    result.set(last, offset);
    return result;
  }

  /** Lets go of all that belongs to the last pickle. */
  release(): void {
    this.#sink = this.sinkError = undefined;
    if (this.#parts.length > 0) this.#parts = [];
    if (this.bytes === this.#small) return;
    this.#large = new WeakRef(this.bytes);
    this.bytes = this.#small;
    this.view = this.#smallView;
  }

  #header(op: Op, width: number, argument: number): void {
    const { bytes, view, pos } = this;
    bytes[pos] = op;
    if (width === 1) bytes[pos + 1] = argument;
    else if (width === 2) view.setUint16(pos + 1, argument, true);
    else view.setUint32(pos + 1, argument, true);
    if (width === 8) view.setUint32(pos + 5, argument / 2 ** 32, true);
    this.pos = pos + 1 + width;
  }

  #nextFrame(size: number): void {
    this.#closeFrame();
    this.#flush();
    this.#openFrame(size);
  }

  #openFrame(size: number): void {
    const room = Math.max(size, FRAME_SIZE);
    // The header of a large payload may follow the frame unreserved.
    const needed = room + 2 * FRAME_HEADER;
    if (this.pos + needed > this.bytes.length) this.#moveOn(needed);
    this.#frameStart = this.pos;
    if (this.#isFramed) this.pos += FRAME_HEADER;
    this.limit = this.pos + room;
  }

  #closeFrame(): void {
    if (!this.#isFramed) return;
    const end = this.pos;
    const start = this.#frameStart;
    const size = end - start - FRAME_HEADER;
    if (size < SHORTEST_FRAME) {
      this.bytes.copyWithin(start, start + FRAME_HEADER, end);
      this.pos = end - FRAME_HEADER;
    } else {
      this.pos = start;
      this.#header(Op.FRAME, 8, size);
      this.pos = end;
    }
  }

  /** Goes on in a larger buffer. What is written stays where it is. */
  #moveOn(needed: number): void {
    if (this.#sink) this.#flush();
    else this.#parts.push(this.#takePart());
    const kept = this.#large?.deref();
    this.#large = undefined;
    const roomy = Math.max(needed, Math.min(this.bytes.length * 4, LARGEST_BUFFER));
    this.bytes = kept && kept.length >= roomy ? kept : new Uint8Array(roomy);
    this.view = dataViewOf(this.bytes);
    this.pos = this.#partStart = 0;
  }

  #takePart(): Uint8Array {
    const part = this.bytes.subarray(this.#partStart, this.pos);
    this.#partStart = this.pos;
    return part;
  }

  #flush(): void {
    if (!this.#sink || this.pos === 0) return;
    const chunk = allocateResult(this.pos);
    chunk.set(this.bytes.subarray(0, this.pos));
    this.pos = 0;
    this.#send(chunk);
  }

  #send(chunk: Uint8Array): void {
    try {
      this.#sink?.write(chunk);
    } catch (thrown) {
      this.sinkError = thrown;
      throw thrown;
    }
  }
}
