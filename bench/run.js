// `npm run bench` prints the tables. Workload names choose some; `--write` puts a whole run into docs/.

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { dumps, loads } from 'picklekit';
import { costs, peakOf } from './costs.js';
import { measure } from './measure.js';
import { fastestOf, installedPythons, runWorkloads } from './python.js';
import { chart, sizeTable, speedTable, table } from './report.js';
import { RIVALS } from './rivals.js';

const MAIN = ['session', 'users', 'records', 'floats', 'ints', 'rows', 'vocabulary', 'texts', 'tree'];
const OTHERS = [
  'protocol-0',
  'protocol-2',
  'protocol-3',
  'int-keys',
  'short-lists',
  'shapes',
  'non-ascii',
  'datetimes',
];
const FOLDER = '.cache/workloads';

const { values: flags, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : [...MAIN, ...OTHERS];
const fileOf = (name) => `${FOLDER}/${name}.pkl`;

const pythons = installedPythons();
runWorkloads(pythons[0].path, 'write', FOLDER);
const python = fastestOf(pythons, [fileOf('users'), fileOf('int-keys')]);

/** The jobs of each library that gets the workload right. Tuples aside, a rival has to give the same value back. */
function jobsFor(name) {
  const data = readFileSync(fileOf(name));
  const options = { protocol: data[0] === 0x80 ? data[1] : 0 };
  const value = loads(data);
  const written = dumps(value, options);
  writeFileSync(`${FOLDER}/${name}.ours`, written);
  execFileSync(python.path, ['bench/workloads.py', 'check', fileOf(name)]);

  const jobs = { picklekit: { loads: () => loads(data), dumps: () => dumps(value, options) } };
  for (const [rivalName, rival] of Object.entries(RIVALS)) {
    try {
      const encoded = rival.dumps ? Buffer.from(rival.dumps(value)) : data;
      if (!isDeepStrictEqual(rival.loads(encoded), value)) continue;
      jobs[rivalName] = { loads: () => rival.loads(encoded), ...(rival.dumps && { dumps: () => rival.dumps(value) }) };
    } catch {
      // It can't represent this workload.
    }
  }

  return { jobs, size: written.length, pythonSize: data.length };
}

// Every library sees every shape first, so that none is timed with code that has met only one.
for (const name of names) jobsFor(name);

const results = [];
for (const name of names) {
  console.error(name);
  const { jobs, ...sizes } = jobsFor(name);
  const times = { CPython: runWorkloads(python.path, 'time', fileOf(name)) };
  for (const [library, directions] of Object.entries(jobs)) {
    times[library] = Object.fromEntries(
      Object.entries(directions).map(([direction, job]) => [direction, measure(job)]),
    );
  }
  const peak = {
    picklekit: { loads: peakOf('loads', fileOf(name)), dumps: peakOf('dumps', fileOf(name)) },
    CPython: runWorkloads(python.path, 'peak', fileOf(name)),
  };
  results.push({ name, isMain: MAIN.includes(name), times, peak, ...sizes });
}

const sections = [
  `Node ${process.versions.node} and CPython ${python.version}, on ${cpus().length} cores of an ${cpus()[0].model.trim()}, ${process.platform}.`,
  speedTable(results, 'loads', Object.keys(RIVALS)),
  speedTable(results, 'dumps', Object.keys(RIVALS)),
  sizeTable(results),
];
if (positionals.length === 0) {
  const rows = [];
  for await (const row of costs(readFileSync(fileOf('records')))) rows.push(row);
  sections.push(table(['Cost', ''], rows));
}
const report = sections.join('\n\n');
console.log(report);

if (flags.write) {
  const page = readFileSync('docs/performance.md', 'utf8');
  writeFileSync(
    'docs/performance.md',
    page.replace(/(<!-- bench -->)[\s\S]*(<!-- \/bench -->)/, (_, open, close) => `${open}\n${report}\n${close}`),
  );
  writeFileSync('docs/performance.svg', chart(results));
}
