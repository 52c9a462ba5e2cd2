// `loads` and `dumps` in a warm loop, beside CPython and other libraries, on data of many shapes.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { dumps, loads } from 'picklekit';
import { measure } from './measure.js';
import { fastestOf, installedPythons, runWorkloads } from './python.js';
import { RIVALS } from './rivals.js';

export const SHAPES = `session users records floats ints booleans rows vocabulary texts tree protocol-0 protocol-2
  protocol-3 int-keys short-lists shapes wide non-ascii datetimes big-ints tuple-keys`.split(/\s+/);

const FOLDER = '.cache/workloads';
/** A shared machine has slow spells of seconds. The libraries take turns, and the best round of each counts. */
const ROUNDS = 3;

export const fileOf = (name) => `${FOLDER}/${name}.pkl`;
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** Writes the data, and gives the installed Python that is fastest on it. */
export function prepareShapes() {
  const pythons = installedPythons();
  runWorkloads(pythons[0].path, 'write', FOLDER);
  return fastestOf(pythons, [fileOf('users'), fileOf('int-keys')]);
}

/** For each shape, the milliseconds that each library takes in each direction. */
export function measureShapes(names, python) {
  // Every library sees every shape first, so that none is timed with code that has met only one.
  for (const name of names) callsFor(name, python);
  return names.map((name) => {
    console.error(name);
    const calls = callsFor(name, python);
    const rounds = Array.from({ length: ROUNDS }, () => ({
      CPython: runWorkloads(python.path, 'time', fileOf(name)),
      ...mapValues(calls, (directions) => mapValues(directions, (call) => measure(call))),
    }));
    const best = (library, direction) => Math.min(...rounds.map((round) => round[library][direction]));
    const times = mapValues(rounds[0], (directions, library) =>
      mapValues(directions, (_, direction) => best(library, direction)),
    );
    return { name, times };
  });
}

/** The calls of each library that gets the workload right. Tuples aside, a rival has to give the same value back. */
function callsFor(name, python) {
  const data = readFileSync(fileOf(name));
  const options = { protocol: data[0] === 0x80 ? data[1] : 0 };
  const value = loads(data);
  const written = dumps(value, options);
  writeFileSync(`${FOLDER}/${name}.ours`, written);
  execFileSync(python.path, ['bench/workloads.py', 'check', fileOf(name)]);

  const calls = { picklekit: { loads: () => loads(data), dumps: () => dumps(value, options) } };
  for (const [rivalName, rival] of Object.entries(RIVALS)) {
    try {
      const encoded = rival.dumps ? Buffer.from(rival.dumps(value)) : data;
      if (!isDeepStrictEqual(rival.loads(encoded), value)) continue;
      calls[rivalName] = { loads: () => rival.loads(encoded), ...(rival.dumps && { dumps: () => rival.dumps(value) }) };
    } catch {
      // It can't represent this workload.
    }
  }

  return calls;
}
