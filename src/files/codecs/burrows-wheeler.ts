// Undoes the sorting that bzip2 is built on. That means following a chain of links through a table of megabytes, where
// each step waits for memory. So the chain is cut into stretches, several of which are followed at once.

/** How many stretches are followed at once. */
const LANES = 16;
/** A stretch starts at one of every so many links. */
const SPACING_BITS = 10;
const SPACING = 1 << SPACING_BITS;

export class SortedBlock {
  readonly bytes: Uint8Array;
  /** Each has a byte, and above it the index of the next link. */
  #links = new Int32Array(0);
  /** The bytes of the stretches, in a region for each lane. A lane mostly touches only its share of the region. */
  #lanes = new Uint8Array(0);

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  /** Puts the first `size` bytes in their first order, which starts at the link `origin`. */
  unsort(size: number, origin: number): Uint8Array {
    const bytes = this.bytes.subarray(0, size);
    if (this.#links.length < size) {
      const room = Math.min(2 * size, this.bytes.length);
      this.#links = new Int32Array(room);
      this.#lanes = new Uint8Array(room * LANES);
    }
    link(bytes, this.#links);
    const stretches = follow(this.#links.subarray(0, size), origin % SPACING, this.#lanes);
    // Content that repeats has a chain that comes back to its start early, and is then gone round again.
    for (let at = 0, stretch = stretches[origin >> SPACING_BITS]; at < size; stretch = stretches[stretch.next]) {
      const count = Math.min(stretch.end - stretch.start, size - at);
      bytes.set(this.#lanes.subarray(stretch.start, stretch.start + count), at);
      at += count;
    }
    return bytes;
  }
}

/** Where in the lanes a stretch's bytes lie, and which stretch goes on after it. */
interface Stretch {
  start: number;
  end: number;
  next: number;
}

function link(bytes: Uint8Array, links: Int32Array): void {
  const starts = startsOf(bytes);
  for (let i = 0; i < bytes.length; i++) links[starts[bytes[i]]++] = (i << 8) | bytes[i];
}

/** For each value of a byte, how many of the bytes are lower. */
function startsOf(bytes: Uint8Array): Int32Array {
  const counts = new Int32Array(256);
  for (let i = 0; i < bytes.length; i++) counts[bytes[i]]++;
  let sum = 0;
  return counts.map((count) => {
    sum += count;
    return sum - count;
  });
}

/** Follows the chain from each link whose index leaves the remainder `phase`, up to the next such link. */
function follow(links: Int32Array, phase: number, output: Uint8Array): Stretch[] {
  const count = Math.ceil((links.length - phase) / SPACING);
  const stretches = Array.from({ length: count }, () => ({ start: 0, end: 0, next: 0 }));
  let begun = 0;
  const lanes = stretches.slice(0, LANES).map((stretch, i) => {
    stretch.start = i * links.length;
    return { stretch, index: begun++ * SPACING + phase, end: stretch.start };
  });
  while (lanes.length > 0) {
    for (let i = 0; i < lanes.length; i++) {
      const lane = lanes[i];
      const entry = links[lane.index];
      output[lane.end++] = entry;
      lane.index = entry >> 8;
      if ((lane.index & (SPACING - 1)) !== phase) continue;
      lane.stretch.end = lane.end;
      lane.stretch.next = lane.index >> SPACING_BITS;
      if (begun === count) lanes.splice(i--, 1);
      else {
        lane.stretch = stretches[begun];
        lane.stretch.start = lane.end;
        lane.index = begun++ * SPACING + phase;
      }
    }
  }
  return stretches;
}
