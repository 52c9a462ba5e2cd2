import { concatBytes } from '../wire/bytes.js';

const SMALL_PIECE = 2 ** 14;
const JOINED_SIZE = 2 ** 18;

/** Joins small pieces of output, since each write has its cost. Large ones pass through with no copy. */
export class PieceJoiner {
  #waiting: Uint8Array[] = [];
  #size = 0;

  /** The chunks that are ready, once these pieces are added. */
  *add(pieces: Iterable<Uint8Array>): Generator<Uint8Array, void> {
    for (const piece of pieces) {
      const isSmall = piece.length < SMALL_PIECE;
      if (isSmall) {
        this.#waiting.push(piece);
        this.#size += piece.length;
      }
      if (!isSmall || this.#size >= JOINED_SIZE) yield* this.flush();
      if (!isSmall) yield piece;
    }
  }

  *flush(): Generator<Uint8Array, void> {
    if (this.#size > 0) yield concatBytes(this.#waiting);
    this.#waiting = [];
    this.#size = 0;
  }
}

/** The chunks of an output whose size is known, with word of how much of it is done. */
export function* chunksOf(
  pieces: Iterable<Uint8Array>,
  size: number,
  onProgress?: (share: number) => void,
): Generator<Uint8Array, void> {
  const joiner = new PieceJoiner();
  let done = 0;
  for (const chunk of joiner.add(pieces)) {
    done += chunk.length;
    onProgress?.(Math.min(1, done / size));
    yield chunk;
  }
  onProgress?.(1);
  yield* joiner.flush();
}
