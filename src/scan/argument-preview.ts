// A short preview of a call's arguments, in Python's notation.

import { reprBytes, reprText } from '../inspect/repr-text.js';
import { formatFloat } from '../wire/literals.js';
import { Op } from '../wire/opcodes.js';
import type { Literals } from './literals.js';
import { Collection, Name, type Value } from './symbols.js';

const LONGEST_PREVIEW = 200;
const LONGEST_TEXT = 120;
const LONGEST_BYTES = 24;
const DEEPEST = 3;
const MOST_ITEMS = 8;
const BRACKETS = { tuple: '()', list: '[]', dict: '{}', set: '{}' };

export function previewArguments(args: readonly Value[], literals: Literals): string {
  let text = '';

  function writeItems(items: readonly Value[], length: number, isDict: boolean, depth: number): void {
    const most = depth > DEEPEST ? 0 : Math.min(items.length, MOST_ITEMS);
    let shown = 0;
    for (; shown < most && text.length < LONGEST_PREVIEW; shown++) {
      if (shown > 0) text += isDict && shown % 2 ? ': ' : ', ';
      write(items[shown], depth);
    }
    if (shown < length) text += shown > 0 ? ', …' : '…';
  }

  function write(value: Value, depth: number): void {
    if (typeof value === 'number') text += previewLiteral(value, literals);
    else if (value instanceof Collection) {
      const [open, close] = BRACKETS[value.kind];
      text += open;
      writeItems(value.items, value.length, value.kind === 'dict', depth + 1);
      text += value.kind === 'tuple' && value.length === 1 ? `,${close}` : close;
    } else text += value instanceof Name ? value.finding.name : `${value.type.finding.name}(…)`;
  }

  writeItems(args, args.length, false, 0);
  return `(${shorten(text, LONGEST_PREVIEW)})`;
}

function previewLiteral(literal: number, literals: Literals): string {
  const op = literals.opOf(literal);
  if (op === Op.NONE) return 'None';
  if (op === Op.NEXT_BUFFER) return '<buffer>';
  if (literals.isText(literal)) {
    const text = literals.text(literal) ?? `${literals.textStart(literal)}…`;
    return [...reprText([shorten(text, LONGEST_TEXT)])].join('');
  }
  if (literals.isBytes(literal)) {
    const [head] = literals.head(literal);
    return [...reprBytes(head.subarray(0, LONGEST_BYTES)), head.length > LONGEST_BYTES ? '…' : ''].join('');
  }
  const value = literals.short(literal);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (value === undefined) return '…';
  return op === Op.FLOAT || op === Op.BINFLOAT ? formatFloat(value as number) : shorten(String(value), LONGEST_BYTES);
}

/** At most `length` code units and an ellipsis, never half a character. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`;
}
