// An entry's file: a header, which to an unpickler is a string that is pushed and popped, and then the stored bytes.
import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { damaged } from '../../store/backend.js';
import { Op } from '../../wire/opcodes.js';
import { decodeUtf8, encodeUtf8 } from '../../wire/text.js';
import { slices } from '../atomic.js';

interface Header {
  key: string;
  /** Milliseconds since 1970, or `Infinity`. */
  expires: number;
  /** The checksum of the stored bytes. */
  checksum: string;
}

/** PROTO, its argument, BINUNICODE and the length of the text. */
const OPENING_SIZE = 7;
const FORMAT = 'picklekit/1';
const FIELD_SIZE = 16;
const HEADER_TEXT = /^picklekit\/1 [0-9a-f]{16} (\d{16}) ([0-9a-f]{16}) /;
/** All that `touch` changes lies within this, and so within one sector of the disk. */
const TOUCHED_SIZE = OPENING_SIZE + FORMAT.length + 2 * (1 + FIELD_SIZE);
const LARGEST_READ = 2 ** 30;

export function sha256(bytes: Uint8Array): string {
  const hash = createHash('sha256');
  for (const slice of slices(bytes)) hash.update(slice);
  return hash.digest('hex');
}

export function checksumOf(bytes: Uint8Array): string {
  return sha256(bytes).slice(0, FIELD_SIZE);
}

export function encodeHeader({ key, expires, checksum }: Header): Buffer {
  const expiry = String(Number.isFinite(expires) ? expires : 0).padStart(FIELD_SIZE, '0');
  const fields = `${expiry} ${checksum} ${key}`;
  const text = encodeUtf8(`${FORMAT} ${checksumOf(encodeUtf8(fields))} ${fields}`);
  const opening = Buffer.of(Op.PROTO, 2, Op.BINUNICODE, 0, 0, 0, 0);
  opening.writeUInt32LE(text.length, 3);
  return Buffer.concat([opening, text, Buffer.of(Op.POP)]);
}

/** The header, or `undefined` for anything that `encodeHeader` did not make. */
function decodeHeader(bytes: Buffer): Header | undefined {
  let text: string;
  try {
    text = decodeUtf8(bytes, OPENING_SIZE, bytes.length - 1);
  } catch {
    return undefined;
  }
  const [start, expiry, checksum] = HEADER_TEXT.exec(text) ?? [];
  if (!start) return undefined;
  const header = { key: text.slice(start.length), expires: Number(expiry) || Number.POSITIVE_INFINITY, checksum };
  return encodeHeader(header).equals(bytes) ? header : undefined;
}

/** An entry's file that is open. It keeps its contents even if another process replaces the entry. */
export class EntryFile {
  readonly header: Header;
  readonly #file: FileHandle;
  readonly #start: number;
  readonly #end: number;

  /** Reads the file's header. Gives `undefined` if it is damaged. */
  static async read(file: FileHandle): Promise<EntryFile | undefined> {
    const { size } = await file.stat();
    if (size < OPENING_SIZE) return undefined;
    const length = OPENING_SIZE + (await readRange(file, 0, OPENING_SIZE)).readUInt32LE(3) + 1;
    if (length > size) return undefined;
    // A read that meets a `touch` may see some of each header, so a bad one is believed only when it is seen twice.
    for (let last: Buffer | undefined; ; ) {
      const bytes = await readRange(file, 0, length);
      const header = decodeHeader(bytes);
      if (header) return new EntryFile(file, header, length, size);
      if (last?.equals(bytes)) return undefined;
      last = bytes;
    }
  }

  private constructor(file: FileHandle, header: Header, start: number, end: number) {
    this.#file = file;
    this.header = header;
    this.#start = start;
    this.#end = end;
  }

  get isExpired(): boolean {
    return this.header.expires <= Date.now();
  }

  async bytes(): Promise<Uint8Array> {
    const bytes = await readRange(this.#file, this.#start, this.#end);
    if (checksumOf(bytes) !== this.header.checksum) throw damaged('the file is damaged: its checksum does not match');
    return bytes;
  }

  /** Rewrites the expiry in place, so that it costs the same for any value, and can't undo another process's `set`. */
  async setExpiry(expires: number): Promise<void> {
    await this.#file.write(encodeHeader({ ...this.header, expires }), 0, TOUCHED_SIZE, 0);
    await this.#file.sync();
  }
}

/** The bytes from `start` to `end`, or fewer if the file ends first. */
async function readRange(file: FileHandle, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(end - start);
  for (let done = 0; done < bytes.length; ) {
    const { bytesRead } = await file.read(bytes, done, Math.min(bytes.length - done, LARGEST_READ), start + done);
    if (bytesRead === 0) return bytes.subarray(0, done);
    done += bytesRead;
  }
  return bytes;
}
