import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dumps, loads, PyDateTime, PyGlobal, PyObject, PyTime, PyTimeDelta } from 'picklekit';

const noonIn = (zone) => loads(dumps(new PyDateTime(2024, 7, 1, 12, 0, 0, 0, zone)));
const TWO_HOURS = new PyTimeDelta(0, 7200);

/** As protocols 0 and 1 write an instance of a subclass of `tzinfo`. */
function reconstructed(module, name, state) {
  const args = [new PyGlobal(module, name), new PyGlobal('datetime', 'tzinfo'), PyObject.call('datetime.tzinfo')];
  return PyObject.call('copyreg._reconstructor', args, { state });
}

const ZONES = [
  [reconstructed('dateutil.tz.tz', 'tzutc'), '+00:00'],
  [reconstructed('dateutil.tz.tz', 'tzoffset', { _name: null, _offset: TWO_HOURS }), '+02:00'],
  [PyObject.call('pydantic_core._pydantic_core.TzInfo', [7200]), '+02:00'],
  [PyObject.call('ciso8601.FixedOffset', [7200]), '+02:00'],
  [PyObject.call('pendulum.tz.timezone.FixedTimezone', [7200, '+02:00']), '+02:00'],
  [PyObject.call('pendulum.tz.timezone.Timezone', ['Europe/Oslo']), '+02:00'],
  [PyObject.call('pendulum.tz.timezone:Timezone._unpickle', ['Europe/Oslo', 1]), '+02:00'],
  [PyObject.call('psycopg2.tz.FixedOffsetTimezone', [120, null], { state: { _offset: TWO_HOURS } }), '+02:00'],
  [PyObject.call('isodate.tzinfo.FixedOffset', [], { state: { _FixedOffset__offset: TWO_HOURS } }), '+02:00'],
  [PyObject.call('bson.tz_util.FixedOffset', [TWO_HOURS, 'x']), '+02:00'],
  [PyObject.call('isodate.tzinfo._Utc'), '+00:00'],
];
for (const [zone, offset] of ZONES) {
  test(`${zone} has the offset ${offset}`, () => {
    assert.equal(noonIn(zone).toJSON(), `2024-07-01T12:00:00${offset}`);
    assert.deepEqual(noonIn(zone).toDate(), new Date(`2024-07-01T12:00:00${offset}`));
  });
}

test('a zone whose offset is not known is named in the text, and never in the JSON', () => {
  const zone = reconstructed('app', 'Eastern', { standard: TWO_HOURS });
  assert.equal(String(noonIn(zone)), '2024-07-01 12:00:00[app.Eastern]');
  assert.equal(noonIn(zone).toJSON(), '2024-07-01T12:00:00');
  assert.throws(() => noonIn(zone).toDate(), /app\.Eastern/);
  assert.equal(new PyTime(12, 0, 0, 0, 'Europe/Oslo').toJSON(), '12:00:00');
});

test("a zone's name is written in the case that Python needs", () => {
  const written = (name) => noonIn(name).tzinfo.args[0];
  for (const name of ['europe/oslo', 'EUROPE/OSLO']) assert.equal(written(name), 'Europe/Oslo');
  for (const name of ['asia/kolkata', 'ASIA/KOLKATA']) assert.match(written(name), /^Asia\/(Kolkata|Calcutta)$/);
  for (const name of ['us/eastern', 'Us/Eastern']) assert.match(written(name), /^(US\/Eastern|America\/New_York)$/);
  for (const name of ['Asia/Kolkata', 'US/Eastern', 'Etc/UTC', 'Etc/GMT+5', 'Africa/Dar_es_Salaam', 'Australia/NSW'])
    assert.equal(written(name), name);
  assert.deepEqual(noonIn('utc').tzinfo, noonIn('UTC').tzinfo);
  assert.throws(() => noonIn('Europe/Atlantis'), { name: 'RangeError', message: /Europe\/Atlantis/ });
});
