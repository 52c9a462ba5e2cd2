import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { dis, optimize } from 'picklekit/tools';
import { picklekit, temporaryFolder } from '../support/cli.js';
import { installedPythons, runPython } from '../support/python.js';

const script = (name) => readFileSync(new URL(`../fixtures/tools/${name}`, import.meta.url), 'utf8');
const python = installedPythons().find(({ version }) => version.join('.') === '3.11')?.path;
const skip = !python && 'needs Python 3.11';
const evaluate = (expression) => JSON.parse(runPython(`${script('samples.py')}\nprint(${expression})`, { python }));

test("dis and optimize match Python 3.11's pickletools", { skip }, () => {
  const samples = evaluate(String.raw`samples(300, 'ab \'"\\\n\r\x1a\x85\xad\xe9\ud83e\udd52\U0001f952\U0001fae8')`);
  for (const sample of samples) {
    const data = Buffer.from(sample.data, 'base64');
    assert.equal(dis(data), sample.dis);
    assert.ok(optimize(data).length <= sample.optimizedSize);
  }
});

test('dis prints every character as Python 3.11 does', { skip }, () => {
  const [data, listing] = evaluate(
    "(lambda d: json.dumps([d.hex(), listing(d)]))(pickle.dumps(''.join(map(chr, range(0x110000)))))",
  );
  assert.ok(dis(Buffer.from(data, 'hex')) === listing);
});

test('dis prints the opcodes that picklers seldom write as Python 3.11 does', { skip }, () => {
  const data = Buffer.from(
    "(S'a\\n'\nU\x01\xe9T\x01\0\0\0\xffPa\\tb\nQ2\x82\x01\x83\x01\x01\x84\xff\xff\xff\xff\x97\x98(im\nC\n(cm\nC\no(N1(0" +
      '\x8d\x01\0\0\0\0\0\0\0a\x8e\0\0\0\0\0\0\0\0\x8b\x01\0\0\0\xffNN\x92p01\nI-0\nFnan\nl.',
    'latin1',
  );
  assert.equal(dis(data), evaluate(`json.dumps(listing(bytes.fromhex('${data.toString('hex')}')))`));
});

test('plain files of numpy, pandas, SciPy, PyTorch and joblib pass the scan, and can be listed', () => {
  const folder = temporaryFolder();
  runPython(script('libraries.py'), { args: [folder] });
  const { status, stdout } = picklekit(['scan', '--json', folder]);
  const reports = JSON.parse(stdout);
  const failures = reports.flatMap(({ file, findings, damage }) =>
    [...findings.filter((finding) => finding.status !== 'known'), ...damage].map((failure) => ({ file, ...failure })),
  );
  assert.deepEqual(failures, []);
  assert.deepEqual([status, reports.length], [0, readdirSync(folder).length]);
  for (const protocol of [2, 4, 5]) {
    assert.match(dis(readFileSync(join(folder, `joblib-${protocol}.joblib`))), /ARRAY_DATA.*opcodes = \d\n$/s);
  }
});
