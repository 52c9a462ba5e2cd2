import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, Registry } from 'picklekit';
import { loadAny } from 'picklekit/formats';

/** The warnings that an action gives. */
async function warningsOf(t, action) {
  const { mock } = t.mock.method(process, 'emitWarning', () => {});
  await action();
  const warnings = mock.calls.map((call) => call.arguments[0]);
  mock.restore();
  return warnings;
}

const MEANT = {
  keys: 'key',
  secret: 'key',
  signing_key: 'key',
  EX: 'ttl',
  expiresIn: 'ttl',
  migration: 'migrations',
  fix_imports: 'fixImports',
  buffer_callback: 'bufferCallback',
  dispatch_table: 'registry',
  protcool: 'protocol',
  maxBytes: 'limits',
};

for (const [name, meant] of Object.entries(MEANT)) {
  test(`the option ${name} gets one warning, which suggests ${meant}`, async (t) => {
    const options = { [name]: 1 };
    const warnings = await warningsOf(t, () => assert.equal(loads(dumps(7, options), options), 7));
    assert.deepEqual(warnings, [`dumps ignores the option "${name}"; did you mean "${meant}"?`]);
  });
}

test('a name that is like no option gets no suggestion', async (t) => {
  const warnings = await warningsOf(t, () => new Registry().register(class {}, 'app.A', { comment: '', '': 0 }));
  assert.deepEqual(warnings, ['register ignores the option "comment"', 'register ignores the option ""']);
});

test('one object of options serves reading and writing without a warning', async (t) => {
  const options = { protocol: 2, exact: true, ttl: 5, key: undefined };
  assert.deepEqual(await warningsOf(t, () => loads(dumps(1, options), options)), []);
});

test('a key given to a function that checks no signature gets a warning that does not show it', async (t) => {
  const [warning] = await warningsOf(t, () => loads(dumps(1), { key: 'hunter2' }));
  assert.match(warning, /^loads ignores the option "key": it makes and checks no signature/);
  assert.doesNotMatch(warning, /hunter2/);
});

test('each function that ignores a key says so once', async (t) => {
  const options = { key: 'hunter2' };
  const warnings = await warningsOf(t, async () => {
    for (let i = 0; i < 2; i++) await loadAny(dumps(1, options), options);
  });
  assert.deepEqual(
    warnings.map((warning) => warning.split(' ')[0]),
    ['dumps', 'loadAny'],
  );
});

test("pandas' and joblib's options for compression get the way to have it", async (t) => {
  const warnings = await warningsOf(t, () => dumps(1, { compression: 'gzip', compress: 3 }));
  assert.equal(warnings.filter((warning) => warning.includes('ends in .gz')).length, 2);
});
