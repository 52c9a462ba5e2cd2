// Results as Markdown tables and as a chart. Each ratio is above 1 where picklekit does better.
import { geometricMean } from './measure.js';

const DIRECTIONS = ['loads', 'dumps'];
/** This job mostly measures two Parquet libraries, so it is left out of the mean. */
const APART = 'frame-parquet';

const asRatio = (ratio) => (ratio ? `${ratio.toFixed(2)}×` : '–');
const asTime = (ms) => (ms < 1 ? `${Number((ms * 1000).toPrecision(3))} µs` : `${Number(ms.toPrecision(3))} ms`);
const meanOf = (ratios) => `**${asRatio(geometricMean(ratios))}**`;
const gainIn = (measure) => (job) => job.Python[measure] / job.picklekit[measure];

export function table(header, rows) {
  const rule = header.map((_, column) => (column === 0 ? '---' : '--:'));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function jobTable(jobs) {
  const [speed, memory] = [gainIn('seconds'), gainIn('megabytes')];
  const rowOf = (job) => [
    job.name,
    `${Math.round(job.size / 1e6)} MB`,
    ...[job.picklekit, job.Python].map(({ seconds }) => `${seconds.toFixed(2)} s`),
    asRatio(speed(job)),
    ...[job.picklekit, job.Python].map(({ megabytes }) => `${Math.round(megabytes)} MB`),
    asRatio(memory(job)),
  ];
  const counted = jobs.filter(({ name }) => name !== APART);
  const means = ['**geometric mean**', '', '', '', meanOf(counted.map(speed)), '', '', meanOf(counted.map(memory))];
  const header = ['Job', 'input', 'time', "Python's", 'speed', 'memory', "Python's", 'saving'];
  return table(header, [...counted.map(rowOf), means, ...jobs.filter(({ name }) => name === APART).map(rowOf)]);
}

/** `undefined` where the other library can't do the shape. */
function speedUp({ times }, other, direction) {
  return times[other]?.[direction] && times[other][direction] / times.picklekit[direction];
}

export function shapeTable(shapes) {
  const cellsOf = (shape, direction) => [
    asTime(shape.times.picklekit[direction]),
    asRatio(speedUp(shape, 'CPython', direction)),
  ];
  const rows = shapes.map((shape) => [shape.name, ...DIRECTIONS.flatMap((direction) => cellsOf(shape, direction))]);
  const means = DIRECTIONS.flatMap((direction) => [
    '',
    meanOf(shapes.map((shape) => speedUp(shape, 'CPython', direction))),
  ]);
  return table(['Shape', '`loads`', 'speed', '`dumps`', 'speed'], [...rows, ['**geometric mean**', ...means]]);
}

export function rivalTable(shapes, rivals) {
  const ratiosOf = (rival, direction) => shapes.map((shape) => speedUp(shape, rival, direction)).filter(Boolean);
  const rowOf = (rival) => [
    rival,
    ratiosOf(rival, 'loads').length,
    ...DIRECTIONS.map((direction) => asRatio(geometricMean(ratiosOf(rival, direction)))),
  ];
  return table(['Against', 'shapes that it can do', '`loads`', '`dumps`'], rivals.map(rowOf));
}

/** Bars on a logarithmic scale, to the right where picklekit is faster than Python and to the left where it is slower. */
export function chart(jobs) {
  const [level, octave, top, rowHeight] = [320, 90, 56, 20];
  const height = top + jobs.length * rowHeight + 8;
  const x = (ratio) => level + Math.max(-2, Math.min(4, Math.log2(ratio))) * octave;
  const text = (left, y, content, style = '') => `<text x="${left.toFixed(0)}" y="${y}" ${style}>${content}</text>`;
  const grid = [0.25, 0.5, 1, 2, 4, 8, 16].map((ratio) => {
    const line = `<path d="M${x(ratio)} ${top - 4}V${height - 6}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>`;
    return line + text(x(ratio), top - 10, `${ratio}×`, 'text-anchor="middle"');
  });
  const bars = jobs.map((job, i) => {
    const [y, end] = [top + i * rowHeight, x(gainIn('seconds')(job))];
    const [left, width] = [Math.min(end, level), Math.abs(end - level)].map((length) => length.toFixed(1));
    const bar = `<rect x="${left}" y="${y}" width="${width}" height="14" fill="${end >= level ? '#2a7f62' : '#d08a2e'}"/>`;
    return text(12, y + 11, job.name) + bar;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 710 ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="710" height="${height}" fill="#fff"/>`,
    text(12, 22, 'Times as fast as the Python script, by wall time', 'font-size="14" font-weight="bold"'),
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
