import { availableHeap } from '../limits/budget.js';
import type { Limits } from '../limits/limits.js';
import { checkLoadOptions } from '../read/options.js';
import { LimitError } from '../wire/errors.js';
import { Survey } from './json-survey.js';
import { JSONWriter } from './json-writer.js';

/** How to convert to text. */
export interface TextOptions {
  /** `maxExpansion` bounds the output for each byte of data, above a floor of 64 MiB. 256 by default. */
  limits?: Pick<Limits, 'maxExpansion'>;
}

/** How to convert to JSON. */
export interface JSONOptions extends TextOptions {
  /** Spaces for each level, up to 10. With 0, the default, the text is one line. */
  indent?: number;
}

/** V8's strings end just short of this. */
const LONGEST_TEXT = 2 ** 29 - 32;

/**
 * The JSON text of a value, as `picklekit convert` writes it. What JSON has no form for becomes a marker such as
 * `{"$bytes": "AAE="}`, and a frame becomes a list of row objects.
 */
export function toJSON(value: unknown, options: JSONOptions = {}): string {
  const { indent = 0 } = options;
  if (!Number.isInteger(indent) || indent < 0 || indent > 10) throw new TypeError('indent is an integer from 0 to 10');
  return joinChunks(new JSONWriter(surveyOf(value, options).cyclic, indent).chunks(value));
}

export function surveyOf(value: unknown, { limits }: TextOptions): Survey {
  checkLoadOptions({ limits });
  const survey = new Survey(limits?.maxExpansion);
  survey.add(value);
  return survey;
}

/** The chunks as one string, or a `LimitError` where the engine could not hold that. */
export function joinChunks(chunks: Iterable<string>): string {
  // The parts and the whole are there at once, at up to two bytes a character.
  const longest = Math.floor(Math.min(LONGEST_TEXT, availableHeap() / 4));
  const parts: string[] = [];
  let length = 0;
  for (const chunk of chunks) {
    length += chunk.length;
    if (length > longest) {
      throw new LimitError('engine', `the text is longer than ${longest} characters; picklekit convert can stream it`);
    }
    // Reading a character makes V8 flatten the chunk, which until then is a tree many times its size.
    chunk.charCodeAt(0);
    parts.push(chunk);
  }
  return parts.join('');
}
