// Compiled by a test, and never run.
import { defaultRegistry, loads } from 'picklekit';
import { arrow } from 'picklekit/arrow';
import { DataFrame, pandas, Series } from 'picklekit/pandas';
import { SparseMatrix } from 'picklekit/scipy';
import { z } from 'zod';

declare const bytes: Uint8Array;
interface Sale {
  city: string;
  total: number;
}

const frame = loads(bytes, { registry: [defaultRegistry, pandas, arrow], schema: z.instanceof(DataFrame) });
export const others = z.object({ series: z.instanceof(Series), matrix: z.instanceof(SparseMatrix) });
export const sales: Sale[] = frame.head().toRecords<Sale>();
export const cities: string[] = Array.from(frame.slice(1, 3).rows<Sale>(), (sale) => sale.city);
export const largest: number = Math.max(...frame.numbers('total'));
export const days: (Date | null)[] = frame.dates('day');
export const rows: Record<string, unknown>[] = [...frame];

// Without a type, a record is as it always was.
export const cell: unknown = frame.toRecords()[0].anything;
export const key: keyof ReturnType<DataFrame['toRecords']>[number] = 'anything';
// @ts-expect-error A cell may hold anything.
export const text: string = frame.toRecords()[0].city;
