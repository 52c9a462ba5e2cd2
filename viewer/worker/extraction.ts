import type { ExtractedPickles } from '../../src/files/extract.js';
import { extractPickles } from '../../src/files/load-any.js';

/** The pickles inside a file, as the scanner and the listing take them. */
export interface Extraction {
  members: ExtractedPickles;
  /** Why the wrapper or container could not be read to its end. The members are then what was recovered. */
  error?: unknown;
}

export function extract(file: Blob): Promise<Extraction> {
  return extractPickles(file).then(
    (members) => ({ members }),
    (error) => ({ members: error.pickles ?? [], error }),
  );
}
