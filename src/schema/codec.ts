// What lies behind each schema: a codec, which converts values in both directions.

/** `read` goes from what `exact` reads to ordinary values, and `write` from those to what `dumps` writes. */
export type Side = 'read' | 'write';

/** One direction of a codec. */
export interface Converter {
  /** What it takes, in words for a message. */
  expected(): string;
  /** Whether the value is of the right kind. What is inside it is judged by `convert`. */
  fits(value: unknown): boolean;
  convert(value: unknown, walk: Walk): unknown;
}

/** What a converter may ask of the walk over a whole value. */
export interface Walk {
  /** Whether the value at hand is in a dict's key or a set's item, where Python needs it to be hashable. */
  readonly isInKey: boolean;
  /** Converts a value that lies at `step` inside the one at hand, or with no step in its place. */
  convert(codec: Codec, value: unknown, step?: string | number): unknown;
  /** The same for a key, whose result is complete when this returns. */
  convertKey(codec: Codec, key: unknown, position: number): unknown;
  /** The container for a source: the one that was made before, or else a new one that is made and then filled. */
  container<Source, Target>(codec: Codec, source: Source, builder: Builder<Source, Target>): Target;
  /** Converts a value, or returns the `Mismatch` and leaves no trace. */
  attempt(codec: Codec, value: unknown): unknown;
}

/** A container exists before its contents do, so that they can refer to it. */
export interface Builder<Source, Target> {
  make(source: Source, walk: Walk): Target;
  fill(source: Source, target: Target, walk: Walk): void;
}

export interface Codec {
  read: Converter;
  write: Converter;
  /** Two codecs do the same if their signatures are equal and their parts do the same. Without one, none does. */
  signature?: string;
  parts?: readonly Codec[];
  /** The values that stay as they are in a direction, which spares the commonest ones any call. */
  keeps?: Partial<Record<Side, Kept>>;
  /** The name that a value carries in `$class` when this is a branch of a union. */
  className?: string;
  /** For `py.lazy`: the codec that this stands for. */
  resolve?(): Codec;
}

export type Kept = 'string' | 'boolean' | 'number' | 'integer' | 'anything';

export function isKept(kept: Kept | undefined, value: unknown): boolean {
  switch (kept) {
    case 'string':
      return typeof value === 'string';
    case 'integer':
      return Number.isSafeInteger(value) && !Object.is(value, -0);
    case 'number':
      return typeof value === 'number';
    case 'boolean':
      return typeof value === 'boolean';
    default:
      return kept === 'anything';
  }
}

/** A codec with a converter for each side, made by the same function. */
export function twoWay(facts: Omit<Codec, Side>, converterFor: (side: Side, codec: Codec) => Converter): Codec {
  const codec = { ...facts } as Codec;
  codec.read = converterFor('read', codec);
  codec.write = converterFor('write', codec);
  return codec;
}

/** The converter of a container, which keeps sharing and cycles. */
export function containerConverter<Source, Target>(
  codec: Codec,
  expected: string,
  fits: (value: unknown) => boolean,
  builder: Builder<Source, Target>,
): Converter {
  return { expected: () => expected, fits, convert: (value, walk) => walk.container(codec, value as Source, builder) };
}

export function resolved(codec: Codec): Codec {
  return codec.resolve ? resolved(codec.resolve()) : codec;
}

/** Whether two codecs do the same, as two calls of `py.list(py.int)` do. `assumed` ends the search in a cycle. */
export function areEquivalent(first: Codec, second: Codec, assumed: [Codec, Codec][] = []): boolean {
  if (first === second) return true;
  const [a, b] = [resolved(first), resolved(second)];
  if (a === b || assumed.some((pair) => pair[0] === a && pair[1] === b)) return true;
  if (a.signature === undefined || a.signature !== b.signature) return false;
  const [ours, theirs] = [a.parts ?? [], b.parts ?? []];
  assumed.push([a, b]);
  return ours.length === theirs.length && ours.every((part, i) => areEquivalent(part, theirs[i], assumed));
}
