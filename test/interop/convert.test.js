// What `convert` writes, read by the real pandas, numpy and PyTorch.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { picklekit, temporaryFolder } from '../support/cli.js';
import { runPython } from '../support/python.js';

const VALUES = `
import json, pickle, numpy as np, pandas as pd, torch
frame = pd.DataFrame({
    'big': [2**62 + 1, -2], 'real': [1.0, np.nan], 'text': ['a,"b"\\né', None], 'flag': [True, False],
    'when': pd.to_datetime(['2024-05-01 09:30', None]), 'kind': pd.Categorical(['x', 'y']),
}, index=pd.MultiIndex.from_tuples([('a', 1), ('b', 2)], names=['k', None]))
weight = torch.arange(12.).view(3, 4).t()[1:]
`;

test('a frame and a tensor come back from each format', () => {
  const cwd = temporaryFolder();
  runPython(`${VALUES}\nframe.to_pickle('frame'); torch.save({'fc.weight': weight}, 'model')`, { cwd });
  const conversions = ['frame f.csv', 'frame f.json', 'frame f.pkl -p 2', 'model m.json', 'model m.npy -s fc.weight'];
  for (const args of conversions) assert.equal(picklekit(['convert', ...args.split(' ')], { cwd }).stderr, '');
  const checks = `
flat = frame.reset_index()
pd.testing.assert_frame_equal(pd.read_csv('f.csv', parse_dates=['when'], dtype={'kind': 'category'}), flat)
pd.testing.assert_frame_equal(pd.read_pickle('f.pkl'), frame)
rows = json.load(open('f.json', encoding='utf-8'))
assert rows[1] == dict(k='b', level_1=2, big=-2, real=None, text=None, flag=False, when=None, kind='y'), rows
assert rows[0]['big'] == 2**62 + 1 and type(rows[0]['real']) is float and rows[0]['when'] == '2024-05-01T09:30:00', rows
assert json.load(open('m.json')) == {'fc.weight': weight.tolist()}
assert np.load('m.npy').tolist() == weight.tolist()
print('ok')`;
  assert.equal(String(runPython(VALUES + checks, { cwd })), 'ok\n');
});
