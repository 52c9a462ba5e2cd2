const SAMPLE = 16;
const SAMPLES = 4;

/** Memo keys for strings that V8 would hash by their length alone, which makes a table of many of them quadratic. */
export class LongStrings {
  readonly #bySample = new Map<string, { text: string }[]>();

  /** One object for each distinct text. */
  keyOf(text: string): object {
    let sample = String(text.length);
    for (let i = 0; i <= SAMPLES; i++) {
      const start = Math.floor(((text.length - SAMPLE) * i) / SAMPLES);
      sample += text.slice(start, start + SAMPLE);
    }
    const keys = this.#bySample.get(sample) ?? [];
    this.#bySample.set(sample, keys);
    const known = keys.find((key) => key.text === text);
    return known ?? keys[keys.push({ text }) - 1];
  }
}
