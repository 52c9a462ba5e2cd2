// Models and checkpoints from today's scikit-learn, joblib and PyTorch.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { dumps } from 'picklekit';
import { loadFile } from 'picklekit/node';
import { picklekit, temporaryFolder } from '../support/cli.js';
import { runPython } from '../support/python.js';
import { pythonOf } from './releases.js';

const cwd = temporaryFolder();
const open = (name, options) => loadFile(join(cwd, name), options);

function assertCommandsTake(name, scanFlags = []) {
  for (const args of [['show'], ['convert', '--to', 'json'], ['scan', ...scanFlags]]) {
    const { status, stdout, stderr } = picklekit([args[0], name, ...args.slice(1)], { cwd });
    assert.equal(status, 0, stderr || stdout);
  }
}

describe('scikit-learn 1.9 and joblib 1.6', () => {
  const METHODS = ['zlib', 'gzip', 'bz2', 'xz', 'lzma', 'lz4'];
  before(() => {
    const code = `
import pickle, joblib, numpy as np, pandas as pd
from sklearn.compose import make_column_transformer
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

random = np.random.RandomState(0)
x, y = pd.DataFrame({'size': random.rand(60), 'kind': random.choice(['a', 'b'], 60)}), random.randint(0, 2, 60)
columns = make_column_transformer((StandardScaler(), ['size']), (OneHotEncoder(), ['kind']))
pipeline = make_pipeline(columns, LogisticRegression()).fit(x, y)
forest, boosted = RandomForestClassifier(5).fit(x[['size']], y), HistGradientBoostingClassifier(max_iter=2).fit(x[['size']], y)
pipeline.others = [forest, boosted]
for method in ${JSON.stringify(METHODS)}: joblib.dump(pipeline, method, compress=(method, 3))
joblib.dump(pipeline, 'uncompressed')
pd.to_pickle(pipeline, 'pickled')
facts = [pipeline[-1].coef_, columns.transformers_[1][1].categories_[0], forest[4].tree_.threshold, boosted._bin_mapper.bin_thresholds_[0]]
pd.to_pickle([array.tolist() for array in facts], 'model facts')`;
    runPython(code, { python: pythonOf('newest'), cwd });
  });

  for (const name of ['pickled', 'uncompressed', ...METHODS]) {
    test(`a pipeline and forests: ${name}`, async () => {
      const { steps, others } = (await open(name)).state;
      const [columns, linear, forest, boosted] = [...steps.map(([, step]) => step), ...others].map(
        ({ state }) => state,
      );
      const found = [
        linear.coef_.toList(),
        columns.transformers_[1][1].state.categories_[0].toList(),
        forest.estimators_[4].state.tree_.state.nodes.toList().map(({ threshold }) => threshold),
        boosted._bin_mapper.state.bin_thresholds_[0].toList(),
      ];
      assert.deepEqual(found, await open('model facts'));
    });
  }

  test("the commands take them, and scan finds no code but scikit-learn's", () => {
    for (const name of ['pickled', 'uncompressed', 'zlib']) assertCommandsTake(name, ['--allow', 'sklearn.*']);
  });
});

describe('PyTorch 2.13', () => {
  const python = (code) => String(runPython(`import pickle, torch\n${code}`, { python: pythonOf('torch2'), cwd }));
  before(() => {
    python(`
names = '''uint8 uint16 uint32 uint64 int8 int16 int32 int64 float16 bfloat16 float32 float64 complex32 complex64 complex128
  float8_e5m2 float8_e4m3fn float8_e5m2fnuz float8_e4m3fnuz float8_e8m0fnu'''.split()
tensors = {name: torch.arange(256, dtype=torch.uint8).view(getattr(torch, name)) for name in names}
net = torch.nn.TransformerEncoderLayer(4, 2, 4)
optimizer = torch.optim.AdamW(net.parameters())
net(torch.rand(2, 1, 4)).sum().backward()
optimizer.step()
tensors.update(net.state_dict(), flags=torch.tensor([True, False]), strided=tensors['uint16'].clone().view(8, 16).t()[1::3])
saved = {'tensors': tensors, 'optimizer': optimizer.state_dict(), 'version': torch.__version__}
torch.save(saved, 'zip')
torch.save(saved, 'legacy', _use_new_zipfile_serialization=False)
with open('plain', 'wb') as file: pickle.dump(saved, file)
with open('tensor facts', 'wb') as file: pickle.dump({name: tensor.tolist() for name, tensor in tensors.items()}, file)`);
  });

  for (const name of ['zip', 'legacy', 'plain']) {
    test(`every dtype, a module's state and an optimizer's: ${name}`, async () => {
      const { tensors, optimizer } = await open(name);
      const found = Object.fromEntries(Object.entries(tensors).map(([key, tensor]) => [key, tensor.toList()]));
      assert.deepEqual(found, await open('tensor facts'));
      assert.deepEqual(optimizer.state.get(0).exp_avg.shape, [12, 4]);
      assertCommandsTake(name);
    });
  }

  test('what exact read from a checkpoint loads in Python as the same tensor', async () => {
    writeFileSync(join(cwd, 'ours'), dumps((await open('zip', { exact: true })).tensors['linear1.weight']));
    const code =
      "print(pickle.load(open('ours', 'rb')).equal(torch.load('zip', weights_only=False)['tensors']['linear1.weight']))";
    assert.equal(python(code).trim(), 'True');
  });
});
