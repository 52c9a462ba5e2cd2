// The offsets of the zones that real libraries write, against Python's own.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loads } from 'picklekit';
import { runPython } from '../support/python.js';
import { pythonOf } from './releases.js';

const ZONES = {
  everyday: `
import pydantic
from dateutil import tz
from dateutil.relativedelta import SA, relativedelta
parse = pydantic.TypeAdapter(datetime).validate_python
zones = [
    tz.tzutc(), tz.tzoffset('x', -5400), tz.gettz('Europe/Oslo'), tz.tzrange('X', 3600), tz.tzrange('EST', -18000, 'EDT'),
    tz.tzrange('A', 0, 'B', 1800, relativedelta(month=3, day=9, hours=25, weekday=SA(-2)), relativedelta(yearday=300)),
    tz.tzstr('EST5EDT'), tz.tzstr('AEST-10AEDT,M10.1.0,M4.1.0/3'), tz.tzstr('CET-1CEST,M3.5.0,M10.5.0/3'),
    tz.tzstr('X1Y,J60,100'), parse('2024-01-01T10:00:00+02:00').tzinfo, parse('2024-01-01T10:00:00Z').tzinfo,
]`,
  debian: `
import pytz
zones = [pytz.utc, pytz.FixedOffset(90), pytz.timezone('Etc/GMT+5'), pytz.timezone('Europe/Oslo')]`,
};

for (const [release, code] of Object.entries(ZONES)) {
  test(`a datetime's JSON is Python's isoformat, in every protocol (${release})`, () => {
    const script = `
import pickle, sys
from datetime import datetime, timedelta
${code}
days = [datetime(2023, 1, 1) + timedelta(days) for days in range(731)]
def times(zone):
    offset = lambda day: day.replace(tzinfo=zone).utcoffset()
    changes = [day for day, after in zip(days, days[1:]) if offset(day) != offset(after)]
    walls = days[::30] + [day + timedelta(minutes=30 * step) for day in changes for step in range(52)]
    return [wall.replace(tzinfo=zone, fold=fold) for wall in walls for fold in (0, 1)]
def case(zone, protocol):
    try:
        data = pickle.dumps(times(zone), protocol)
    except TypeError:  # dateutil's rules have slots, which protocols 0 and 1 can't write.
        return None
    return repr(zone), data, [time.isoformat() for time in pickle.loads(data)]
cases = [case(zone, protocol) for zone in zones for protocol in range(6)]
sys.stdout.buffer.write(pickle.dumps([case for case in cases if case]))`;
    const cases = loads(runPython(script, { python: pythonOf(release) }));
    assert.ok(cases.length >= 24);
    for (const [zone, data, expected] of cases) {
      assert.deepEqual(JSON.parse(JSON.stringify(loads(data))), expected, zone);
    }
  });
}
