import { readSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { cutShort, type Medium } from '../files/byte-range.js';
import type { Job } from '../files/job.js';
import { Spool } from '../files/spool.js';

/** Node reads less than 2 GiB in one call. */
const LARGEST_READ = 2 ** 30;
const DRAIN_SIZE = 2 ** 20;

/** Closes a file that lazy tensors kept open, once the last of them is gone. */
const retained = /* @__PURE__ */ new FinalizationRegistry<FileHandle>((handle) => handle.close().catch(() => {}));

/** A file that is read through one descriptor, so that replacing it meanwhile changes nothing. */
export class OpenFile implements Medium {
  readonly size: number;
  /** Not so a pipe, a device, or a file that does not know its size, as in /proc. */
  readonly isSeekable: boolean;
  readonly #handle: FileHandle;
  #isRetained = false;

  private constructor(handle: FileHandle, size: number) {
    this.#handle = handle;
    this.size = size;
    this.isSeekable = size > 0;
  }

  static async open(path: string | URL): Promise<OpenFile> {
    const handle = await open(path);
    try {
      const stats = await handle.stat();
      if (stats.isDirectory()) throw Object.assign(new Error(`${path} is a folder`), { code: 'EISDIR', path });
      return new OpenFile(handle, stats.isFile() ? stats.size : 0);
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  async readInto(target: Uint8Array, position: number): Promise<void> {
    for (let at = 0; at < target.length; ) {
      const { bytesRead } = await this.#handle.read(target.subarray(at, at + LARGEST_READ), {
        position: position + at,
      });
      if (bytesRead === 0) throw cutShort('the file');
      at += bytesRead;
    }
  }

  /** The same bytes as a medium that tensors may stay in. */
  lazily(): Medium {
    return { size: this.size, readInto: (target, at) => this.readInto(target, at), retain: () => this.#retain() };
  }

  #retain(): (target: Uint8Array, position: number) => void {
    if (!this.#isRetained) retained.register(this, this.#handle);
    this.#isRetained = true;
    return (target, position) => {
      for (let at = 0; at < target.length; ) {
        const bytesRead = readSync(this.#handle.fd, target.subarray(at, at + LARGEST_READ), {
          position: position + at,
        });
        if (bytesRead === 0) throw cutShort('the file');
        at += bytesRead;
      }
    };
  }

  /** All that the file gives, read in order. */
  async drain(job: Job): Promise<Spool> {
    const spool: Spool = new Spool((added) => job.checkSize(spool.size + added, 'the input'));
    const piece = new Uint8Array(DRAIN_SIZE);
    for (;;) {
      job.options.signal?.throwIfAborted();
      const { bytesRead } = await this.#handle.read(piece, 0, piece.length, null);
      if (bytesRead === 0) return spool;
      spool.write(piece.subarray(0, bytesRead));
    }
  }

  async close(): Promise<void> {
    if (!this.#isRetained) await this.#handle.close();
  }
}
