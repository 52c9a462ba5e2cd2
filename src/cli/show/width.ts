// How many columns of a terminal a text takes.

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour starts with ESC
const COLOURS = /\x1b\[\d+m/g;
const ALL_NARROW = /^[ -\u02ff…─│├└]*$/;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3fffd}]/u;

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

/** The first `length` code units, or one fewer where that would split a character. */
export function headOf(text: string, length: number): string {
  return text.slice(0, (text.codePointAt(length - 1) ?? 0) > 0xffff ? length - 1 : length);
}

/** The text, or its start and an ellipsis. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${headOf(text, length - 1)}…` : text;
}

export function pad(text: string, width: number, side: 'left' | 'right'): string {
  const spaces = ' '.repeat(Math.max(0, width - widthOf(text)));
  return side === 'left' ? text + spaces : spaces + text;
}
