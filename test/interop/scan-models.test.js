// What real libraries write passes the scan: every estimator, by pickle and by joblib, in a new release and an old one.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { extractPickles } from 'picklekit/formats';
import { scan } from 'picklekit/tools';
import { RELEASES } from '../../scripts/model-names/releases.js';
import { temporaryFolder } from '../support/cli.js';
import { condaPythonWith, withoutConda } from '../support/conda.js';
import { runPython } from '../support/python.js';
import { pythonOf } from './releases.js';

const FIT = fileURLToPath(new URL('../../scripts/model-names/fit.py', import.meta.url));

async function assertAllPass(folder, fewest) {
  const names = readdirSync(folder);
  assert.ok(names.length >= fewest, `only ${names.length} files`);
  for (const name of names) {
    const { findings, damage } = scan(await extractPickles(readFileSync(join(folder, name))));
    assert.deepEqual([...findings.filter(({ status }) => status !== 'known'), ...damage], [], name);
  }
}

async function assertModelsPass(python) {
  const folder = temporaryFolder();
  execFileSync(python, [FIT, folder], { stdio: 'pipe', env: { ...process.env, OMP_NUM_THREADS: '1' } });
  await assertAllPass(folder, 700);
}

/** `code` makes a list of `values`. */
async function assertValuesPass(python, code) {
  const cwd = temporaryFolder();
  const program = `
import collections, datetime, decimal, pickle, dill, joblib, numpy as np, pandas as pd
from sklearn.ensemble import RandomForestClassifier
frame = pd.DataFrame({'a': [1], 'b': ['x']})
objects = np.array([datetime.date(2020, 1, 1), datetime.datetime(2020, 1, 1), decimal.Decimal(1), np.float64(1)])
${code}
values += [frame, objects, [objects], {'a': objects}, np.matrix([[1]]), RandomForestClassifier(2).fit([[1], [2]], [0, 1]),
           [slice(1), range(3), bytearray(b'a'), {1}, collections.defaultdict(list), type(None)]]
for number, value in enumerate(values):
    joblib.dump(value, '%d.joblib' % number)
    for protocol in (0, 2, 4):
        with open('%d.%d.dill' % (number, protocol), 'wb') as file: dill.dump(value, file, protocol)
    pd.to_pickle(value, '%d.pkl' % number)`;
  runPython(program, { python, cwd });
  await assertAllPass(cwd, 40);
}

test('scikit-learn 1.9 and LightGBM', () => assertModelsPass(pythonOf('everyday')));

test('pyarrow, polars and dill', async () => {
  const code = `
import polars, pyarrow
table = pyarrow.table({'a': [1], 'b': [[{'c': 'd'}]]})
values = [table, table.to_batches(), table['b'][0], polars.DataFrame({'a': [1]}), polars.Series(['x'])]`;
  await assertValuesPass(pythonOf('everyday'), code);
});

const oldPython = () => condaPythonWith(RELEASES.find((packages) => packages.includes('geopandas=0.7')));

test('scikit-learn 0.22, XGBoost 1.0 and LightGBM 2.3', { skip: withoutConda }, () => assertModelsPass(oldPython()));

test('GeoPandas 0.7, Shapely 1 and dill 0.3.1', { skip: withoutConda }, async () => {
  const code = `
import geopandas, shapely.geometry
point = shapely.geometry.Point(1, 2)
values = [geopandas.GeoDataFrame(frame.copy(), geometry=[point], crs='EPSG:4326'), point.buffer(1).exterior]`;
  await assertValuesPass(oldPython(), code);
});
