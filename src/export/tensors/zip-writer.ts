// Writes a zip of uncompressed members in one pass. Every size is in the zip64 form, so none is too large.
import { concatBytes } from '../../wire/bytes.js';
import { crc32 } from '../../wire/checksums.js';
import { encodeUtf8 } from '../../wire/text.js';

export interface ZipMember {
  readonly name: string;
  readonly size: number;
  /** The member's bytes, which are taken only when it is written. */
  readonly pieces: Iterable<Uint8Array>;
}

const ZIP64_VERSION = 45;
/** The checksum comes after the data, and the name is UTF-8. */
const FLAGS = 0x0008 | 0x0800;
const STORED = 0;
/** 1 January 1980, so that the same value always gives the same file. */
const DOS_DATE = 0x21;
/** Stands in a 32-bit field whose value is in the zip64 record. */
const SEE_ZIP64 = 0xffffffff;

const uint16 = (value: number): Uint8Array => uint64(value).subarray(0, 2);
const uint32 = (value: number): Uint8Array => uint64(value).subarray(0, 4);
const signature = (kind: number, part: number): Uint8Array => Uint8Array.of(0x50, 0x4b, kind, part);

function uint64(value: number): Uint8Array {
  const bytes = new Uint8Array(8);
  for (let i = 0, rest = value; rest > 0; i++, rest = Math.floor(rest / 256)) bytes[i] = rest % 256;
  return bytes;
}

export function* zipOf(members: Iterable<ZipMember>): Generator<Uint8Array, void> {
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const { name, size, pieces } of members) {
    const nameBytes = encodeUtf8(name);
    const localExtra = zip64Record(size, size);
    const header = concatBytes([signature(3, 4), sharedFields(0, nameBytes, localExtra), nameBytes, localExtra]);
    yield header;
    let checksum = 0;
    for (const piece of pieces) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
    const descriptor = concatBytes([signature(7, 8), uint32(checksum), uint64(size), uint64(size)]);
    yield descriptor;
    directory.push(directoryEntry(nameBytes, checksum, zip64Record(size, size, offset)));
    offset += header.length + size + descriptor.length;
  }
  const listing = concatBytes(directory);
  yield listing;
  yield endRecords(directory.length, offset, listing.length);
}

function zip64Record(...values: number[]): Uint8Array {
  return concatBytes([uint16(1), uint16(values.length * 8), ...values.map(uint64)]);
}

/** What a member's own header and its entry in the directory have in common. */
function sharedFields(checksum: number, name: Uint8Array, extra: Uint8Array): Uint8Array {
  return concatBytes([
    ...[ZIP64_VERSION, FLAGS, STORED, 0, DOS_DATE].map(uint16),
    ...[checksum, SEE_ZIP64, SEE_ZIP64].map(uint32),
    ...[name.length, extra.length].map(uint16),
  ]);
}

function directoryEntry(name: Uint8Array, checksum: number, extra: Uint8Array): Uint8Array {
  const noCommentOrAttributes = new Uint8Array(10);
  const fields = sharedFields(checksum, name, extra);
  return concatBytes([
    signature(1, 2),
    uint16(ZIP64_VERSION),
    fields,
    noCommentOrAttributes,
    uint32(SEE_ZIP64),
    name,
    extra,
  ]);
}

function endRecords(count: number, start: number, size: number): Uint8Array {
  const body = concatBytes([
    ...[ZIP64_VERSION, ZIP64_VERSION].map(uint16),
    ...[0, count, count, size, start].map(uint64),
  ]);
  const zip64End = [signature(6, 6), uint64(body.length), body];
  const locator = [signature(6, 7), uint32(0), uint64(start + size), uint32(1)];
  const counts = [0, 0, count, count].map((value) => uint16(Math.min(value, 0xffff)));
  const place = [size, start].map((value) => uint32(Math.min(value, SEE_ZIP64)));
  return concatBytes([...zip64End, ...locator, signature(5, 6), ...counts, ...place, uint16(0)]);
}
