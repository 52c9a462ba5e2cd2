// What is exported is released for good, so a change here is a decision.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

const EXPORTS = {
  '.': `dump dumps load loadAll loads Pickler Unpickler PickleBuffer DEFAULT_PROTOCOL HIGHEST_PROTOCOL
    toPlain defaultRegistry Registry register registerGlobal picklable getNewArgs getState reduce setState
    PickleError PicklingError UnpicklingError VersionError LimitError
    NDArray PyByteArray PyComplex PyCounter PyDate PyDateTime PyDecimal PyDefaultDict PyDeque PyDict PyException PyFloat
    PyFraction PyFrozenSet PyGlobal PyObject PyOrderedDict PyPath PyRange PySet PySlice PyTime PyTimeDelta PyUUID`,
  './stream': 'dumpStream loadStream',
  './formats': 'extractPickles loadAny',
  './node': 'directory dumpFile loadFile',
  './sign': 'sign verify SignatureError',
  './store': 'Store redis',
  './tools': 'dis genops optimize scan toCSV toJSON',
  './pandas': 'pandas DataFrame Series Index ExtensionArray Interval Period Timedelta Timestamp NA NaT',
  './scipy': 'scipy SparseMatrix',
  './torch': 'torch Tensor',
  './arrow': 'arrow',
  './schema': 'py',
  './export': 'exportAs',
};

test('these are all the entries', () => {
  assert.deepEqual(Object.keys(JSON.parse(readFileSync('package.json')).exports), [
    ...Object.keys(EXPORTS),
    './package.json',
  ]);
});

for (const [entry, names] of Object.entries(EXPORTS)) {
  test(`the exports of picklekit${entry.slice(1)}`, async () => {
    assert.deepEqual(Object.keys(await import(`picklekit${entry.slice(1)}`)).sort(), names.split(/\s+/).sort());
  });
}
