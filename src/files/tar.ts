// The tar container, which pandas' `to_pickle` writes for a name that ends in `.tar` or `.tar.gz`.
import { UnpicklingError } from '../wire/errors.js';
import { hasTarHeader } from '../wire/sniff.js';
import { decodeLatin1, tryDecodeUtf8 } from '../wire/text.js';
import { type ByteRange, cutShort } from './byte-range.js';
import { damaged } from './codecs/codec.js';

const BLOCK = 512;
/** More than a long name, or a member's extended attributes, ever take. */
const LONGEST_NOTE = 2 ** 16;
/** Links, devices, folders, pipes, and notes on other members. Python takes a type that it does not know for a file. */
const NO_CONTENT = /[1-6gxXLK]/;

/** A file in an archive. */
export interface TarMember {
  readonly name: string;
  readonly source: ByteRange;
}

function textOf(bytes: Uint8Array, start = 0, size = bytes.length): string {
  const field = bytes.subarray(start, start + size);
  const used = field.includes(0) ? field.subarray(0, field.indexOf(0)) : field;
  return tryDecodeUtf8(used) ?? decodeLatin1(used);
}

/** In octal digits, or after the byte 0x80 in binary. */
function numberOf(header: Uint8Array, start: number, size: number): number {
  if (header[start] === 0x80)
    return header.subarray(start + 1, start + size).reduce((sum, byte) => sum * 256 + byte, 0);
  const digits = textOf(header, start, size).trim();
  if (!/^[0-7]*$/.test(digits)) throw damaged('tar', 'a header is not valid');
  return Number.parseInt(`0${digits}`, 8);
}

function nameOf(header: Uint8Array): string {
  const folder = textOf(header, 257, 6) === 'ustar' ? textOf(header, 345, 155) : '';
  return `${folder && `${folder}/`}${textOf(header, 0, 100)}`;
}

/** What a pax header (`x`) or a GNU long name (`L`) says of the member that follows it. */
async function readNote(type: string, content: ByteRange): Promise<{ name?: string; size?: string }> {
  const text = textOf(await content.read(0, LONGEST_NOTE));
  if (type === 'L') return { name: text };
  if (/^\d+ GNU\.sparse/m.test(text)) throw sparse();
  return { name: /^\d+ path=(.*)$/m.exec(text)?.[1], size: /^\d+ size=(\d+)$/m.exec(text)?.[1] };
}

function sparse(): UnpicklingError {
  return new UnpicklingError('unsupported', 'the tar archive has a sparse file', { advice: 'unpack it first' });
}

/** The archive's regular files, in its own order. */
export async function* listTar(archive: ByteRange): AsyncGenerator<TarMember, void> {
  let note: { name?: string; size?: string } = {};
  for (let at = 0; ; ) {
    if (at + BLOCK > archive.size) throw cutShort('the tar archive');
    const header = await archive.read(at, at + BLOCK);
    if (header.every((byte) => byte === 0)) return;
    if (!hasTarHeader(header)) throw damaged('tar', "a header's checksum does not match");
    const type = textOf(header, 156, 1);
    if (type === 'S') throw sparse();
    // Python reads no content after the header of a link, a device or a folder, whatever size it states.
    const size = /[1-6]/.test(type) ? 0 : Number(note.size ?? numberOf(header, 124, 12));
    at += BLOCK;
    if (at + size > archive.size) throw cutShort('the tar archive');
    const source = archive.slice(at, at + size);
    at += Math.ceil(size / BLOCK) * BLOCK;
    const name = note.name ?? nameOf(header);
    // The oldest archives tell a folder by its name alone.
    if (!NO_CONTENT.test(type) && !(name.endsWith('/') && size === 0)) yield { name, source };
    note = /[xXL]/.test(type) ? await readNote(type, source) : {};
  }
}
