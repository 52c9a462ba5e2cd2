// Small files that stand for huge values, and honestly large ones. None may hang the page.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, NDArray, PyObject } from 'picklekit';
import { bytes } from '../../support/bytes.js';
import { chooseFormat, eventually, expectFacts, expectText, pick, row, useViewer } from './chromium.js';

const newPage = useViewer();
const MILLION = 1_000_000;
const SELECTED = '.row[aria-selected=true]';

async function open(t, data) {
  const page = await newPage(t);
  await pick(page, data);
  return page;
}

test('a list of a million items has only the rows in sight, and each can be reached', async (t) => {
  const page = await open(t, dumps(Array.from({ length: MILLION }, (_, i) => `v${i}`)));
  const tree = page.getByRole('tree');
  await tree.press('End');
  await expectText(page, `${SELECTED} .preview`, ["'v999999'"]);
  assert.ok((await page.getByRole('treeitem').count()) < 100);
  const [last, pane] = [await page.locator(SELECTED).boundingBox(), await tree.boundingBox()];
  assert.ok(Math.abs(last.y + last.height - (pane.y + pane.height)) <= 1, 'the last row is at the bottom of the pane');
  await tree.evaluate((element) => element.scrollTo(0, (element.scrollHeight - element.clientHeight) / 2));
  await row(page, '500000').waitFor();
  await page.getByRole('searchbox').fill('v765432');
  await expectText(page, '.path', ['$[765432]']);
});

test('search reaches the bottom of a million nested lists', async (t) => {
  const page = await open(t, bytes(`\x80\x02${']'.repeat(MILLION)}Vbottom\n${'a'.repeat(MILLION)}.`));
  await page.getByRole('searchbox').fill('bottom');
  await expectText(page, `${SELECTED} .preview`, ["'bottom'"]);
  assert.equal(await page.locator(SELECTED).getAttribute('aria-level'), String(MILLION + 1));
  await page.getByRole('tree').press('Home');
  await page.getByRole('tree').press('ArrowLeft');
  await expectText(page, '.label', ['root']);
});

test('a tuple doubled sixty times is shown and searched, and its JSON is refused', async (t) => {
  const page = await open(t, bytes(`\x80\x02K\x07${'2\x86'.repeat(60)}.`));
  await expectText(page, '.row .link', ['→ same as $[0]']);
  await chooseFormat(page, 'JSON');
  await expectText(page, '.status .problem', [
    'JSON could not be written: the output would be far larger than the data, since shared values, ranges and empty cells are all written out',
  ]);
  await page.getByRole('searchbox').fill('7');
  await expectText(page, '.search output', ['1 of 2']);
});

test('empty arrays of huge shapes', async (t) => {
  const shapes = [
    [2 ** 40, 0],
    [0, 2 ** 40],
    [2 ** 20, 2 ** 20, 0, 3],
  ];
  const page = await open(t, dumps(shapes.map((shape) => new NDArray(new Uint8Array(0), shape))));
  for (const [i, shape] of shapes.entries()) {
    await row(page, String(i)).click();
    await expectFacts(page, { Shape: shape.map((length) => length.toLocaleString('en')).join(' × ') });
    await expectText(page, 'figcaption', ['It has no elements.']);
  }
});

test('huge values, each shared many times, are cut short in their rows', async (t) => {
  const huge = [1n << 8_000_000n, 'x'.repeat(5 * MILLION), new Uint8Array(5 * MILLION)].map((value) => [value]);
  const state = Object.fromEntries(Array.from({ length: 20_000 }, (_, i) => [`k${i}`, i]));
  const objects = Array.from({ length: 20_000 }, () => PyObject.instance('app.Thing', { state }));
  const page = await open(t, dumps([...huge, objects, PyObject.call('builtins.range', [10n ** 30n])]));
  await expectText(
    page,
    '.row .preview',
    /^,\[<int of about 9\.2323e\+2408239>\],\['x+'… \(5,000,000 characters\)\],\[b'(\\x00)+'… \(5,000,000 bytes\)\],\[app\.Thing\(k0=0.*\(0, 10{30}\)$/,
  );
  await page.getByRole('searchbox').fill('nowhere');
  await row(page, '4').click();
  await expectText(page, '.path', ['$[4]']);
});

test('a request for more memory than there is gets a message', async (t) => {
  const page = await open(t, dumps(PyObject.call('builtins.bytearray', [10 ** 10])));
  await expectText(page, '.failure :is(h2, p)', [
    'This file could not be read',
    '45 bytes of pickle ask for far more work or memory than their size (REDUCE at byte 42)',
  ]);
  await expectText(page, '.listing', /bytearray/);
});

test('reading shows its progress, and can be cancelled', async (t) => {
  const page = await newPage(t);
  // Held back, the worker can't finish before the button is pressed.
  await page.route('**/worker.js', () => {});
  await pick(page, dumps('slow'));
  await page.getByRole('progressbar').waitFor();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await page.getByRole('button', { name: 'Try a sample' }).waitFor();
  await page.unrouteAll();
  await pick(page, dumps('next'));
  await expectText(page, 'pre', ['next']);
  await eventually(() => page.workers().length, 2);
});
