// The library itself in Chromium, bundled as a user would, on a page that allows no eval.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { after, before, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { dumps, loads, NDArray, PyDateTime, PyDecimal, PyFloat, PyObject } from 'picklekit';
import { build } from 'rolldown';
import { PROTOCOLS } from '../../support/bytes.js';
import { runPython } from '../../support/python.js';
import { launchChromium } from './chromium.js';

const POLICY = "default-src 'none'; script-src 'self'";
let browser;
let server;
let page;

before(async () => {
  const { output } = await build({
    input: fileURLToPath(new URL('entries.js', import.meta.url)),
    platform: 'browser',
    write: false,
    output: { format: 'iife', name: 'picklekit', codeSplitting: false },
  });
  server = createServer(({ url }, response) => {
    const [type, body] = url === '/' ? ['html', '<script src="bundle.js"></script>'] : ['javascript', output[0].code];
    response
      .writeHead(200, { 'Content-Type': `text/${type}; charset=utf-8`, 'Content-Security-Policy': POLICY })
      .end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  browser = await launchChromium();
  page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
});
after(async () => {
  await browser?.close();
  server?.close();
});

test('values written in Node are read and written again by the browser, at every protocol', async () => {
  const value = {
    text: ['', 'é\u{1f952}', '\ufeffa', '\ud800', '\x80\x9f'.repeat(100), 'plain '.repeat(100)],
    numbers: [0, -0, 1.5, Number.NaN, 2 ** 40, -(2n ** 100n), 5n, new PyFloat(1)],
    bytes: Uint8Array.from({ length: 256 }, (_, i) => i),
    collections: [new Map([[1, 2]]), new Set('ab'), Object.freeze([1]), new Float32Array([0.5])],
    javascript: [new Date(0), /a/gi, undefined],
    python: [new PyDateTime(2024, 2, 29), new PyDecimal('1.10'), PyObject.instance('app.User', { state: { id: 1 } })],
    array: new NDArray(new Int16Array([1, 2, 3, 4]), [2, 2]),
  };
  value.self = value;
  for (const protocol of PROTOCOLS) {
    const written = await page.evaluate(
      ([data, protocol]) => [...picklekit.dumps(picklekit.loads(new Uint8Array(data), { exact: true }), { protocol })],
      [[...dumps(value, { protocol })], protocol],
    );
    assert.deepEqual(loads(new Uint8Array(written), { exact: true }), value, `protocol ${protocol}`);
  }
});

test('the browser’s own values and classes come back as they went, and Python reads them', async () => {
  const { back, data } = await page.evaluate(() => {
    const { dumps, loads, register } = picklekit;
    class Point {
      x = 1;
    }
    register(Point, 'app.Point');
    const value = { when: new Date(5), big: 2n ** 64n, list: [1.5, null, 'é'] };
    return { back: [loads(dumps(value)), loads(dumps(new Point())) instanceof Point], data: [...dumps(value)] };
  });
  assert.deepEqual(back, [{ when: new Date(5), big: 2n ** 64n, list: [1.5, null, 'é'] }, true]);
  const code =
    'import pickle, sys; v = pickle.load(sys.stdin.buffer); print(v["when"].isoformat(), v["big"], ascii(v["list"]))';
  assert.equal(
    String(runPython(code, { input: Buffer.from(data) })).trim(),
    "1970-01-01T00:00:00.005000+00:00 18446744073709551616 [1.5, None, '\\xe9']",
  );
});

test('streams pass through the browser’s own', async () => {
  const records = Array.from({ length: 500 }, (_, id) => ({ id, text: 'x'.repeat(id % 100) }));
  const received = await page.evaluate(async (records) => {
    const packed = picklekit.dumpStream(records).pipeThrough(new CompressionStream('gzip'));
    const blob = await new Response(packed).blob();
    return Array.fromAsync(picklekit.loadStream(blob.stream().pipeThrough(new DecompressionStream('gzip'))));
  }, records);
  assert.deepEqual(received, records);
});

test('signatures are HMAC-SHA256, and a changed byte is refused', async () => {
  const data = dumps('signed');
  const { signed, verified, refusal } = await page.evaluate(
    async (data) => {
      const { sign, verify } = picklekit;
      const signed = await sign(new Uint8Array(data), 'key');
      const refusal = await verify(signed.with(-2, 0), 'key').catch((error) => error.name);
      return { signed: [...signed], verified: [...(await verify(signed, ['old', 'key']))], refusal };
    },
    [...data],
  );
  assert.deepEqual(signed, [...createHmac('sha256', 'key').update(data).digest(), ...data]);
  assert.deepEqual([verified, refusal], [[...data], 'SignatureError']);
});

const inPython = (expression) => (input) =>
  runPython(
    `import base64, bz2, gzip, io, lzma, sys, zipfile, zlib
def zipped(data):
    file = io.BytesIO()
    with zipfile.ZipFile(file, 'w', zipfile.ZIP_DEFLATED) as archive: archive.writestr('a.pkl', data)
    return file.getvalue()
data = sys.stdin.buffer.read()
sys.stdout.buffer.write(${expression})`,
    { input },
  );
const CODECS = {
  gzip: inPython('gzip.compress(data[:9]) + gzip.compress(data[9:])'),
  zlib: inPython('zlib.compress(data)'),
  bz2: inPython('bz2.compress(data)'),
  xz: inPython('lzma.compress(data)'),
  lzma: inPython('lzma.compress(data, lzma.FORMAT_ALONE)'),
  zip: inPython('zipped(data)'),
  base64: inPython('base64.b64encode(data)'),
  zstd: (input) => execFileSync('zstd', ['-c'], { input }),
  lz4: (input) => execFileSync('lz4', ['-c'], { input }),
};

for (const [name, pack] of Object.entries(CODECS)) {
  test(`${name} opens in loadAny, and is refused when cut`, async () => {
    const value = { [name]: Array.from({ length: 2000 }, (_, i) => `line ${i}`) };
    const packed = pack(dumps(value));
    const open = (data) =>
      page.evaluate(
        (data) =>
          picklekit.loadAny(new Blob([new Uint8Array(data)])).catch((error) => error instanceof picklekit.PickleError),
        [...data],
      );
    assert.deepEqual(await open(packed), value);
    assert.equal(await open(packed.subarray(0, -12)), true);
  });
}
