// A table's Arrow schema, with the notes by which pandas gets its index, labels and dtypes back.
import * as arrow from '@uwdata/flechette';
import { labelText } from '../../inspect/labels.js';
import type { Column } from '../../inspect/table.js';
import { unitNameOf } from './cell-kind.js';
import type { TypedColumn, TypedTable } from './columns.js';
import { dtypeOfNumbers } from './dtypes.js';

/** The dtypes that pandas has to be told of, since an Arrow type alone leads to another. It fails at one that it lacks. */
const EXTENSION_DTYPE =
  /^(U?Int(8|16|32|64)|Float(32|64)|boolean|str|string|(u?int\d+|float|double|bool|date32\[day\]|(timestamp|duration)\[\w+\])\[pyarrow\])$/;

export function schemaOf({ source, columns, index }: TypedTable): arrow.Schema {
  const numbering = { kind: 'range', name: null, start: 0, stop: source.rowCount, step: 1 };
  const { columnLevels = [] } = source.details;
  const notes = {
    index_columns: index.length > 0 ? index.map(({ field }) => field.name) : [numbering],
    column_indexes: describeLevels(columnLevels),
    columns: [
      ...columns.map((column, i) => describeColumn(column, labelOf(column, columnLevels, i))),
      ...index.map((level) => describeColumn(level, level.source.isUnnamed ? null : asJSON(level.source.label))),
    ],
    creator: { library: 'picklekit' },
  };
  const fields = [...columns, ...index].map(({ field }) => field);
  return { fields, metadata: new Map([['pandas', JSON.stringify(notes)]]) };
}

function asJSON(label: unknown): string | number {
  return typeof label === 'number' && Number.isFinite(label) ? label : labelText(label);
}

/** pandas reads the label of several levels as a Python tuple of texts, and then gives each level its dtype. */
function labelOf({ source, field }: TypedColumn, levels: readonly Column[], position: number): string {
  if (levels.length === 0) return field.name;
  if (levels.length === 1) return labelText(source.label);
  return `(${levels.map((level) => JSON.stringify(labelText(level.at(position) ?? ''))).join(', ')})`;
}

function describeLevels(levels: readonly Column[]): object[] {
  return levels.map(({ label, isUnnamed, dtype }) => {
    const isRestorable = /^(u?int|float)\d+$|^datetime64\[\w+\]$/.test(dtype);
    const types = isRestorable
      ? { pandas_type: dtype, numpy_type: dtype }
      : { pandas_type: 'unicode', numpy_type: dtype === 'str' ? 'str' : 'object' };
    const name = isUnnamed ? null : asJSON(label);
    return { name, field_name: name, ...types, metadata: null };
  });
}

function describeColumn({ source, field, categories }: TypedColumn, name: string | number | null): object {
  const [pandasType, numpyType, metadata = null] = pandasTypesOf(field.type, categories?.source.length);
  const isExtension = EXTENSION_DTYPE.test(source.dtype);
  return {
    name,
    field_name: field.name,
    pandas_type: pandasType,
    numpy_type: isExtension ? source.dtype : numpyType,
    metadata,
  };
}

function pandasTypesOf(
  type: arrow.DataType,
  categoryCount?: number,
): [logical: string, dtype: string, details?: object] {
  const numbers = dtypeOfNumbers(type);
  if (numbers) return [numbers, numbers];
  switch (type.typeId) {
    case arrow.Type.Bool:
      return ['bool', 'bool'];
    case arrow.Type.Utf8:
      return ['unicode', 'object'];
    case arrow.Type.Binary:
      return ['bytes', 'object'];
    case arrow.Type.Timestamp: {
      const dtype = `datetime64[${unitNameOf(type)}]`;
      return type.timezone ? ['datetimetz', dtype, { timezone: type.timezone }] : ['datetime', dtype];
    }
    case arrow.Type.Duration:
      return ['timedelta', `timedelta64[${unitNameOf(type)}]`];
    case arrow.Type.Dictionary:
      return [
        'categorical',
        dtypeOfNumbers(type.indices) as string,
        { num_categories: categoryCount, ordered: type.ordered },
      ];
    default:
      return ['object', 'object'];
  }
}
