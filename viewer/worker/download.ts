import { DataFrame } from 'picklekit/pandas';
import { toCSV, toJSON } from 'picklekit/tools';
import type { Format } from '../protocol.js';
import { FrameColumn } from './children.js';
import { labelOf } from './describe.js';
import { type Place, stepTo } from './graph.js';

const TYPES = { json: 'application/json', csv: 'text/csv' };

/** The value at a place as a file to save, named after the open file and the value's key. */
export function fileOf(place: Place, format: Format, source: string): File {
  const value = place.value instanceof FrameColumn ? frameOf(place.value) : place.value;
  const step = stepTo(place);
  const words = [source.replace(/(?<=.)\..*/s, ''), step ? labelOf(step) : ''];
  const name = words
    .map((word) =>
      word
        .match(/[\p{L}\p{N}_]+/gu)
        ?.join('-')
        .slice(0, 60),
    )
    .filter(Boolean)
    .join('-');
  const text = format === 'json' ? [toJSON(value, { indent: 2 }), '\n'] : [toCSV(value)];
  return new File(text, `${name || 'value'}.${format}`, { type: TYPES[format] });
}

function frameOf({ frame, position }: FrameColumn): DataFrame {
  return DataFrame.fromColumns([[frame.columns[position], frame.columnAt(position)]], { index: frame.index });
}
