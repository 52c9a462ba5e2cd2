// The output formats, which `convert`, `exportAs` and the viewer share. An encoder is imported only when it is used.
import type { Limits } from '../limits/limits.js';

/** The formats of `exportAs` and of `picklekit convert --to`. */
export type ExportFormat =
  'json' | 'jsonl' | 'csv' | 'parquet' | 'arrow' | 'safetensors' | 'npz' | 'npy' | 'raw' | 'pkl';

/** What an encoder may be told. Each takes notice of the options that are for its format. */
export interface EncodeOptions {
  readonly limits?: Limits;
  readonly indent?: number;
  readonly formulaGuard?: boolean;
  readonly protocol?: number;
  /** Whether later values may refer to the objects of earlier ones. */
  readonly sharedMemo?: boolean;
  /** Told how much of the output is done, from 0 to 1, where that is known. */
  onProgress?(share: number): void;
  /** Told of what the format leaves out or changes. */
  onNotice?(message: string): void;
}

/** Turns a file's values, of which there is usually one, into bytes. */
export type Encode = (values: AsyncIterable<unknown>, options: EncodeOptions) => AsyncIterable<Uint8Array>;

export interface Encoder {
  /** The endings of file names that ask for it, the usual one first. */
  readonly extensions: readonly string[];
  readonly mediaType: string;
  /** Whether the output is UTF-8 text, in which case no chunk ends inside a character. */
  readonly isText?: boolean;
  load(): Promise<Encode>;
}

const BINARY = 'application/octet-stream';

export const ENCODERS: Readonly<Record<ExportFormat, Encoder>> = {
  json: {
    extensions: ['json'],
    mediaType: 'application/json',
    isText: true,
    load: async () => (await import('./json.js')).encodeJSON,
  },
  jsonl: {
    extensions: ['jsonl', 'ndjson'],
    mediaType: 'application/jsonl',
    isText: true,
    load: async () => (await import('./json.js')).encodeJSONLines,
  },
  csv: {
    extensions: ['csv'],
    mediaType: 'text/csv',
    isText: true,
    load: async () => (await import('./csv.js')).encodeCSV,
  },
  parquet: {
    extensions: ['parquet'],
    mediaType: 'application/vnd.apache.parquet',
    load: async () => (await import('./parquet.js')).encodeParquet,
  },
  arrow: {
    extensions: ['arrow', 'feather'],
    mediaType: 'application/vnd.apache.arrow.file',
    load: async () => (await import('./arrow.js')).encodeArrow,
  },
  safetensors: {
    extensions: ['safetensors'],
    mediaType: BINARY,
    load: async () => (await import('./safetensors.js')).encodeSafetensors,
  },
  npz: { extensions: ['npz'], mediaType: BINARY, load: async () => (await import('./npz.js')).encodeNpz },
  npy: { extensions: ['npy'], mediaType: BINARY, load: async () => (await import('./npy.js')).encodeNpy },
  pkl: { extensions: ['pkl', 'pickle'], mediaType: BINARY, load: async () => (await import('./pkl.js')).encodePickles },
  raw: { extensions: ['raw'], mediaType: BINARY, load: async () => (await import('./raw.js')).encodeRaw },
};
