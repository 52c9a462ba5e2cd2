// flechette trusts the sizes in a stream, so a few bytes could have it allocate gigabytes or loop for ever.
// This file walks the stream's metadata first, and charges the budget for all that flechette will make of it.
import { Type } from '@uwdata/flechette';
import type { ReadContext } from '../../registry/definition.js';
import { integerIn } from '../../types/arguments.js';
import { MAX_COLUMN_DEPTH } from '../pandas/columns/column.js';

/** What each message of a stream starts with. The size of its metadata follows. */
export const MESSAGE_MARK = [0xff, 0xff, 0xff, 0xff];

/** The positions of fields in the tables of Arrow's Message.fbs and Schema.fbs. */
const MESSAGE = { headerType: 1, header: 2, bodyLength: 3, metadata: 4 };
const SCHEMA = { fields: 1, metadata: 2 };
const FIELD = { name: 0, typeId: 2, type: 3, children: 5, metadata: 6 };
const TYPE = { bitWidth: 0, zone: 1, memberIds: 1, scale: 1 };
const RECORD_BATCH = { nodes: 1, buffers: 2, viewBufferCounts: 4 };
const DICTIONARY_BATCH = { data: 1, isDelta: 2 };
const HEADER_TYPES = { schema: 1, dictionaryBatch: 2, recordBatch: 3 };
const BYTES_PER_OBJECT = 200;

/** A table in FlatBuffers, the format of the metadata. Reading outside the message is a `RangeError`. */
class FlatTable {
  readonly view: DataView;
  readonly context: ReadContext;
  readonly #start: number;

  constructor(view: DataView, pointer: number, context: ReadContext) {
    context.chargeBoth(BYTES_PER_OBJECT);
    this.view = view;
    this.context = context;
    this.#start = pointer + view.getInt32(pointer, true);
  }

  /** Where a field is, or 0 if it is absent. */
  find(field: number): number {
    const directory = this.#start - this.view.getInt32(this.#start, true);
    const entry = 4 + 2 * field;
    const offset = entry < this.view.getInt16(directory, true) ? this.view.getInt16(directory + entry, true) : 0;
    return offset && integerIn('a position', this.#start + offset, 1, this.view.byteLength);
  }

  byte(field: number): number {
    const at = this.find(field);
    return at && this.view.getUint8(at);
  }

  int32(field: number): number {
    const at = this.find(field);
    return at && this.view.getInt32(at, true);
  }

  table(field: number): FlatTable {
    if (!this.find(field)) throw new RangeError('a table is missing');
    return new FlatTable(this.view, this.find(field), this.context);
  }

  /** Where each item of a vector is. */
  items(field: number, itemSize: number): number[] {
    const [first, count] = this.#vector(field, itemSize, BYTES_PER_OBJECT);
    return Array.from({ length: count }, (_, i) => first + i * itemSize);
  }

  tables(field: number): FlatTable[] {
    return this.items(field, 4).map((pointer) => new FlatTable(this.view, pointer, this.context));
  }

  chargeText(field: number): void {
    this.#vector(field, 1, 2);
  }

  chargeMetadata(field: number): void {
    for (const keyAndValue of this.tables(field)) for (const part of [0, 1]) keyAndValue.chargeText(part);
  }

  #vector(field: number, itemSize: number, costOfItem: number): [first: number, count: number] {
    const pointer = this.find(field);
    if (!pointer) return [0, 0];
    const first = pointer + this.view.getInt32(pointer, true) + 4;
    const count = this.view.getUint32(first - 4, true);
    if (first + count * itemSize > this.view.byteLength) throw new RangeError('a list runs past its message');
    this.context.chargeBoth(count * costOfItem);
    return [first, count];
  }
}

/** A copy of the stream that flechette can safely be given. In it, the buffers are aligned, and no other data is near. */
export function checkedCopyOf(stream: Uint8Array, context: ReadContext): Uint8Array {
  context.chargeWork(stream.length);
  const copy = new Uint8Array(stream);
  try {
    for (const node of checkMessages(new DataView(copy.buffer), context)) hideLength(node);
    // In a damaged stream, the bytes that were changed may be part of something else too.
    if (checkMessages(new DataView(copy.buffer), context).some((node) => node.getBigInt64(0) !== 0n))
      throw new RangeError('its tables overlap');
  } catch (cause) {
    throw cause instanceof RangeError ? new RangeError(`its Arrow stream is damaged: ${cause.message}`) : cause;
  }
  return copy;
}

/** flechette decodes a whole dictionary at once, unchecked. So it gets a length of 0, and the real one as the null count. */
function hideLength(node: DataView): void {
  node.setBigInt64(8, node.getBigInt64(0));
  node.setBigInt64(0, 0n);
}

/** Returns the node of each dictionary, which is its length and its null count. */
function checkMessages(stream: DataView, context: ReadContext): DataView[] {
  const dictionaryNodes: DataView[] = [];
  let fieldCount = 0;
  for (let at = 0; ; ) {
    if (at + 8 > stream.byteLength || stream.getInt32(at) !== -1) throw new RangeError(`no message is at byte ${at}`);
    const size = stream.getUint32(at + 4, true);
    if (size === 0) return dictionaryNodes;
    const message = new FlatTable(new DataView(stream.buffer, at + 8, size), 0, context);
    const [header, type] = [message.table(MESSAGE.header), message.byte(MESSAGE.headerType)];
    if ((at === 0) !== (type === HEADER_TYPES.schema)) throw new RangeError('the schema is not its first message');
    message.chargeMetadata(MESSAGE.metadata);
    context.chargeBoth(fieldCount * BYTES_PER_OBJECT);
    if (type === HEADER_TYPES.schema) {
      header.chargeMetadata(SCHEMA.metadata);
      fieldCount = checkFields(header.tables(SCHEMA.fields), 1);
    } else if (type === HEADER_TYPES.dictionaryBatch) dictionaryNodes.push(checkDictionary(header));
    else checkRecordBatch(header);
    const bodyLengthAt = message.find(MESSAGE.bodyLength);
    at += 8 + size + (bodyLengthAt && Number(message.view.getBigUint64(bodyLengthAt, true)));
  }
}

/** Returns how many fields there are, at all depths. */
function checkFields(fields: readonly FlatTable[], depth: number): number {
  let count = fields.length;
  for (const field of fields) {
    if (depth > 4 * MAX_COLUMN_DEPTH) throw new RangeError('its types are nested too deep');
    field.chargeText(FIELD.name);
    field.chargeMetadata(FIELD.metadata);
    checkType(field.byte(FIELD.typeId), field.table(FIELD.type));
    count += checkFields(field.tables(FIELD.children), depth + 1);
  }
  return count;
}

function checkType(typeId: number, type: FlatTable): void {
  if (typeId === Type.Timestamp) type.chargeText(TYPE.zone);
  if (typeId === Type.Union) type.items(TYPE.memberIds, 4);
  if (typeId === Type.Decimal) integerIn('the scale', type.int32(TYPE.scale), 0, 1000);
  if (typeId === Type.Int && type.int32(TYPE.bitWidth) === 128)
    throw new TypeError('it has 128-bit integers; cast them to Int64 or Decimal in polars');
}

/** Returns where the node of each array is. */
function checkRecordBatch(batch: FlatTable): number[] {
  const bufferCount = batch.items(RECORD_BATCH.buffers, 16).length;
  for (const at of batch.items(RECORD_BATCH.viewBufferCounts, 8))
    if (batch.view.getBigUint64(at, true) > bufferCount) throw new RangeError('an array has too many buffers');
  return batch.items(RECORD_BATCH.nodes, 16);
}

function checkDictionary(dictionary: FlatTable): DataView {
  if (dictionary.byte(DICTIONARY_BATCH.isDelta)) throw new RangeError('a dictionary comes in parts');
  const batch = dictionary.table(DICTIONARY_BATCH.data);
  const [node] = checkRecordBatch(batch);
  if (node === undefined) throw new RangeError('a dictionary has no values');
  return new DataView(batch.view.buffer, batch.view.byteOffset + node, 16);
}
