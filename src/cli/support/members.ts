import type { ExtractedPickle } from '../../files/extract.js';
import type { LoadOptions } from '../../read/options.js';
import { picklesIn } from './input.js';

/** The pickles that were taken out of a damaged wrapper or container before it failed. */
export function recoveredFrom(error: unknown): ExtractedPickle[] {
  return (Object(error) as { pickles?: ExtractedPickle[] }).pickles ?? [];
}

/** The pickles in a file, for a listing. At damage it yields what came before, and throws. */
export async function* membersToList(file: string, options: LoadOptions): AsyncGenerator<ExtractedPickle, void> {
  let members: ExtractedPickle[];
  try {
    members = await picklesIn(file, options);
  } catch (error) {
    yield* recoveredFrom(error);
    throw error;
  }
  if (members.length === 0) throw new Error(`${file} holds no pickle`);
  yield* members;
}
