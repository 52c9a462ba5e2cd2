// The page as a user meets it: opening files, the tree, search, the verdict and the disassembly.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { dumps, PyObject } from 'picklekit';
import { dis } from 'picklekit/tools';
import { runPython } from '../../support/python.js';
import { startViewer } from '../../support/viewer.js';
import { download, eventually, expectRows, expectText, pick, row, useViewer } from './chromium.js';

const newPage = useViewer();
const SELECTED = '.row[aria-selected=true] .label';

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test('plain data has Python’s type names, sizes and order', async (t) => {
  const page = await newPage(t);
  const value = `{'n': 1, 'x': 1.0, '2': None, 2: (True,), 'big': 2**70, 'raw': b'a\\x00\\xff', 'set': frozenset([1]), 'z': 1j}`;
  await pick(page, runPython(`import pickle, sys; pickle.dump(${value}, sys.stdout.buffer)`));
  await expectRows(page, '.row:not(:first-child)', [
    ['', 'n', '1', 'int'],
    ['', 'x', '1.0', 'float'],
    ['', "'2'", 'None', 'NoneType'],
    ['', '2', '(True,)', 'tuple', '1'],
    ['', 'big', '1180591620717411303424', 'int'],
    ['', 'raw', "b'a\\x00\\xff'", 'bytes', '3 B'],
    ['', 'set', '{1}', 'frozenset', '1'],
    ['', 'z', '1j', 'complex'],
  ]);
  await expectText(page, '.verdict b', ['Known types only']);
});

test('the empty page offers a sample, whose every value has a view', async (t) => {
  const page = await newPage(t);
  await page.getByRole('button', { name: 'Try a sample' }).click();
  await expectText(page, '.verdict b', ['Known types only']);
  for (const label of await page.locator('.row:not(:first-child) .label').allTextContents()) {
    await row(page, label).click();
    await expectText(page, '.path', [`$.${label}`]);
    await page.locator('.stage > :is(figure, .table)').waitFor();
  }
});

test('a dropped file opens', async (t) => {
  const page = await newPage(t);
  await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], 'dropped.pkl'));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    },
    [...dumps({ dropped: 1 })],
  );
  await expectText(page, '.label', ['root', 'dropped']);
  await expectText(page, '.verdict b', ['Plain data']);
});

test('pasted text opens, and the file can be closed again', async (t) => {
  const page = await newPage(t);
  await page.getByRole('textbox').fill(`\\x${Buffer.from(dumps({ pasted: 1 })).toString('hex')}\n`);
  await page.getByRole('button', { name: 'Open the text' }).click();
  await expectText(page, '.label', ['root', 'pasted']);
  await expectText(page, '.verdict b', ['Plain data']);
  await page.getByRole('button', { name: 'Close' }).click();
  await page.getByRole('textbox').waitFor();
});

test('picklekit view FILE opens the file, for the printed address only', async (t) => {
  const viewer = await startViewer(['-'], dumps({ served: 1 }));
  t.after(viewer.stop);
  await expectText(await newPage(t, viewer), '.label', ['root', 'served']);
  await expectText(await newPage(t, { address: `${viewer.address}x` }), '.failure', /not the address/);
});

test('a compressed file with several pickles shows them all, and their opcodes', async (t) => {
  const page = await newPage(t);
  const pickles = Buffer.concat([dumps({ a: [1, 2] }), dumps('second')]);
  await pick(page, gzipSync(pickles));
  await expectText(page, '.preview', ['', "{'a': [1, 2]}", "'second'"]);
  await page.getByRole('tab', { name: 'Disassembly' }).click();
  await expectText(page, '.listing .rows > div', dis(pickles, { all: true }).trimEnd().split('\n'));
});

test('an xz file opens under the page’s policy', async (t) => {
  const page = await newPage(t);
  await pick(page, runPython('import lzma, pickle, sys; sys.stdout.buffer.write(lzma.compress(pickle.dumps("xz")))'));
  await expectText(page, 'pre', ['xz']);
});

test('a damaged file gives the message and the opcodes up to the damage', async (t) => {
  const page = await newPage(t);
  for (const length of [300, 400_000]) {
    const items = Array.from({ length }, (_, i) => `item ${i}`);
    await pick(page, dumps(items, { protocol: 2 }).subarray(0, -6));
    await expectText(page, '.failure', /could not be read.*(cut short|ends)/);
    await expectText(page, '.listing', new RegExp(`'item ${length - 2}'.*error: `));
    await expectText(page, '.verdict b', ['Damaged']);
  }
});

test('so does a compressed file that is cut short', async (t) => {
  const page = await newPage(t);
  const items = Array.from({ length: 9000 }, (_, i) => `item ${i}`);
  await pick(page, gzipSync(dumps(items, { protocol: 2 })).subarray(0, -40));
  await expectText(page, '.failure', /gzip/);
  await expectText(page, '.listing', /'item 89\d\d'.*error: /);
  await expectText(page, '.verdict b', ['Damaged']);
});

test('a whole pickle with rubbish after it is shown, with a notice', async (t) => {
  const page = await newPage(t);
  await pick(page, Buffer.concat([dumps({ whole: 1 }), Buffer.from([0xff, 0xfe])]));
  await expectText(page, '.label', ['root', 'whole']);
  await expectText(page, '.failure', /Only 1 pickle/);
});

test('a pickle behind a prefix opens at a click', async (t) => {
  const page = await newPage(t);
  await pick(page, Buffer.concat([Buffer.from('!'), dumps({ cached: 1 })]));
  await page.getByRole('button', { name: 'Read from byte 1' }).click();
  await expectText(page, '.label', ['root', 'cached']);
});

test('a persistent id is shown rather than refused', async (t) => {
  const page = await newPage(t);
  await pick(page, '(Prow-7\nl.');
  await expectText(page, '.preview', ['', "('row-7')"]);
});

test('a file that is no pickle says what it is', async (t) => {
  const page = await newPage(t);
  await pick(page, '<!doctype html><title>Not found</title>');
  await expectText(page, '.failure', /HTML/);
  await pick(page, '');
  await expectText(page, '.failure', /empty/);
});

test('the verdict names other code, and calls out a command', async (t) => {
  const page = await newPage(t);
  await pick(page, dumps(PyObject.instance('app.User', { state: { name: 'x' } })));
  await expectText(page, '.verdict summary', /Unknown names.*app\.User/);
  await expectRows(page, '.row', [
    ['', 'root', '', 'app.User'],
    ['', 'name', "'x'", 'str'],
  ]);
  await pick(page, dumps([PyObject.call('os.system', ['echo hello'])]));
  await expectText(page, '.verdict b', ['Dangerous']);
  assert.match(await page.locator('.verdict li').innerText(), /os\.system.*echo hello/s);
});

test('markup and control characters stay text, wherever they are', async (t) => {
  const page = await newPage(t);
  const markup = '<img src=x onerror=alert(1)>';
  await pick(page, dumps({ [markup]: markup, 'a\u202eb': PyObject.call(`${markup}.f`, [markup]) }), `${markup}.pkl`);
  await expectText(page, '.label', ['root', `'${markup}'`, 'a\\u202eb']);
  await expectText(page, '.verdict code', [`${markup}.f`]);
  await row(page, `'${markup}'`).click();
  await expectText(page, 'pre', [markup]);
  await page.getByRole('tab', { name: 'Disassembly' }).click();
  await expectText(page, '.listing', /<img src=x/);
  assert.equal(await page.locator('img:not([src="icon.svg"])').count(), 0);
  assert.doesNotMatch(await page.locator('body').textContent(), /\u202e/);
});

test('the keyboard walks the tree and follows shared and cyclic links', async (t) => {
  const page = await newPage(t);
  const shared = { leaf: 1 };
  const value = { first: { again: shared }, shared };
  value.first.top = value;
  await pick(page, dumps(value));
  await expectText(page, SELECTED, ['root']);
  await press(page, 'ArrowDown', 'ArrowRight', 'ArrowRight');
  await expectText(page, '.row .link', ['→ same as $.shared', '↺ back to $']);
  await press(page, 'Enter', 'Enter', 'End');
  await expectText(page, '.path', ['$.shared.leaf']);
  await press(page, 'ArrowLeft', 'ArrowUp', 'Enter');
  await expectText(page, SELECTED, ['root']);
  await press(page, 'ArrowDown', 'ArrowLeft');
  await expectText(page, '.label', ['root', 'first', 'shared', 'leaf']);
  await page.getByRole('tab', { name: 'Value' }).focus();
  await press(page, 'ArrowRight');
  await page.locator('.listing').waitFor();
});

test('search opens the way to each key, value and type that matches', async (t) => {
  const page = await newPage(t);
  const value = { a: [{ b: 'a Needle' }, { c: 0 }], needles: 2, d: { e: [PyObject.instance('app.Needle')] } };
  await pick(page, dumps(value));
  await expectText(page, SELECTED, ['root']);
  await press(page, '/');
  await page.keyboard.type('needle');
  for (const [i, path] of ['$.a[0].b', '$.needles', '$.d.e[0]', '$.a[0].b'].entries()) {
    await expectText(page, '.search output', [`${(i % 3) + 1} of 3`]);
    await expectText(page, '.path', [path]);
    await press(page, 'Enter');
  }
  await expectText(page, '.label', ['root', 'a', '0', 'b', '1', 'needles', 'd', 'e', '0']);
  await page.keyboard.type('(');
  await expectText(page, '.search output', ['No matches']);
});

test('the selected value downloads as JSON and as CSV', async (t) => {
  const page = await newPage(t);
  const users = [
    { id: 1, note: '=1+1' },
    { id: 2, note: 'b' },
  ];
  await pick(page, dumps({ users }), 'site.pkl');
  await row(page, 'users').click();
  await expectRows(page, '.table .rows > div', [
    ['0', '1', '=1+1'],
    ['1', '2', 'b'],
  ]);
  const json = await download(page, 'JSON');
  assert.deepEqual([json.name, JSON.parse(json.text)], ['site-users.json', users]);
  assert.match((await download(page, 'CSV')).text, /^id,note\r?\n1,"?'=1\+1"?\r?\n2,b\r?\n$/);
});

test('it follows the system’s light or dark, and fits a narrow window', async (t) => {
  for (const [colorScheme, isLight] of [
    ['light', true],
    ['dark', false],
  ]) {
    const page = await newPage(t, { colorScheme, viewport: { width: 340, height: 700 } });
    await page.getByRole('button', { name: 'Try a sample' }).click();
    await row(page, 'readings').click();
    await expectText(page, '.titles', /temperature/);
    const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(background.match(/\d+/)[0] > 128, isLight);
    await eventually(() => page.evaluate(() => document.documentElement.scrollWidth), 340);
  }
});
