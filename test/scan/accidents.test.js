// Bytes that are not meant as opcodes, but that `pickle.load` would take for them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps } from 'picklekit';
import { extractPickles } from 'picklekit/formats';
import { scan } from 'picklekit/tools';
import { tar, tarMember, zip } from '../files/support.js';
import { call, create, dtype, joblibArray, pickle, SYSTEM, str } from '../support/assemble.js';
import { bytes } from '../support/bytes.js';

const scanFile = async (file) => scan(await extractPickles(file));
const tarOf = (members) => tar(...members.map(([name, content]) => tarMember(name, content)));
const failing = ({ findings }) => findings.filter(({ status }) => status !== 'known').map(({ name }) => name);
const withText = (text) =>
  zip([
    ['a.pkl', dumps(1)],
    ['labels.txt', text],
  ]);

test('a pickle in the JSON of an archive is judged, and its member named', async () => {
  const serialized = Buffer.from(pickle(call('builtins print', str('hi')))).toString('base64');
  const report = await scanFile(
    zip([
      ['a.pkl', dumps(1)],
      ['data', JSON.stringify({ policy: { ':serialized:': serialized } })],
    ]),
  );
  assert.equal(report.verdict, 'code');
  assert.match(report.findings[0].member, /^data#policy/);
});

test('a text member fails if Python would reach an import in it', async () => {
  const { verdict, findings } = await scanFile(withText('cat\ndog\nbird\n'));
  assert.equal(verdict, 'code');
  assert.deepEqual([findings[0].name, findings[0].member], ['at.dog', 'labels.txt']);
  assert.match(findings[0].reason, /no pickle/);
});

test('other text passes, and is listed as skipped', async () => {
  for (const text of ['city,country\nOslo,Norway\n', 'import os\nimport sys\n', 'Id\ncat\ndog\n', 'dog\ncat\nbird\n']) {
    const { verdict, pickles, skipped } = await scanFile(withText(text));
    assert.equal(verdict, 'data', text);
    assert.equal(pickles, 1);
    assert.equal(skipped[0].member, 'labels.txt');
    assert.match(skipped[0].reason, /^it is .*text/);
  }
});

test('each pickle of a tar is judged', async () => {
  const report = await scanFile(
    tarOf([
      ['clf.pkl', dumps(1)],
      ['b.pkl', pickle(SYSTEM)],
    ]),
  );
  assert.deepEqual(failing(report), ['os.system']);
  assert.equal(report.findings[0].member, 'b.pkl');
});

test("a tar's first name is judged as opcodes", async () => {
  const named = async (name, content = dumps('a\nb\n')) =>
    failing(
      await scanFile(
        tarOf([
          [name, content],
          ['a.pkl', dumps(1)],
        ]),
      ),
    );
  assert.deepEqual(await named("cos\nsystem\n(S'echo hi'\ntR."), ['os.system']);
  assert.deepEqual(await named('cthis.txt', 'a\nb\n'), ['this']);
  assert.deepEqual(await named('code/run.py', 'a\nb\n'), []);
  assert.deepEqual(await named('checkpoint.pkl'), []);
});

test('hexadecimal and escaped text is judged by what it decodes to', async () => {
  const hex = Buffer.from(pickle(SYSTEM)).toString('hex');
  for (const text of [hex, `\\x${hex}`, `"${hex.replace(/../g, '\\x$&')}"`]) {
    assert.deepEqual(failing(await scanFile(bytes(text))), ['os.system'], text);
  }
});

test('an import that the input ends in counts, since joblib carries it out', () => {
  assert.deepEqual(failing(scan([{ name: '', bytes: bytes('cthis\n'), incidental: true }])), ['this']);
});

const OBJECTS = dtype('O8', { flags: 63 });
/** The nested pickle fetches its modules from its own memo, and `pickle.load` fetches `first` and `second` instead. */
function arrayAfter(first, second, name = 'date') {
  const fetch = (module, index, wanted) => `${str(module)}\x940h${index}${str(wanted)}\x930`;
  const nested = `\x80\x05${fetch('numpy', '\0', 'dtype')}${fetch('datetime', '\x01', name)}N.`;
  return scan(pickle(`${first}\x94${second}\x94${joblibArray(1, OBJECTS, nested)}`));
}

test("in joblib's array of objects, nothing is reported that Python could not get to", () => {
  const model = create('sklearn.pipeline Pipeline');
  assert.equal(arrayAfter(model, str('key')).verdict, 'known');
  assert.equal(arrayAfter(`${model}0${str('Pipeline')}`, str('key')).verdict, 'known');
  assert.equal(arrayAfter(str('key'), str('two words')).verdict, 'known');
});

test('what the wrong memo does let Python import is reported', () => {
  assert.deepEqual(failing(arrayAfter(str('pylab'), str('app'))), ['app.date']);
  assert.deepEqual(failing(arrayAfter(str('venv.__main__'), str('datetime'))), ['venv.__main__.dtype']);
});
