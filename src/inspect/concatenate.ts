import type { TypedArray } from '../types/typed-arrays.js';
import { PickleError } from '../wire/errors.js';
import { joinSequences, partAt, startsOf } from './sequences.js';
import { type Batch, type Column, Table, type TypedCells } from './table.js';

/** Frames one below the other, as a program that saves in batches leaves them. */
export function concatenate(tables: readonly Table[]): Table {
  const fields = tables.map((table) => table.fields());
  const headers = fields.map((some) => JSON.stringify(some.map(({ name }) => name)));
  const differs = headers.findIndex((header) => header !== headers[0]);
  if (differs >= 0)
    throw new PickleError('unsupported', `frames 0 and ${differs} have different columns, so they are not one table`);
  const columns = fields[0].map((_, i) => joinColumns(fields.map((some) => some[i].column)));
  const index = columns.splice(0, tables[0].index.length);
  return new Table(
    tables.reduce((count, { rowCount }) => count + rowCount, 0),
    columns,
    index,
    tables[0].details,
  );
}

function joinColumns(parts: readonly Column[]): Column {
  const [first] = parts;
  const isAlike = parts.every(({ dtype }) => dtype === first.dtype);
  // Each part numbers its categories in its own way.
  const isTyped = isAlike && parts.every(({ typed }) => typed && typed.type.kind !== 'category');
  const problem = parts.find((part) => part.problem)?.problem;
  return {
    ...first,
    ...joinSequences(parts),
    dtype: isAlike ? first.dtype : '',
    typed: isTyped ? joinCells(parts) : undefined,
    problem,
    textLength: undefined,
  };
}

function joinCells(parts: readonly Column[]): TypedCells {
  const cells = parts.map(({ typed }) => typed as TypedCells);
  const starts = startsOf(parts);
  const Storage = cells[0].read(0, 0).values.constructor as new (length: number) => TypedArray;
  function read(start: number, end: number): Batch {
    const [values, gaps] = [new Storage(end - start), new Uint8Array(end - start)];
    for (let row = start; row < end; ) {
      const part = partAt(starts, row);
      const batch = cells[part].read(row - starts[part], Math.min(end, starts[part + 1]) - starts[part]);
      values.set(batch.values as never, row - start);
      if (batch.gaps) gaps.set(batch.gaps, row - start);
      row += batch.values.length;
    }
    return { values, gaps };
  }
  return { type: cells[0].type, read };
}
