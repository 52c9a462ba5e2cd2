// Files from the real codecs, joblib, scikit-learn and PyTorch, large enough to cross every block and window.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { dumps, loads, PyObject } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { loadFile } from 'picklekit/node';
import { temporaryFolder } from '../support/cli.js';
import { runPython } from '../support/python.js';

const folder = temporaryFolder();
const open = (name, options) => loadFile(join(folder, name), options);
const COMPRESSIONS = ['zlib', 'gzip', 'bz2', 'xz', 'lzma', 'lz4'];
const CODECS = {
  gzip: 'gzip.compress(data, 1)',
  bzip2: 'bz2.compress(data, 1)',
  xz: 'lzma.compress(data, preset=1)',
  'xz with CRC-32': 'lzma.compress(data, check=lzma.CHECK_CRC32, preset=0)',
  lzma: 'lzma.compress(data, lzma.FORMAT_ALONE, preset=1)',
  zstd: 'zstandard.ZstdCompressor(write_checksum=True).compress(data)',
  'zstd of unknown size': 'zstandard.ZstdCompressor(9, write_content_size=False).compress(data)',
  'zstd at level 19': 'zstandard.compress(data, 19)',
  'linked lz4': 'lz4.frame.compress(data, content_checksum=True)',
  'lz4 with large blocks': 'lz4.frame.compress(data, block_size=7, block_linked=False, block_checksum=True)',
  'bzip2 with large blocks': 'bz2.compress(data, 9)',
  'xz with SHA-256': 'lzma.compress(data, check=lzma.CHECK_SHA256, preset=6)',
  'xz with a dictionary that wraps':
    'lzma.compress(data, filters=[dict(id=lzma.FILTER_LZMA2, dict_size=5000, lc=0, lp=4)])',
  'zstd at its fastest': 'zstandard.compress(data, -5)',
  hex: 'data.hex().encode()',
  repr: 'repr(data).encode()',
  base64: 'base64.encodebytes(data)',
};

before(() => {
  const code = `
import base64, bz2, gzip, lzma, pickle, zipfile
import joblib, lz4.frame, numpy as np, torch, zstandard
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression

def write(name, data):
    with open(name, 'wb') as file: file.write(data)

random = np.random.RandomState(0)
data = pickle.dumps([random.bytes(300_000), random.randint(0, 9, 600_000), ['row %d' % i for i in range(30_000)]], 4)
write('plain', data)
${Object.entries(CODECS)
  .map(([name, expression]) => `write('${name}', ${expression})`)
  .join('\n')}
with zipfile.ZipFile('zip64', 'w', zipfile.ZIP_DEFLATED) as archive, archive.open('data', 'w', force_zip64=True) as member:
    member.write(data)
sizes = zstandard.ZstdCompressor(write_checksum=True)
write('zstd frames', b''.join(sizes.compress(pickle.dumps(b'\\xfe' * size, 3)) for size in range(80)))

x, y = random.rand(60, 4), random.randint(0, 3, 60)
models = [LogisticRegression().fit(x, np.array(['a', 'b', 'c'], object)[y]), RandomForestClassifier(5).fit(x, y)]
for method in ${JSON.stringify(COMPRESSIONS)}: joblib.dump(models, method + '.joblib', compress=(method, 3))
joblib.dump(models, 'none.joblib')
write('model facts', pickle.dumps([models[0].coef_.tolist(), models[1].estimators_[4].tree_.threshold.tolist()]))

net = torch.nn.Sequential(torch.nn.Conv2d(3, 4, 3), torch.nn.BatchNorm2d(4)).to(memory_format=torch.channels_last)
optimizer = torch.optim.Adam(net.parameters())
net(torch.rand(2, 3, 5, 5)).sum().backward()
optimizer.step()
halves = torch.arange(-2**15, 2**15, dtype=torch.int16)
extras = {'half': halves.view(torch.float16), 'brain': halves.clone().view(torch.bfloat16)}
saved = {'net': net, 'state': net.state_dict(), 'optimizer': optimizer.state_dict(), **extras}
saved.update(sparse=torch.eye(2).to_sparse(), size=torch.Size([2, 3]))
torch.save(saved, 'zip.pt')
torch.save(saved, 'legacy.pt', _use_new_zipfile_serialization=False)
torch.jit.script(torch.nn.Linear(2, 3)).save('script.pt')
facts = {name: tensor.tolist() for name, tensor in {**net.state_dict(), **extras}.items()}
write('tensor facts', pickle.dumps(facts))
`;
  runPython(code, { cwd: folder });
});

for (const name of [...Object.keys(CODECS), 'zip64']) {
  test(name, async () => {
    assert.deepEqual(await open(name), loads(readFileSync(join(folder, 'plain'))));
  });
}

test("zstd's checksum is right at every length", async () => {
  const lengths = (await open('zstd frames', { all: true })).map(({ length }) => length);
  assert.deepEqual(lengths, [...Array(80).keys()]);
});

for (const method of ['none', ...COMPRESSIONS]) {
  test(`scikit-learn models from joblib, with ${method} as compression`, async () => {
    const [coefficients, thresholds] = await open('model facts');
    const [linear, forest] = await open(`${method}.joblib`);
    assert.deepEqual(linear.state.coef_.toList(), coefficients);
    assert.deepEqual(linear.state.classes_.toList(), ['a', 'b', 'c']);
    const nodes = forest.state.estimators_[4].state.tree_.state.nodes.toList();
    assert.deepEqual(
      nodes.map(({ threshold }) => threshold),
      thresholds,
    );
  });
}

for (const name of ['zip.pt', 'legacy.pt']) {
  test(`${name}: a module, its state, an optimizer's, and every 16-bit float`, async () => {
    const facts = await open('tensor facts');
    const { net, state, optimizer, half, brain, sparse, size } = await open(name);
    const read = Object.fromEntries(
      [...state, ['half', half], ['brain', brain]].map(([key, value]) => [key, value.toList()]),
    );
    assert.deepEqual(read, facts);
    assert.equal(String(net.type), 'torch.nn.modules.container.Sequential');
    assert.deepEqual(net.state._modules.get('0').state._parameters.get('weight').toList(), facts['0.weight']);
    assert.deepEqual(optimizer.state.get(0).exp_avg.shape, [4, 3, 3, 3]);
    assert.ok(sparse instanceof PyObject);
    assert.deepEqual(
      [sparse.args[1][1].toList(), size],
      [
        [1, 1],
        [2, 3],
      ],
    );
  });
}

test('what exact read from a checkpoint loads in Python as the same tensors', async () => {
  for (const name of ['zip', 'legacy']) {
    const { state } = await loadAny(readFileSync(join(folder, `${name}.pt`)), { exact: true });
    writeFileSync(join(folder, `${name}.pkl`), dumps(state));
  }
  const code = `
import pickle, torch
for name in ['zip', 'legacy']:
    ours, theirs = pickle.load(open(name + '.pkl', 'rb')), torch.load(name + '.pt')['state']
    print(list(ours) == list(theirs) and all(ours[key].equal(theirs[key]) for key in ours))`;
  assert.equal(String(runPython(code, { cwd: folder })), 'True\nTrue\n');
});

test("a TorchScript archive's weights", async () => {
  assert.deepEqual((await open('script.pt')).state.weight.shape, [3, 2]);
});
