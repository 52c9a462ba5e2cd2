// What features cost, each as a ratio to its baseline.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { dumps, loads, NDArray, Registry } from 'picklekit';
import { py } from 'picklekit/schema';
import { loadStream } from 'picklekit/stream';
import { rolldown } from 'rolldown';
import { measure, pairedRatio } from './measure.js';

function peakOf(file) {
  if (process.platform !== 'linux') return Number.NaN;
  return Number(execFileSync(process.execPath, ['--expose-gc', 'bench/peak.js', file]));
}

async function* growth(records) {
  const values = [records, Array.from({ length: 10 }, () => structuredClone(records)).flat()];
  const [small, large] = values.map((value) => dumps(value));
  yield [
    'Ten times the records: `loads`',
    await pairedRatio(
      () => loads(large),
      () => loads(small),
      7,
    ),
  ];
  yield [
    'Ten times the records: `dumps`',
    await pairedRatio(
      () => dumps(values[1]),
      () => dumps(values[0]),
      7,
    ),
  ];
  const [smallPeak, largePeak] = [small, large].map((data) => {
    writeFileSync('.cache/growth.pkl', data);
    return peakOf('.cache/growth.pkl');
  });
  yield ['Ten times the records: peak memory of `loads`', `${(largePeak / smallPeak).toFixed(2)}×`];
}

async function* classes(records) {
  class Row {}
  const registry = new Registry();
  registry.register(Row, 'bench.Row');
  const rows = records.map((record) => Object.assign(new Row(), record));
  const [ofRows, ofRecords] = [dumps(rows, { registry }), dumps(records)];
  assert.deepEqual(loads(ofRows, { registry }), rows);
  yield [
    'Registered instances to plain objects: `loads`',
    await pairedRatio(
      () => loads(ofRows, { registry }),
      () => loads(ofRecords),
      21,
    ),
  ];
  yield [
    'Registered instances to plain objects: `dumps`',
    await pairedRatio(
      () => dumps(rows, { registry }),
      () => dumps(records),
      21,
    ),
  ];
}

async function* typedData() {
  const Order = py.dataclass('shop.Order', {
    number: py.int,
    customer: py.str,
    total: py.float,
    tags: py.list(py.str),
  });
  const schema = py.list(Order);
  const orderOf = (_, number) => ({ number, customer: `c${number % 999}`, total: number / 4, tags: ['gift', 'paid'] });
  const orders = Array.from({ length: 50_000 }, orderOf);
  const data = dumps(orders, { schema });
  for (const [label, options] of [
    ['a `py` schema', { schema }],
    ['`plain`', { plain: true }],
  ]) {
    assert.deepEqual(loads(data, options), orders);
    yield [
      `\`loads\` of dataclasses with ${label} to without`,
      await pairedRatio(
        () => loads(data, options),
        () => loads(data),
        21,
      ),
    ];
  }
}

async function streaming(data) {
  async function* chunks() {
    for (let at = 0; at < data.length; at += 65536) yield data.subarray(at, at + 65536);
  }
  const read = async () => {
    for await (const value of loadStream(chunks())) return value;
  };
  assert.deepEqual(await read(), loads(data));
  return pairedRatio(read, () => loads(data), 21);
}

function outOfBand() {
  const array = new NDArray(new Float64Array(12_500_000).fill(1));
  const roundTrip = () => {
    const buffers = [];
    return loads(dumps(array, { bufferCallback: (buffer) => buffers.push(buffer) }), { buffers });
  };
  assert.equal(roundTrip().data.buffer, array.data.buffer);
  return `${((100 * measure(roundTrip)) / measure(() => array.data.slice())).toFixed(3)}%`;
}

async function bundleSize() {
  mkdirSync('.cache', { recursive: true });
  writeFileSync('.cache/bundle.js', "export { dumps, loads } from '../dist/index.js';");
  const bundle = await rolldown({ input: './.cache/bundle.js', platform: 'browser' });
  const { output } = await bundle.generate({ minify: true });
  return `${(gzipSync(output[0].code, { level: 9 }).length / 1000).toFixed(1)} KB`;
}

/** Rows of a label and a figure, from the `records` and `floats` pickles. */
export async function* costs(data, floats) {
  const records = loads(data);
  yield* growth(records);
  yield* classes(records);
  yield* typedData();
  yield ['`loadStream` on 64 KB chunks to `loads`: records', await streaming(data)];
  yield ['`loadStream` on 64 KB chunks to `loads`: floats', await streaming(floats)];
  yield ['A 100 MB array out of band, both ways, to copying it', outOfBand()];
  yield [
    '`picklekit show` of a small file to an empty script',
    execFileSync(process.execPath, ['bench/start-up.js'], { encoding: 'utf8' }),
  ];
  yield ['`loads` and `dumps` for a browser, minified and gzipped', await bundleSize()];
}
