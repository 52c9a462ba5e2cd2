// `npm run bench` prints the tables. The names of jobs or shapes choose some; `--write` puts a whole run into docs/.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { pythonOf } from '../test/interop/releases.js';
import { costs } from './costs.js';
import { chart, jobTable, rivalTable, shapeTable, table } from './report.js';
import { RIVALS } from './rivals.js';
import { fileOf, measureShapes, prepareShapes, SHAPES } from './shapes.js';

const options = { write: { type: 'boolean' }, scale: { type: 'string', default: '1' } };
const { values: flags, positionals: names } = parseArgs({ options, allowPositionals: true });
const isWhole = names.length === 0;
if (flags.write && !isWhole) throw new Error('--write takes a whole run');

function measureJobs(chosen) {
  const python = pythonOf('everyday');
  const run = (...args) =>
    execFileSync(python, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
  const lines = run('bench/jobs.py', `.cache/jobs-${flags.scale}`, flags.scale, ...chosen).split('\n');
  const versions = run(
    '-c',
    'import pandas, platform; print(platform.python_version(), "and pandas", pandas.__version__)',
  );
  return { versions, results: lines.map((line) => JSON.parse(line)) };
}

const sections = {};
const machine = `Node ${process.versions.node} on ${cpus().length} cores of an ${cpus()[0].model.trim()}, ${process.platform}`;

const jobNames = names.filter((name) => !SHAPES.includes(name));
if (isWhole || jobNames.length > 0) {
  const { versions, results } = measureJobs(jobNames.filter((name) => name !== 'jobs'));
  sections.jobs = `${machine}, against CPython ${versions}.\n\n${jobTable(results)}`;
  if (flags.write) writeFileSync('docs/performance.svg', chart(results));
}

const shapeNames = isWhole ? SHAPES : names.filter((name) => SHAPES.includes(name));
if (shapeNames.length > 0) {
  const python = prepareShapes();
  const results = measureShapes(shapeNames, python);
  sections.shapes = `${machine}, against CPython ${python.version}.\n\n${shapeTable(results)}`;
  sections.rivals = rivalTable(results, Object.keys(RIVALS));
}

if (isWhole) {
  const rows = [];
  for await (const row of costs(readFileSync(fileOf('records')), readFileSync(fileOf('floats')))) rows.push(row);
  sections.costs = table(['Cost', ''], rows);
}
console.log(Object.values(sections).join('\n\n'));

if (flags.write) {
  const page = readFileSync('docs/performance.md', 'utf8');
  const fill = (_, name) => `<!-- ${name} -->\n${sections[name]}\n<!-- /${name} -->`;
  writeFileSync('docs/performance.md', page.replace(/<!-- (\w+) -->[\s\S]*?<!-- \/\1 -->/g, fill));
  execFileSync('npx', ['biome', 'format', '--write', 'docs/performance.md']);
}
