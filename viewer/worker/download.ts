// The selected value as a file to save, in any format of `convert` that fits it.
import { ENCODERS, type ExportFormat } from '../../src/export/encoders.js';
import { exportAs } from '../../src/export/export-as.js';
import { contentsOf } from '../../src/inspect/children.js';
import { pathOf } from '../../src/inspect/path.js';
import { select } from '../../src/inspect/select.js';
import { bytesOf } from '../../src/inspect/shape-of.js';
import { escapeText } from '../../src/inspect/text.js';
import type { Download, Offer } from '../protocol.js';
import { ancestryOf, type Place } from './graph.js';
import { type Loaded, loadExactly } from './load.js';
import { imageIn, type NumericArray, paint } from './pictures.js';
import { pngOf } from './png.js';
import type { Subject } from './subject.js';

/** What is to be saved. */
export interface Selection {
  loaded: Loaded;
  place: Place;
  /** The value's key, for the name of the download. */
  label: string;
  subject: Subject;
}

interface Choice extends Offer {
  format: ExportFormat | 'png';
  isPlain?: boolean;
  /** Whether values of this shape can be written so. One may still hold something that can't. */
  fits(selection: Selection): unknown;
}

const CHOICES: Choice[] = [
  { name: 'PNG', note: 'this image, at its full size', format: 'png', fits: ({ subject }) => subject.image },
  { name: 'Raw', note: 'the bytes or text as they are', format: 'raw', fits: isRaw },
  { name: 'JSON', note: 'with Python’s types marked', format: 'json', fits: () => true },
  { name: 'Plain JSON', note: 'only the data', format: 'json', isPlain: true, fits: () => true },
  { name: 'JSON Lines', note: 'a line for each row', format: 'jsonl', fits: hasRows },
  { name: 'CSV', note: 'for a spreadsheet', format: 'csv', fits: isTable },
  { name: 'Parquet', note: 'a table with its types', format: 'parquet', fits: isTable },
  { name: 'Arrow', note: 'a table with its types', format: 'arrow', fits: isTable },
  { name: 'npy', note: 'one numpy array', format: 'npy', fits: isArray },
  { name: 'npz', note: 'numpy arrays by name', format: 'npz', fits: hasArrays },
  { name: 'safetensors', note: 'tensors by name', format: 'safetensors', fits: hasArrays },
  { name: 'Pickle', note: 'only this value', format: 'pkl', fits: isPickled },
];

function hasRows({ place }: Selection): boolean {
  const { shape } = contentsOf(place.value);
  if (shape.kind === 'array') return [1, 2].includes(shape.view.shape.length);
  return ['table', 'column', 'list', 'set'].includes(shape.kind);
}

function isTable(selection: Selection): boolean {
  return hasRows(selection) || ['dict', 'sparse'].includes(contentsOf(selection.place.value).shape.kind);
}

function isArray({ place }: Selection): boolean {
  return contentsOf(place.value).shape.kind === 'array';
}

function hasArrays(selection: Selection): boolean {
  return isArray(selection) || selection.subject.holdsArrays === true;
}

function isRaw({ place: { value } }: Selection): boolean {
  const { shape } = contentsOf(value);
  if (shape.kind === 'array') return shape.view.array.dtype === 'uint8' && shape.view.shape.length === 1;
  return typeof value === 'string' || bytesOf(value) !== undefined;
}

/** What is inside a frame is not pickled as a value of its own. */
function isPickled({ place: { parent } }: Selection): boolean {
  return !parent || ancestryOf(parent).every(({ value }) => contentsOf(value).shape.kind !== 'table');
}

export function offersFor(selection: Selection): Offer[] {
  return CHOICES.filter(({ fits }) => fits(selection)).map(({ name, note }) => ({ name, note }));
}

/** `slice` says which image of several to save. */
export async function download(selection: Selection, name: string, slice?: number): Promise<Download> {
  const { format, isPlain } = CHOICES.find((choice) => choice.name === name) as Choice;
  if (format === 'png') {
    const pixels = paint(imageIn(selection.subject.image as NumericArray, slice), Infinity);
    return { file: fileOf(selection, [await pngOf(pixels)], 'png', 'image/png'), notices: [] };
  }
  const { loaded, place } = selection;
  // Reading for display drops distinctions that a pickle has to keep.
  const value = format === 'pkl' ? select(await loadExactly(loaded), pathOf(place)) : place.value;
  const notices: string[] = [];
  const onNotice = (message: string): unknown => notices.push(escapeText(message));
  const chunks: Uint8Array[] = [];
  const reader = exportAs(value, format, { plain: isPlain, indent: 2, onNotice }).getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value);
  const { extensions, mediaType } = ENCODERS[format];
  return { file: fileOf(selection, chunks, extensions[0], mediaType), notices };
}

/** The name is made of the words in the open file's name and in the value's key. */
function fileOf({ loaded, label }: Selection, chunks: Uint8Array[], extension: string, type: string): File {
  const stem = loaded.file.name.replace(/(?<=.)\..*/s, '');
  const words = [stem, label].flatMap((text) => text.slice(0, 60).match(/[\p{L}\p{N}_]+/gu) ?? []);
  return new File(chunks as BlobPart[], `${words.join('-') || 'value'}.${extension}`, { type });
}
