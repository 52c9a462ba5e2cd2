import { type ExtractedPickle, extractPickles } from 'picklekit/formats';
import { messageOf } from '../words.js';

interface Members {
  pickles: ExtractedPickle[];
  /** Why the wrapper or container could not be read to its end. The pickles are then what was recovered. */
  fault?: string;
}

// A worker opens one file in its life.
let members: Promise<Members> | undefined;

/** The pickles inside the file, unwrapped once for both the scanner and the listing. */
export function membersOf(file: Blob): Promise<Members> {
  members ??= extractPickles(file).then(
    (pickles) => ({ pickles }),
    (error) => ({ pickles: error.pickles ?? [], fault: messageOf(error) }),
  );
  return members;
}
