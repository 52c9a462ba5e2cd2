import { checkLimits, type Limits } from '../limits/limits.js';
import { checkOptionNames } from '../wire/option-names.js';
import { ENCODERS, type ExportFormat } from './encoders.js';

/** How to export. A format passes over the options of the others. */
export interface ExportOptions {
  /** Writes only the data, as `toPlain` gives it: an object's attributes, an enum's value. `false` by default. */
  plain?: boolean;
  /** For JSON: spaces for each level, up to 10. With 0, the default, the text is one line. */
  indent?: number;
  /** For CSV: whether text that a spreadsheet would run gets an apostrophe before it. `true` by default. */
  formulaGuard?: boolean;
  /** For a pickle: 0 to 5. 5 by default. */
  protocol?: number;
  /** `maxExpansion` bounds the output for each byte of data, since shared values are all written out. 256 by default. */
  limits?: Pick<Limits, 'maxExpansion'>;
  /** Told of each thing that the format leaves out or changes. By default that goes to `console.warn`. */
  onNotice?(message: string): void;
  /** Told how much of the output is done, from 0 to 1, where that is known. */
  onProgress?(share: number): void;
  /** Makes the stream fail with the signal's reason. */
  signal?: AbortSignal;
}

/**
 * The value as a file of another format. The bytes are made as the stream is read and may be views of the value's
 * arrays, so leave the value unchanged until the end. If the format can't hold the value, the stream fails with a
 * `PickleError`.
 *
 * @example
 * await pipeline(exportAs(await loadFile('frame.pkl'), 'parquet'), createWriteStream('frame.parquet'));
 * const blob = await new Response(exportAs(stateDict, 'safetensors')).blob();
 * @throws `TypeError` for a format that there is not.
 */
export function exportAs(
  value: unknown,
  format: ExportFormat,
  options: ExportOptions = {},
): ReadableStream<Uint8Array> {
  if (!Object.hasOwn(ENCODERS, format)) {
    throw new TypeError(`the format is one of '${Object.keys(ENCODERS).join("', '")}', not ${JSON.stringify(format)}`);
  }
  checkOptionNames(options, 'exportAs');
  checkLimits(options.limits);
  const chunks = chunksOf(value, format, options);
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value: chunk } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(chunk);
      },
      cancel: async () => void (await chunks.return()),
    },
    { highWaterMark: 0 },
  );
}

async function* chunksOf(
  value: unknown,
  format: ExportFormat,
  options: ExportOptions,
): AsyncGenerator<Uint8Array, void> {
  const { signal, onNotice = (message: string) => console.warn(`picklekit: ${message}`) } = options;
  async function* values(): AsyncGenerator<unknown> {
    yield options.plain
      ? (await import('./plain-input.js')).plainInput(value, { limits: options.limits, format })
      : value;
  }
  signal?.throwIfAborted();
  const encode = await ENCODERS[format].load();
  for await (const chunk of encode(values(), { ...options, onNotice })) {
    signal?.throwIfAborted();
    if (chunk.length > 0) yield chunk;
  }
}
