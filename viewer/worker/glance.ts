// What a row of the tree, or of a table, says about a value.
import { contentsOf, Excerpt } from '../../src/inspect/children.js';
import { outlineOf } from '../../src/inspect/outline.js';
import { Repr, repr } from '../../src/inspect/repr.js';
import { reprScalar, type Tone } from '../../src/inspect/repr-scalar.js';
import type { Child, Shape } from '../../src/inspect/shape.js';
import { bytesOf } from '../../src/inspect/shape-of.js';
import type { Column } from '../../src/inspect/table.js';
import { formatCount, formatSize, spellName } from '../../src/inspect/text.js';
import type { Cell } from '../protocol.js';
import { reasonOf } from '../words.js';

const PREVIEW_WIDTH = 120;
const PREVIEW_DEPTH = 3;
/** Text that can go without quotes, since it can't be taken for a key of another type. */
const WORDS = /^(?!(None|True|False)$)[\p{L}_].*(?<! )$/su;

export function labelOf(child: Child): string {
  const label = typeof child.key === 'string' && child.kind === 'key' ? spellName(child.key) : '';
  return WORDS.test(label) ? label : new Repr().label(child);
}

export function typeOf(value: unknown): string {
  return spellName(contentsOf(value).shape.typeName);
}

/** The length, or the length of each axis, of a value that has one. */
export function sizeOf(value: unknown): string {
  const { shape } = contentsOf(value);
  const bytes = bytesOf(value);
  if (bytes) return formatSize(bytes.length);
  const lengths = lengthsOf(shape);
  return lengths ? lengths.map(formatCount).join(' × ') || 'scalar' : '';
}

function lengthsOf(shape: Shape): readonly number[] | undefined {
  switch (shape.kind) {
    case 'scalar':
    case 'object':
      return undefined;
    case 'array':
      return shape.view.shape;
    case 'sparse':
      return shape.matrix.shape;
    case 'column':
      return [shape.column.length];
    case 'table':
      return shape.isSeries ? [shape.table.rowCount] : [shape.table.rowCount, shape.table.columns.length];
    default:
      return [shape.children.length];
  }
}

/** The values of a series, or of a column that stands alone. */
export function columnIn(shape: Shape): Column | undefined {
  if (shape.kind === 'column') return shape.column;
  return shape.kind === 'table' && shape.isSeries ? shape.table.columns[0] : undefined;
}

/** Empty for a value whose contents have no one type. */
export function dtypeOf(value: unknown): string {
  const { shape } = contentsOf(value);
  const holder = shape.kind === 'array' ? shape.view.array : shape.kind === 'sparse' ? shape.matrix : columnIn(shape);
  return spellName(holder?.dtype ?? '');
}

/** The start of a value's `repr`, without the type and the size, which stand beside it. */
export function previewOf(value: unknown): Cell {
  return cellOrProblem(() => {
    const column = columnIn(contentsOf(value).shape);
    const outline = outlineOf(column ? new Excerpt(value, { typeName: '', kind: 'column', column }) : value);
    if (!outline) return { text: repr(value, PREVIEW_WIDTH), tone: toneOf(value) };
    const contents = new Repr().firstChildren(outline, PREVIEW_WIDTH, PREVIEW_DEPTH);
    return { text: `${dtypeOf(value)} ${contents}`.trimStart(), tone: 'muted' };
  });
}

/** The colour that `show` gives to the main part of a scalar. */
export function toneOf(scalar: unknown): Tone | undefined {
  const tones: Tone[] = [];
  reprScalar(scalar, 1, (tone, text) => {
    tones.push(tone);
    return text;
  });
  return tones.findLast((tone) => tone !== 'muted') ?? tones[0];
}

/** Arrays and columns are decoded as they are looked at. One that proves damaged spoils only its own cells. */
export function cellOrProblem(makeCell: () => Cell): Cell {
  try {
    return makeCell();
  } catch (error) {
    return { text: reasonOf(error), tone: 'muted' };
  }
}
