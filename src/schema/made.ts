// What each codec has made of each source, by which a walk keeps sharing and cycles.

import { isObject } from '../values/fields.js';
import { areEquivalent, type Codec } from './codec.js';

/** One source may be met under several codecs. */
interface Made {
  readonly codec: Codec;
  readonly target: unknown;
  readonly earlier: Made | undefined;
}

/** A constructor that returns another object puts its subclass's private fields on that object. */
class Adopter {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is the class's purpose
    return object;
  }
}

/** A note on an object that nothing else can see. It costs a fraction of an entry in a large `Map`. */
class Note extends Adopter {
  #table: unknown;
  #codec: Codec;
  #target: object;

  constructor(source: object, table: unknown, codec: Codec, target: object) {
    super(source);
    this.#table = table;
    this.#codec = codec;
    this.#target = target;
  }

  static isOn(source: object): boolean {
    return #table in source;
  }

  static find(source: object, table: unknown, codec: Codec): object | undefined {
    return #table in source && source.#table === table && areEquivalent(source.#codec, codec)
      ? source.#target
      : undefined;
  }
}

export class MadeTable {
  #entries: Map<unknown, Made | undefined> | undefined;

  find(source: unknown, codec: Codec): unknown {
    const noted = isObject(source) ? Note.find(source, this, codec) : undefined;
    if (noted) return noted;
    let made = this.#entries?.get(source);
    while (made && !areEquivalent(made.codec, codec)) made = made.earlier;
    return made?.target;
  }

  /** A note is for good and keeps its target alive, so it is only for a source that was just loaded, outside an attempt. */
  note(source: unknown, codec: Codec, target: unknown): void {
    if (Object.isExtensible(source) && !Note.isOn(source as object))
      new Note(source as object, this, codec, target as object);
    else this.add(source, codec, target);
  }

  add(source: unknown, codec: Codec, target: unknown): void {
    this.#entries ??= new Map();
    this.#entries.set(source, { codec, target, earlier: this.#entries.get(source) });
  }

  /** Undoes the last `add` of a source. */
  forget(source: unknown): void {
    this.#entries?.set(source, this.#entries.get(source)?.earlier);
  }
}
