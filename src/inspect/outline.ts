// How each shape that has children is spelled: its title and its brackets.
import type { ArrayView } from './array-view.js';
import { contentsOf } from './children.js';
import { numbered } from './sequences.js';
import type { Child, Sequence, Shape } from './shape.js';
import { counted, spellName } from './text.js';

export interface Outline {
  readonly shape: Shape;
  readonly children: Sequence<Child>;
  readonly name: string;
  /** Its size, or its dtype and shape. An object has none. */
  readonly detail?: string;
  /** What goes before the brackets on one line: nothing for a literal, the name, or the name and the detail. */
  readonly prefix: 'none' | 'name' | 'title';
  readonly brackets: readonly [open: string, close: string];
  /** Whether it holds only plain elements, so that a few of them tell enough. */
  readonly isDense?: boolean;
  /** Whether its numbers are floats, to be shown rounded. */
  readonly hasFloats?: boolean;
}

type Spelling = Omit<Outline, 'shape' | 'children' | 'name'> & { readonly name?: string };

const SQUARE = ['[', ']'] as const;
const ROUND = ['(', ')'] as const;
const CURLY = ['{', '}'] as const;
const NO_BRACKETS = ['', ''] as const;
/** A record's dtype lists every field, which would leave no room for its values. */
const LONGEST_DTYPE = 40;

/** `undefined` for a scalar. */
export function outlineOf(value: unknown): Outline | undefined {
  const { shape, children } = contentsOf(value);
  const spelling = spellingOf(shape);
  return spelling && { shape, children, name: spellName(shape.typeName), ...spelling };
}

/** The elements of an array with no nesting, for where brackets would take up the line. */
export function flattened(outline: Outline): Outline {
  if (outline.shape.kind !== 'array' || !outline.isDense) return outline;
  const { view } = outline.shape;
  return { ...outline, children: numbered('item', { length: view.size, at: (i) => view.element(i) }) };
}

function spellingOf(shape: Shape): Spelling | undefined {
  const { typeName } = shape;
  switch (shape.kind) {
    case 'scalar':
      return undefined;
    case 'list': {
      const { length } = shape.children;
      const brackets = typeName !== 'tuple' ? SQUARE : length === 1 ? (['(', ',)'] as const) : ROUND;
      return { detail: sized(length, 'item'), prefix: typeName === 'deque' ? 'name' : 'none', brackets };
    }
    case 'set': {
      const { length } = shape.children;
      const prefix = typeName === 'set' && length > 0 ? 'none' : 'name';
      return { detail: sized(length, 'item'), prefix, brackets: length > 0 ? CURLY : ROUND };
    }
    case 'dict':
      return {
        detail: sized(shape.children.length, 'key'),
        prefix: typeName === 'dict' ? 'none' : 'name',
        brackets: CURLY,
      };
    case 'object':
      return { prefix: 'name', brackets: ROUND };
    case 'array':
      return spellingOfArray(shape.view);
    case 'column': {
      const { dtype, length } = shape.column;
      const detail = `${spellName(dtype)} ${sized(length, 'item')}`;
      return { detail, prefix: 'title', brackets: SQUARE, isDense: true, hasFloats: /^float/i.test(dtype) };
    }
    case 'table': {
      const [rows, columns] = [counted(shape.table.rowCount, 'row'), counted(shape.table.columns.length, 'column')];
      return {
        detail: shape.isSeries ? `(${rows})` : `(${rows} × ${columns})`,
        prefix: 'title',
        brackets: NO_BRACKETS,
      };
    }
    case 'sparse': {
      const { dtype, shape: lengths, nnz } = shape.matrix;
      const detail = `${spellName(dtype)} ${spellShape(lengths)}, ${counted(nnz, 'stored value')}`;
      return { detail, prefix: 'title', brackets: CURLY, isDense: true, hasFloats: dtype.startsWith('float') };
    }
  }
}

function spellingOfArray({ array, shape, isWhole }: ArrayView): Spelling {
  const { hasObjects, kind, fields } = array.elementType;
  const contents = { brackets: shape.length > 0 ? SQUARE : NO_BRACKETS, isDense: !hasObjects, hasFloats: kind === 'f' };
  if (!isWhole) return { ...contents, name: '', detail: '', prefix: 'none' };
  const dtype = fields && array.dtype.length > LONGEST_DTYPE ? counted(fields.length, 'field') : spellName(array.dtype);
  return { ...contents, detail: `${dtype} ${spellShape(shape)}`, prefix: 'title' };
}

function sized(count: number, noun: string): string {
  return `(${counted(count, noun)})`;
}

function spellShape(shape: readonly number[]): string {
  return `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
}
