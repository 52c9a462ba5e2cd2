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
  'wide',
  'non-ascii',
  'datetimes',
  'big-ints',
  'tuple-keys',
];
const FOLDER = '.cache/workloads';
/** A shared machine has slow spells of seconds. The libraries take turns, and the best round of each counts. */
const ROUNDS = 3;

const { values: flags, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : [...MAIN, ...OTHERS];
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const fileOf = (name) => `${FOLDER}/${name}.pkl`;

const pythons = installedPythons();
runWorkloads(pythons[0].path, 'write', FOLDER);
const fastest = fastestOf(pythons, [fileOf('users'), fileOf('int-keys')]);

/** The jobs of each library that gets the workload right. Tuples aside, a rival has to give the same value back. */
function jobsFor(name) {
  const data = readFileSync(fileOf(name));
  const options = { protocol: data[0] === 0x80 ? data[1] : 0 };
  const value = loads(data);
  const written = dumps(value, options);
  writeFileSync(`${FOLDER}/${name}.ours`, written);
  execFileSync(fastest.path, ['bench/workloads.py', 'check', fileOf(name)]);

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
  const rounds = Array.from({ length: ROUNDS }, () => {
    const python = runWorkloads(fastest.path, 'time', fileOf(name));
    return { CPython: python, ...mapValues(jobs, (directions) => mapValues(directions, (job) => measure(job))) };
  });
  const times = mapValues(rounds[0], (directions, library) =>
    mapValues(
      directions,
      (_, direction) => rounds.map((round) => round[library][direction]).sort((a, b) => a.wall - b.wall)[0],
    ),
  );
  const peak = {
    picklekit: { loads: peakOf('loads', fileOf(name)), dumps: peakOf('dumps', fileOf(name)) },
    CPython: runWorkloads(fastest.path, 'peak', fileOf(name)),
  };
  results.push({ name, isMain: MAIN.includes(name), times, peak, ...sizes });
}

const sections = [
  `Node ${process.versions.node} and CPython ${fastest.version}, on ${cpus().length} cores of an ${cpus()[0].model.trim()}, ${process.platform}.`,
  speedTable(results, 'loads', Object.keys(RIVALS)),
  speedTable(results, 'dumps', Object.keys(RIVALS)),
  sizeTable(results),
];
if (positionals.length === 0) {
  const rows = [];
  for await (const row of costs(readFileSync(fileOf('records')), readFileSync(fileOf('floats')))) rows.push(row);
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
  execFileSync('npx', ['biome', 'format', '--write', 'docs/performance.md']);
}
