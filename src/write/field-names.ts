import { writeText } from './scalars.js';
import type { Writer } from './writer.js';

const LONGEST_NAME = 64;
/** The most bytes that a protocol takes for one code unit. */
const WIDEST_UNIT = 6;
/** How many names one pickle may use. It does not depend on earlier pickles, so neither does the output. */
const MOST_NAMES = 2048;

class Name {
  readonly text: string;
  /** The name that came after this one the last time. */
  next: Name = this;
  /** The pickle that used it last, and its memo index there, or -1. */
  generation = 0;
  index = 0;
  /** Its opcode and argument in one protocol, four bytes a word. */
  protocol = -1;
  size = 0;
  words: number[] = [];

  constructor(text: string) {
    this.text = text;
  }
}

/**
 * Writes the keys of plain objects. Programs use the same few in the same order, so each is looked for first where it
 * came the last time, and its bytes are kept from one pickle to the next.
 */
export class FieldNames {
  readonly #byText = new Map<string, Name>();
  #last = this.#add('');
  #generation = 1;
  #used = 0;

  /** Ends a pickle. */
  release(): void {
    this.#generation++;
    this.#used = 0;
    if (this.#byText.size <= MOST_NAMES) return;
    this.#byText.clear();
    this.#last = this.#add('');
  }

  /** Returns `false` if it leaves the key to be written as any other string. */
  write(writer: Writer, text: string): boolean {
    const name = this.#last.next;
    const isForeseen = name.text === text && name.generation === this.#generation && name.index >= 0;
    if (!isForeseen) return this.#writeUnforeseen(writer, text);
    this.#last = name;
    writer.memo.get(writer.out, name.index);
    return true;
  }

  #add(text: string): Name {
    const name = new Name(text);
    this.#byText.set(text, name);
    return name;
  }

  #writeUnforeseen(writer: Writer, text: string): boolean {
    const { out, memo } = writer;
    let name = this.#last.next.text === text ? this.#last.next : this.#byText.get(text);
    if (name?.generation !== this.#generation) {
      if (this.#used === MOST_NAMES || text.length > LONGEST_NAME) return false;
      this.#used++;
      name ??= this.#add(text);
      name.generation = this.#generation;
      spell(writer, name);
      name.index = writer.isFast ? -1 : memo.put(out);
    } else if (name.index < 0) spell(writer, name);
    else memo.get(out, name.index);
    this.#last.next = name;
    this.#last = name;
    return true;
  }
}

function spell({ out, protocol }: Writer, name: Name): void {
  out.reserve(8 + LONGEST_NAME * WIDEST_UNIT);
  const { view, pos } = out;
  if (name.protocol === protocol) {
    const { words } = name;
    for (let i = 0; i < words.length; i++) view.setInt32(pos + 4 * i, words[i], true);
    out.pos = pos + name.size;
    return;
  }
  writeText(out, protocol, name.text);
  name.protocol = protocol;
  name.size = out.pos - pos;
  name.words = [];
  for (let at = pos; at < out.pos; at += 4) name.words.push(view.getInt32(at, true));
}
