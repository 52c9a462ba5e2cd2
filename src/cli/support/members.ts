import type { ExtractedPickle, ExtractedPickles } from '../../files/extract.js';
import type { LoadOptions } from '../../read/options.js';
import type { InputFlags } from './flags.js';
import { picklesIn } from './input.js';

/** The pickles that were taken out of a damaged wrapper or container before it failed. */
export function recoveredFrom(error: unknown): ExtractedPickles {
  return (Object(error) as { pickles?: ExtractedPickles }).pickles ?? [];
}

/** The pickles in a file, for a listing. At damage it yields what came before, and throws. */
export async function* membersToList(
  file: string,
  options: LoadOptions,
  flags?: InputFlags,
): AsyncGenerator<ExtractedPickle, void> {
  const isPickle = ({ incidental }: ExtractedPickle): boolean => !incidental;
  let members: ExtractedPickle[];
  try {
    members = (await picklesIn(file, options, flags)).filter(isPickle);
  } catch (error) {
    yield* recoveredFrom(error).filter(isPickle);
    throw error;
  }
  if (members.length === 0) throw new Error(`${file} holds no pickle`);
  yield* members;
}
