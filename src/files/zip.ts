// The zip container, with zip64. Only the directory at its end and the members that are asked for are read.
import { dataViewOf } from '../wire/bytes.js';
import { crc32 } from '../wire/checksums.js';
import { quote, UnpicklingError } from '../wire/errors.js';
import { decodeLatin1, tryDecodeUtf8 } from '../wire/text.js';
import { type ByteRange, cutShort, PIECE_SIZE } from './byte-range.js';
import { Cursor, damaged } from './codecs/codec.js';
import { type Codec, decode } from './codecs/index.js';
import type { Content } from './parts.js';
import { faultIn } from './probe.js';

enum Signature {
  Member = 0x04034b50,
  Entry = 0x02014b50,
  End = 0x06054b50,
  End64 = 0x06064b50,
  Locator64 = 0x07064b50,
}
const END_SIZE = 22;
const END64_SIZE = 56;
const LOCATOR_SIZE = 20;
const MEMBER_HEADER_SIZE = 30;
const LONGEST_COMMENT = 0xffff;
/** In a 32-bit field: the number is in the zip64 extra field. */
const ELSEWHERE = 0xffffffff;
const STORED = 0;
const METHODS: Readonly<Record<number, Codec>> = { 8: 'deflate', 12: 'bzip2', 14: 'zipLzma', 93: 'zstd', 95: 'xz' };

/** What the directory says of a member. */
export interface ZipEntry {
  readonly name: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly storedSize: number;
  readonly offset: number;
}

function check(isSound: boolean, problem: string): void {
  if (!isSound) throw damaged('zip', problem);
}

async function cursorAt(archive: ByteRange, start: number, size: number, signature: Signature): Promise<Cursor> {
  const cursor = new Cursor(await archive.read(start, start + size), 'zip');
  check(cursor.bytes.length === size && cursor.unsigned(4) === signature, 'a record is not where it should be');
  return cursor;
}

async function findDirectory(archive: ByteRange): Promise<{ start: number; size: number }> {
  const tailStart = Math.max(0, archive.size - LOCATOR_SIZE - END_SIZE - LONGEST_COMMENT);
  const tail = dataViewOf(await archive.read(tailStart));
  let at = tail.byteLength - END_SIZE;
  while (at >= 0 && tail.getUint32(at, true) !== Signature.End) at--;
  if (at < 0) throw cutShort('the zip archive');
  let [size, start, end] = [tail.getUint32(at + 12, true), tail.getUint32(at + 16, true), tailStart + at];
  if (at >= LOCATOR_SIZE && tail.getUint32(at - LOCATOR_SIZE, true) === Signature.Locator64) {
    end = Number(tail.getBigUint64(at - LOCATOR_SIZE + 8, true));
    const record = await cursorAt(archive, end, END64_SIZE, Signature.End64);
    record.skip(36);
    [size, start] = [record.unsigned(8), record.unsigned(8)];
  }
  check(start + size === end, 'its directory is not where it should be');
  return { start, size };
}

function decodeName(name: Uint8Array): string {
  return tryDecodeUtf8(name) ?? decodeLatin1(name);
}

function readEntry(directory: Cursor): ZipEntry {
  const field = (size: number): number => directory.unsigned(size);
  check(field(4) === Signature.Entry, 'its directory is not valid');
  const [, flags, method, , crc, storedSize, size] = [4, 2, 2, 4, 4, 4, 4].map(field);
  const [nameSize, extraSize, commentSize, , offset] = [2, 2, 2, 8, 4].map(field);
  const name = directory.take(nameSize);
  const wide = findZip64Field(new Cursor(directory.take(extraSize), 'zip'));
  directory.skip(commentSize);
  const widen = (value: number): number => (value === ELSEWHERE && wide ? wide.unsigned(8) : value);
  return {
    name: decodeName(name),
    isEncrypted: Boolean(flags & 1),
    method,
    crc,
    size: widen(size),
    storedSize: widen(storedSize),
    offset: widen(offset),
  };
}

function findZip64Field(extra: Cursor): Cursor | undefined {
  while (extra.position + 4 <= extra.bytes.length) {
    const id = extra.unsigned(2);
    const field = extra.take(extra.unsigned(2));
    if (id === 1) return new Cursor(field, 'zip');
  }
  return undefined;
}

/** The archive's files, in its own order. */
export async function listZip(archive: ByteRange): Promise<ZipEntry[]> {
  const { start, size } = await findDirectory(archive);
  const directory = new Cursor(await archive.read(start, start + size), 'zip');
  const entries: ZipEntry[] = [];
  let claimed = 0;
  while (!directory.isAtEnd) {
    const entry = readEntry(directory);
    archive.job.budget.chargeMemory(200 + entry.name.length);
    claimed += MEMBER_HEADER_SIZE + entry.storedSize;
    if (!(entry.name.endsWith('/') && entry.size === 0)) entries.push(entry);
  }
  // Members that overlap would let a small archive be read over and over.
  check(claimed <= start, 'its members claim more bytes than it has');
  return entries;
}

/** A member's content, not yet checked against its checksum. */
async function unpackMember(archive: ByteRange, entry: ZipEntry): Promise<Content> {
  const { name, method, offset } = entry;
  if (entry.isEncrypted || (method !== STORED && !METHODS[method])) {
    const how = entry.isEncrypted ? 'encrypted' : `compressed by method ${method}`;
    throw new UnpicklingError('unsupported', `${quote(name)} in the zip archive is ${how}`, {
      advice: 'unpack it first',
    });
  }
  const header = await cursorAt(archive, offset, MEMBER_HEADER_SIZE, Signature.Member);
  header.skip(22);
  const nameEnd = offset + MEMBER_HEADER_SIZE + header.unsigned(2);
  const ownName = decodeName(await archive.read(offset + MEMBER_HEADER_SIZE, nameEnd));
  check(ownName === name, `${quote(name)} has another name in its own header`);
  const start = nameEnd + header.unsigned(2);
  check(start + entry.storedSize <= archive.size, `${quote(name)} reaches past its end`);
  const stored = archive.slice(start, start + entry.storedSize);
  const { source, fault } =
    method === STORED ? { source: stored, fault: undefined } : await decode(stored, METHODS[method]);
  const isWhole = source.size === entry.size;
  return {
    source,
    fault: fault ?? (isWhole ? undefined : damaged('zip', `${quote(name)} does not have its stated size`)),
  };
}

/** PyTorch can be told to leave the checksums out, and then writes zero. */
export function checkCrc({ name, crc }: ZipEntry, found: number): void {
  check(crc === found || crc === 0, `the checksum of ${quote(name)} does not match`);
}

/** A member's content, and what is wrong with it. */
export async function readMember(archive: ByteRange, entry: ZipEntry): Promise<Content> {
  const { source, fault } = await unpackMember(archive, entry);
  let crc = 0;
  for (let at = 0; at < source.size; at += PIECE_SIZE) crc = crc32(await source.read(at, at + PIECE_SIZE), crc);
  return { source, fault: fault ?? (await faultIn(async () => checkCrc(entry, crc))) };
}

/** A member's content, or an error if it is damaged. */
export async function openMember(archive: ByteRange, entry: ZipEntry): Promise<ByteRange> {
  return sound(await readMember(archive, entry));
}

/** Like `openMember`, but the checksum is left to the caller, so that a stored member is not read yet. */
export async function locateMember(archive: ByteRange, entry: ZipEntry): Promise<ByteRange> {
  return sound(await unpackMember(archive, entry));
}

function sound({ source, fault }: Content): ByteRange {
  if (fault) throw fault;
  return source;
}
