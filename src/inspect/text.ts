// Text for people to read: counted, cut short, measured, and with nothing in it that a terminal would obey.

/** Controls, line and paragraph separators, lone surrogates, and what is invisible or turns the direction of text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
export const HIDDEN = /[\0-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff\ud800-\udfff]/gu;

const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const LONGEST_NAME = 120;

export function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** The text with whatever a terminal would obey or hide spelled as Python's escapes. It is one line. */
export function escapeText(text: string): string {
  return text.replace(HIDDEN, (character) => SHORT_ESCAPES[character] ?? escapeUnit(character).replace('u00', 'x'));
}

/** A name from the file, made short and safe. */
export function spellName(name: string): string {
  return escapeText(shorten(name, LONGEST_NAME));
}

/** A count with its thousands marked. `toLocaleString` would take longer to load than the rest of the program. */
export function formatCount(count: number | bigint): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A count and its noun: `1 item`, `2,000 items`. */
export function counted(count: number | bigint, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${Number(count) === 1 ? noun : plural}`;
}

/** A size such as `12 B` or `3.4 MiB`. */
export function formatSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}iB`;
}

/** The first `length` code units, or one fewer where that would split a character. */
export function headOf(text: string, length: number): string {
  return text.slice(0, (text.codePointAt(length - 1) ?? 0) > 0xffff ? length - 1 : length);
}

/** The text, or its start and an ellipsis. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${headOf(text, length - 1)}…` : text;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour starts with ESC
const COLOURS = /\x1b\[\d+m/g;
const ALL_NARROW = /^[ -\u02ff…─│├└]*$/;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3fffd}]/u;

/** How many columns of a terminal a text takes. */
export function widthOf(text: string): number {
  const plain = text.replace(COLOURS, '');
  if (ALL_NARROW.test(plain)) return plain.length;
  let width = 0;
  for (const character of plain) {
    if (WIDE.test(character) || /\p{Emoji_Presentation}/u.test(character)) width += 2;
    else if (!/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) width++;
  }
  return width;
}
