// Frames, arrays and checkpoints that the real libraries wrote.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { temporaryFolder } from '../../support/cli.js';
import { runPython } from '../../support/python.js';
import { pythonOf } from '../releases.js';
import { download, eventually, expectFacts, expectRows, expectText, pick, row, useViewer } from './chromium.js';

const newPage = useViewer();
const folder = temporaryFolder();
runPython(
  `
import pickle, numpy as np, pandas as pd, scipy.sparse, torch
frame = pd.DataFrame({'n': np.arange(100_000), 'x': np.arange(100_000) / 2, 's': ['a', None] * 50_000})
frame.set_index(frame.n.rename('id') + 10).to_pickle('frame')
image = np.zeros((2, 2, 3), 'u1')
image[0, 1] = 255, 128, 0
pickle.dump({
    'line': np.array([np.nan, *range(-3, 12), np.inf], 'f4'),
    'grid': np.asfortranarray([[0, 5, 10], [np.nan, 1, 2]]),
    'image': image,
    'stack': np.arange(20).reshape(2, 2, 5),
    'masked': np.ma.array([1, 2, 99], mask=[0, 0, 1]),
    'records': np.array([(1, 0.5)], [('a', 'i4'), ('b', 'f8')]),
    'sparse': scipy.sparse.csr_matrix([[0, 1.5], [0, 0]]),
}, open('arrays', 'wb'))
model = torch.nn.Sequential(torch.nn.Linear(30, 40), torch.nn.Linear(40, 2, bias=False))
torch.nn.init.constant_(model[1].weight, 0.25)
adam = torch.optim.Adam(model.parameters(), lr=0)
model(torch.ones(30)).sum().backward()
adam.step()
torch.save({'epoch': 3, 'adam': adam.state_dict(), 'model': model.state_dict()}, 'checkpoint')
pd.Series(range(700), pd.date_range('2023-01-01', periods=700, tz='Asia/Tokyo')).to_pickle('daily')
torch.save(torch.ones(1).expand(10**6, 10**6), 'expanded')
`,
  { cwd: folder },
);

async function open(t, name) {
  const page = await newPage(t);
  await pick(page, readFileSync(join(folder, name)), name);
  return page;
}

const ROWS = '.table .rows > div';
const choose = (page, name) => page.getByRole('tab', { name, exact: true }).click();
const pixelsOf = (page) =>
  page
    .locator('canvas')
    .evaluate((canvas) => [...canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data]);

test('a frame is a scrolling table, and its columns are values of their own', async (t) => {
  const page = await open(t, 'frame');
  await expectText(page, '.titles b', ['id', 'n', 'x', 's']);
  await expectRows(page, ROWS, [
    ['10', '0', '0.0', 'a'],
    ['11', '1', '0.5', 'None'],
  ]);
  await page.getByRole('table').press('End');
  await expectRows(page, `${ROWS}:last-child`, [['100009', '99999', '49999.5', 'None']]);
  assert.match((await download(page, 'CSV')).text, /^id,n,x,s\r?\n10,0,0(\.0)?,a\r?\n/);
  await row(page, 'x').click();
  await expectFacts(page, { Shape: '100,000', dtype: 'float64', Minimum: '0', Maximum: '49999.5' });
  assert.match((await download(page, 'CSV')).text, /^id,x\r?\n10,0(\.0)?\r?\n11,0\.5/);
});

test('a 1-D array is a line or a histogram', async (t) => {
  const page = await open(t, 'arrays');
  await row(page, 'line').click();
  await expectFacts(page, {
    Shape: '17',
    dtype: 'float32',
    Minimum: '-3',
    Maximum: '11',
    Mean: '4',
    NaN: '1',
    Infinite: '1',
  });
  assert.match(await page.locator('path.line').getAttribute('d'), /^M[\d. V]+(L[\d. V]+){14}$/);
  await choose(page, 'Histogram');
  await page.locator('.bin').first().hover();
  await expectText(page, 'figcaption', ['3 values from -3 to -0.2']);
});

test('a series is plotted against its dates, on their own clock', async (t) => {
  const page = await open(t, 'daily');
  await expectText(page, '.chart text', /2023-01,2023-07,2024-01,2024-07$/);
  await page.locator('.chart .area').hover();
  await expectText(page, 'figcaption', /^202\d-\d\d-\d\d 00:00:00\+09:00: \d+$/);
});

test('the tables of pyarrow and polars open from dill and cloudpickle, and download as Parquet', async (t) => {
  const python = pythonOf('everyday');
  const page = await newPage(t);
  for (const [pickler, library] of [
    ['dill', 'pyarrow.table'],
    ['cloudpickle', 'polars.DataFrame'],
  ]) {
    const code = `
import sys, ${pickler}, polars, pyarrow
class Run: pass
run = Run()
run.${pickler} = ${library}({'n': [1, None], 'tags': [['a'], []]})
${pickler}.dump(run, sys.stdout.buffer)`;
    await pick(page, runPython(code, { python }));
    await row(page, pickler).click();
    await expectRows(page, ROWS, [
      ['0', '1', "['a']"],
      ['1', '<NA>', '[]'],
    ]);
  }
  const read = 'import io, sys, polars; print(polars.read_parquet(io.BytesIO(sys.stdin.buffer.read()))["n"].to_list())';
  const { bytes } = await download(page, 'Parquet');
  assert.equal(String(runPython(read, { python, input: bytes })).trim(), '[1, None]');
});

test('a 2-D array is a heat map, with gaps for NaN', async (t) => {
  const page = await open(t, 'arrays');
  await row(page, 'grid').click();
  await expectFacts(page, { Shape: '2 × 3', dtype: 'float64', Minimum: '0', Maximum: '10', Mean: '3.6', NaN: '1' });
  assert.deepEqual(
    (await pixelsOf(page)).slice(0, 16),
    [38, 20, 84, 255, 30, 138, 142, 255, 248, 232, 72, 255, 0, 0, 0, 0],
  );
  await page.locator('canvas').hover({ position: { x: 5, y: 5 } });
  await expectText(page, 'figcaption', /\[0, 0\] = 0$/);
});

test('an H×W×3 array is an image', async (t) => {
  const page = await open(t, 'arrays');
  await row(page, 'image').click();
  await expectFacts(page, { Shape: '2 × 2 × 3', dtype: 'uint8', Minimum: '0', Maximum: '255' });
  assert.deepEqual((await pixelsOf(page)).slice(0, 8), [0, 0, 0, 255, 255, 128, 0, 255]);
  const { bytes } = await download(page, 'PNG');
  const decoded = await page.evaluate(
    async (png) => {
      const context = new OffscreenCanvas(2, 2).getContext('2d');
      context.drawImage(await createImageBitmap(new Blob([new Uint8Array(png)])), 0, 0);
      return [...context.getImageData(0, 0, 2, 2).data];
    },
    [...bytes],
  );
  assert.deepEqual(decoded, await pixelsOf(page));
});

test('more axes come a slice at a time, and other arrays as tables', async (t) => {
  const page = await open(t, 'arrays');
  await row(page, 'stack').click();
  await choose(page, 'Table');
  await page.getByRole('slider', { name: 'Slice' }).press('ArrowRight');
  await expectRows(page, ROWS, [['0', '10', '11', '12', '13', '14']]);
  await row(page, 'masked').click();
  await expectFacts(page, { Shape: '3', dtype: 'int64', Minimum: '1', Maximum: '2' });
  await row(page, 'records').click();
  await expectRows(page, ROWS, [['0', '1', '0.5']]);
  await row(page, 'sparse').click();
  await expectRows(page, ROWS, [['0', '0', '1', '1.5']]);
});

test('a checkpoint is a table of tensors, each a link into the tree', async (t) => {
  const page = await open(t, 'checkpoint');
  await expectFacts(page, { Length: '3', Tensors: '12', Parameters: '1,320', 'Optimizer state': '2,643' });
  await expectRows(page, ROWS, [
    ['model.0.weight', 'float32', '40 × 30', '1,200'],
    ['model.0.bias', 'float32', '40', '40'],
    ['model.1.weight', 'float32', '2 × 40', '80'],
  ]);
  await expectText(page, '.verdict b', ['Known types only']);
  await download(page, 'safetensors');
  await expectText(page, '.status p', /left out \$\.epoch/);
  await page.getByRole('button', { name: 'model.1.weight' }).click();
  await expectFacts(page, { Shape: '2 × 40', dtype: 'float32', Minimum: '0.25', Maximum: '0.25' });
});

test('a tensor too large to lay out still has its table', async (t) => {
  const page = await open(t, 'expanded');
  await expectFacts(page, { Shape: '1,000,000 × 1,000,000' });
  await eventually(() => page.getByRole('cell').first().textContent(), '1.0');
});
