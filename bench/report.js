// Results as Markdown tables and as a chart.
import { geometricMean } from './measure.js';

const DIRECTIONS = ['loads', 'dumps'];

export function table(header, rows) {
  const rule = header.map((_, column) => (column === 0 ? '---' : '--:'));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** How many times as fast picklekit is, or `undefined` where the other can't do the workload. */
function speedUp({ times }, other, direction, clock = 'wall') {
  const theirs = times[other]?.[direction];
  return theirs && theirs[clock] / times.picklekit[direction][clock];
}

const asRatio = (ratio) => (ratio ? `${ratio.toFixed(2)}×` : '–');
const asTime = (ms) => (ms < 1 ? `${Number((ms * 1000).toPrecision(3))} µs` : `${Number(ms.toPrecision(3))} ms`);
const asMegabytes = (bytes) => (Math.max(0, bytes) / 1e6).toFixed(1);

export function speedTable(results, direction, rivals) {
  const columns = [['CPython', 'wall'], ['CPython', 'cpu'], ...rivals.map((name) => [name, 'wall'])].filter(([other]) =>
    results.some((result) => speedUp(result, other, direction)),
  );
  const ratiosOf = (result) => columns.map(([other, clock]) => speedUp(result, other, direction, clock));
  const row = (result) => {
    const { wall, cpu } = result.times.picklekit[direction];
    return [result.name, asTime(wall), asTime(cpu), ...ratiosOf(result).map(asRatio)];
  };
  const group = (members, label) => {
    const means = columns.map((_, i) => geometricMean(members.map((result) => ratiosOf(result)[i]).filter(Boolean)));
    return members.length > 0
      ? [...members.map(row), [`**${label}**`, '', '', ...means.map((mean) => `**${asRatio(mean)}**`)]]
      : [];
  };
  const header = [
    `\`${direction}\``,
    'wall',
    'CPU',
    ...columns.map(([other, clock]) => (clock === 'cpu' ? `${other}, CPU` : other)),
  ];
  return table(header, [
    ...group(
      results.filter(({ isMain }) => isMain),
      'geometric mean',
    ),
    ...group(
      results.filter(({ isMain }) => !isMain),
      'geometric mean of the other shapes',
    ),
  ]);
}

export function sizeTable(results) {
  const header = ['Size', 'bytes', "to CPython's", '`loads` peak, MB', "CPython's", '`dumps` peak, MB', "CPython's"];
  const peaks = ({ peak }) =>
    DIRECTIONS.flatMap((direction) => [peak.picklekit[direction], peak.CPython[direction]].map(asMegabytes));
  return table(
    header,
    results.map((result) => [result.name, result.size, (result.size / result.pythonSize).toFixed(3), ...peaks(result)]),
  );
}

/** Bars on a logarithmic scale, to the right where picklekit is faster than CPython and to the left where it is slower. */
export function chart(results) {
  const [level, octave, top, rowHeight] = [290, 85, 56, 26];
  const height = top + results.length * rowHeight + 8;
  const colours = { loads: '#2a7f62', dumps: '#d08a2e' };
  const x = (ratio) => level + Math.max(-2, Math.min(4.5, Math.log2(ratio))) * octave;
  const text = (left, y, content, style = '') => `<text x="${left.toFixed(0)}" y="${y}" ${style}>${content}</text>`;
  const grid = [0.25, 0.5, 1, 2, 4, 8, 16].map(
    (ratio) =>
      `<path d="M${x(ratio)} ${top - 4}V${height - 6}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>${text(x(ratio), top - 10, `${ratio}×`, 'text-anchor="middle"')}`,
  );
  const bars = results.map((result, i) => {
    const y = top + i * rowHeight;
    const pair = DIRECTIONS.map((direction, j) => {
      const end = x(speedUp(result, 'CPython', direction));
      return `<rect x="${Math.min(end, level).toFixed(1)}" y="${y + j * 10}" width="${Math.abs(end - level).toFixed(1)}" height="9" fill="${colours[direction]}"/>`;
    });
    return text(12, y + 14, result.name) + pair.join('');
  });
  const legend = DIRECTIONS.map((direction, i) =>
    text(590 + i * 55, 22, `■ ${direction}`, `fill="${colours[direction]}"`),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 710 ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="710" height="${height}" fill="#fff"/>`,
    text(12, 22, "Times as fast as CPython's C pickle, by wall time", 'font-size="14" font-weight="bold"'),
    ...legend,
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
