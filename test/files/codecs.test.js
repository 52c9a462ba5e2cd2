import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { beforeEach, describe, test } from 'node:test';
import { deflateSync, gzipSync } from 'node:zlib';
import { dumps, loads, PickleError } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { bytes } from '../support/bytes.js';
import { fixture, fixturePath, flipped, SAMPLE } from './support.js';

const BOMB = dumps(new Uint8Array(2 ** 22));
const CODECS = {
  gzip: [gzipSync(dumps(SAMPLE)), gzipSync(BOMB)],
  zlib: [deflateSync(dumps(SAMPLE)), deflateSync(BOMB)],
  ...Object.fromEntries(
    ['bz2', 'xz', 'lzma', 'zst', 'lz4'].map((name) => [name, [fixture(`sample.${name}`), fixture(`bomb.${name}`)]]),
  ),
};
const base64 = (data) => Buffer.from(data).toString('base64');

/** Browsers lack Node's zlib, so what deflates is tested once more without it. */
const CASES = [...Object.keys(CODECS).map((name) => [name, name]), ['gzip by pako', 'gzip'], ['zlib by pako', 'zlib']];

for (const [title, name] of CASES) {
  const [sample, bomb] = CODECS[name];
  describe(title, () => {
    if (title !== name) beforeEach((t) => t.mock.method(process, 'getBuiltinModule', () => undefined));

    test('opens from bytes and from a Blob', async () => {
      assert.deepEqual(await loadAny(sample), SAMPLE);
      assert.deepEqual(await loadAny(new Blob([sample])), SAMPLE);
    });

    test('every member is read', async () => {
      assert.deepEqual(await loadAny(Buffer.concat([sample, sample, sample]), { all: true }), [SAMPLE, SAMPLE, SAMPLE]);
    });

    test('a cut at any byte is an error, also in a second member', async () => {
      const twice = Buffer.concat([sample, sample]);
      for (let size = 0; size < twice.length; size++) {
        if (size !== sample.length) await assert.rejects(loadAny(twice.subarray(0, size)), PickleError, `at ${size}`);
      }
    });

    test('a changed bit is an error, or makes no difference', async () => {
      for (let at = 0; at < sample.length; at++) {
        const result = await loadAny(flipped(sample, at)).catch((error) => error);
        if (!(result instanceof PickleError)) assert.deepEqual(result, SAMPLE, `at ${at}`);
      }
    });

    test('white space and padding are passed over, after it and between members', async () => {
      for (const padding of ['\n', '\r\n', ' \t', '\0'.repeat(1021)]) {
        const padded = Buffer.concat([sample, bytes(padding)]);
        assert.deepEqual(await loadAny(Buffer.concat([padded, padded]), { all: true }), [SAMPLE, SAMPLE]);
      }
    });

    test('other bytes after it are named as such', async () => {
      const message = new RegExp(`^9 other bytes follow the \\w+ data, which ends at byte ${sample.length}$`);
      await assert.rejects(loadAny(Buffer.concat([sample, bytes('\nand more')])), { code: 'damaged', message });
    });

    test('maxBytes stops a bomb before the damage at its end is met', async () => {
      const options = { limits: { maxBytes: 2 ** 20 } };
      await assert.rejects(loadAny(Buffer.concat([bomb, bytes('!')]), options), { limit: 'maxBytes' });
      assert.deepEqual(await loadAny(bomb), new Uint8Array(2 ** 22));
    });
  });
}

test('a pickle may lie across two gzip members, with zeros after them', async () => {
  const data = dumps(SAMPLE);
  const file = Buffer.concat([gzipSync(data.subarray(0, 9)), gzipSync(data.subarray(9)), new Uint8Array(100)]);
  assert.deepEqual(await loadAny(file, { all: true }), [SAMPLE]);
});

test('zlib opens with any size of window, and a pickle that starts like that is still a pickle', async () => {
  for (let windowBits = 9; windowBits <= 15; windowBits++)
    for (const level of [1, 3, 6, 9])
      assert.deepEqual(await loadAny(deflateSync(dumps(SAMPLE), { windowBits, level })), SAMPLE);
  assert.deepEqual(await loadAny(bytes("(S'a'\np0\ntp1\n.")), ['a']);
  assert.equal(await loadAny(dumps('nine more', { protocol: 1 })), 'nine more');
});

for (const name of ['legacy.lz4', 'settings.lzma', 'sha256.xz', 'crc32.xz']) {
  test(`${name} opens, unless it is cut`, async () => {
    assert.deepEqual(await loadAny(Buffer.concat([fixture(name), bytes('\n')]), { all: true }), [SAMPLE]);
    await assert.rejects(loadAny(fixture(name).subarray(0, -3)), { code: 'truncated' });
  });
}

test('each kind of check in xz is verified', async () => {
  for (const file of ['crc32.xz', 'sample.xz', 'sha256.xz'].map(fixture)) {
    const indexStart = file.length - 12 - (file.readUInt32LE(file.length - 8) + 1) * 4;
    await assert.rejects(loadAny(flipped(file, indexStart - 1)), /a checksum does not match/);
  }
});

test('the codecs give content of several blocks, with long matches, noise and runs', async () => {
  const expected = await loadAny(fixture('mixed.gz'));
  for (const name of ['bz2', 'xz', 'lzma', 'zst', 'lz4'])
    assert.deepEqual(await loadAny(new Blob([fixture(`mixed.${name}`)])), expected, name);
});

test('zstd and lz4 pass over skippable frames', async () => {
  const skippable = bytes('\x50\x2a\x4d\x18\x02\0\0\0hi');
  assert.deepEqual(await loadAny(Buffer.concat([skippable, fixture('sample.zst'), skippable])), SAMPLE);
  assert.deepEqual(await loadAny(Buffer.concat([fixture('sample.lz4'), skippable])), SAMPLE);
});

test('a zstd frame does not cost by the window that it states', async () => {
  const emptyBlocks = Array(3 * 20_000).fill(0);
  const frame = Buffer.concat([bytes('\x28\xb5\x2f\xfd\0\xa0'), Buffer.from(emptyBlocks), bytes('\x11\0\0N.')]);
  assert.equal(await loadAny(frame), null);
});

test('a zstd block may not copy more than a block holds', async () => {
  // 32512 matches of 65539 bytes each, with their extra bits and without.
  const start = bytes('\0\xff\0\0\x54\0\0\x34');
  for (const bitCount of [0, 32512 * 16]) {
    const block = Buffer.concat([start, new Uint8Array(bitCount / 8), bytes('\x01')]);
    const header = Buffer.from(Uint32Array.of((block.length << 3) | 5).buffer, 0, 3);
    await assert.rejects(loadAny(Buffer.concat([bytes('\x28\xb5\x2f\xfd\0\x50'), header, block])), { code: 'damaged' });
  }
});

test("joblib's old Z-files open, with either width of header", async () => {
  const data = dumps(SAMPLE);
  for (const width of [21, 22]) {
    const header = bytes(`ZF0x${data.length.toString(16)}`.padEnd(width));
    assert.deepEqual(await loadAny(Buffer.concat([header, deflateSync(data)])), SAMPLE);
  }
});

test('wrappers may be nested, but not without end', async () => {
  assert.deepEqual(await loadAny(bytes(base64(gzipSync(fixture('sample.xz'))))), SAMPLE);
  const deep = Array.from({ length: 20 }).reduce((data) => gzipSync(data), dumps(1));
  await assert.rejects(loadAny(deep), /more than 8 wrappers/);
});

test('the codecs work where there is no Buffer, and leave none behind', () => {
  const script = `
    const { readFileSync } = await import('node:fs');
    const files = process.argv.slice(1).map((path) => new Uint8Array(readFileSync(path)));
    await new Blob([]).stream().getReader().read();
    delete globalThis.Buffer;
    process.getBuiltinModule = undefined;
    const { loadAny } = await import('picklekit/formats');
    const values = await Promise.all(files.map((file) => loadAny(file)));
    console.log(JSON.stringify([typeof Buffer, ...values]));`;
  const paths = ['sample.bz2', 'sample.xz', 'sample.zst', 'sample.lz4', 'methods.zip'].map(fixturePath);
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, ...paths]);
  assert.deepEqual(JSON.parse(output), ['undefined', ...paths.map(() => SAMPLE)]);
});

describe('base64', () => {
  test('loads names it, and loadAny opens it', async () => {
    const text = bytes(base64(dumps({ ok: 1 }, { protocol: 2 })));
    assert.throws(() => loads(text), /base64/);
    assert.deepEqual(await loadAny(text), { ok: 1 });
  });

  test('with line breaks, for URLs, unpadded, and of a short text pickle', async () => {
    const value = Uint8Array.from({ length: 1000 }, (_, i) => i);
    assert.deepEqual(await loadAny(bytes(base64(dumps(value)).replace(/.{76}/g, '$&\r\n'))), value);
    assert.deepEqual(await loadAny(bytes(dumps(value).toString('base64url'))), value);
    assert.equal(await loadAny(bytes(base64('I1\n.'))), 1);
  });

  test('a pickle on each line', async () => {
    const values = ['a', 'ab', 'abc', 'abcd'];
    const lines = values.map((value) => `${base64(dumps(value))}\n`);
    assert.deepEqual(await loadAny(bytes(lines.join('')), { all: true }), values);
  });

  test('a text pickle that starts like it is still a pickle', async () => {
    assert.equal(await loadAny(bytes(`V${'abcd'.repeat(500)}\np0\n.`)), 'abcd'.repeat(500));
  });

  test('a cut is an error', async () => {
    await assert.rejects(loadAny(bytes(base64(dumps(SAMPLE)).slice(0, 40))), { code: 'truncated' });
  });
});
