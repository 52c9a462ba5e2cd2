// Parquet's schema for Arrow's types, laid out as Arrow's own writer does it.
import * as arrow from '@uwdata/flechette';
import type { SchemaElement } from 'hyparquet-writer';

const TIME_UNITS = [undefined, 'MILLIS', 'MICROS', 'NANOS'] as const;

/** The elements of the schema's tree, with each group before its members. */
export function parquetSchemaOf(fields: readonly arrow.Field[]): SchemaElement[] {
  return [{ name: 'schema', num_children: fields.length }, ...fields.flatMap(elementsOf)];
}

function elementsOf({ name, type, nullable }: arrow.Field): SchemaElement[] {
  const element: SchemaElement = { name, repetition_type: nullable ? 'OPTIONAL' : 'REQUIRED' };
  const collection = (kind: 'LIST' | 'MAP', entry: string, members: readonly arrow.Field[]): SchemaElement[] => [
    { ...element, num_children: 1, converted_type: kind, logical_type: { type: kind } },
    { name: entry, repetition_type: 'REPEATED', num_children: members.length },
    ...members.flatMap(elementsOf),
  ];
  switch (type.typeId) {
    case arrow.Type.Struct:
      return [{ ...element, num_children: type.children.length }, ...type.children.flatMap(elementsOf)];
    case arrow.Type.List:
      return collection('LIST', 'list', type.children);
    case arrow.Type.Map:
      return collection('MAP', 'key_value', (type.children[0].type as arrow.StructType).children);
    default:
      return [{ ...element, ...leafOf(type) }];
  }
}

function leafOf(type: arrow.DataType): Omit<SchemaElement, 'name'> {
  switch (type.typeId) {
    case arrow.Type.Dictionary:
      return leafOf(type.dictionary);
    case arrow.Type.Bool:
      return { type: 'BOOLEAN' };
    case arrow.Type.Int: {
      const { bitWidth, signed: isSigned } = type;
      const physical = bitWidth === 64 ? 'INT64' : 'INT32';
      if (isSigned && bitWidth >= 32) return { type: physical };
      // The logical type would say the same, but hyparquet encodes its width in a way that pyarrow refuses.
      return { type: physical, converted_type: `${isSigned ? 'INT' : 'UINT'}_${bitWidth}` };
    }
    case arrow.Type.Float:
      if (type.precision !== arrow.Precision.HALF)
        return { type: type.precision === arrow.Precision.SINGLE ? 'FLOAT' : 'DOUBLE' };
      return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 2, logical_type: { type: 'FLOAT16' } };
    case arrow.Type.Decimal: {
      const { precision, scale, bitWidth } = type;
      const logical_type = { type: 'DECIMAL', precision, scale } as const;
      return {
        type: 'FIXED_LEN_BYTE_ARRAY',
        type_length: bitWidth / 8,
        converted_type: 'DECIMAL',
        precision,
        scale,
        logical_type,
      };
    }
    case arrow.Type.Utf8:
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case arrow.Type.Binary:
      return { type: 'BYTE_ARRAY' };
    case arrow.Type.Date:
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    case arrow.Type.Time: {
      const unit = TIME_UNITS[type.unit] as 'MICROS' | 'NANOS';
      return { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC: false, unit } };
    }
    case arrow.Type.Timestamp: {
      const unit = TIME_UNITS[type.unit] as 'MILLIS' | 'MICROS' | 'NANOS';
      return { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: Boolean(type.timezone), unit } };
    }
    case arrow.Type.Duration:
      // Parquet has no durations. Readers learn of them from the Arrow schema in the file.
      return { type: 'INT64' };
    default:
      return { type: 'INT32', logical_type: { type: 'NULL' } };
  }
}
