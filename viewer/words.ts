// Numbers and untrusted text, as the page and the workers both write them.

const NUMBERS = new Intl.NumberFormat('en');
const UNITS = ['kB', 'MB', 'GB', 'TB'];
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export function formatCount(count: number): string {
  return NUMBERS.format(count);
}

/** `counted(2, 'row')` is `'2 rows'`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return counted(bytes, 'byte');
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), UNITS.length);
  return `${(bytes / 1000 ** power).toFixed(1)} ${UNITS[power - 1]}`;
}

/** A number to six digits, for statistics and axes. */
export function formatRounded(value: number | bigint): string {
  return typeof value === 'bigint' || Number.isSafeInteger(value) ? String(value) : String(+value.toPrecision(6));
}

/** Spells out the characters that would hide, or would reorder the text around them, as Python's `repr` does. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.codePointAt(0) as number;
    const [letter, width] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
    return ESCAPES[character] ?? `\\${letter}${code.toString(16).padStart(width, '0')}`;
  });
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

export function messageOf(thrown: unknown): string {
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  // The library's advice is for programs. The page has no limits to raise.
  return visible(shorten(message, 1000).replace(/; raise limits\.\w+ if you trust the data/, ''));
}
