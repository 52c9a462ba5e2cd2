import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { dumps, loads } from 'picklekit';
import { scipy } from 'picklekit/scipy';
import { checkCase } from '../libraries/scipy/check.js';
import { runPython, SCIENTIFIC_PYTHON } from '../support/python.js';

const cwd = fileURLToPath(new URL('../fixtures/scipy', import.meta.url));
const PRELUDE = 'import sys; sys.dont_write_bytecode = True\nfrom cases import *\n';

function hasScipy(python) {
  try {
    return Boolean(runPython('import scipy', { python }));
  } catch {
    return false;
  }
}

for (const python of [SCIENTIFIC_PYTHON, 'python3']) {
  const skip = python !== SCIENTIFIC_PYTHON && !hasScipy(python) && `${python} has no SciPy`;
  const run = (code, input) => runPython(PRELUDE + code, { python, cwd, input });

  test(`reads the values that the SciPy of ${python} gives, at every protocol`, { skip }, () => {
    for (const pickled of loads(run('sys.stdout.buffer.write(pickle.dumps([dump_cases(p) for p in range(6)]))'))) {
      for (const described of Object.values(loads(pickled))) checkCase(described);
    }
  });

  test(`the SciPy of ${python} reads matrices that were loaded and written again`, { skip }, () => {
    const matrices = loads(run('sys.stdout.buffer.write(pickle.dumps(cases()))'), { registry: scipy });
    const code = `
import warnings; warnings.simplefilter('error')
found = pickle.load(sys.stdin.buffer)
same = lambda a, b: (type(a), a.dtype, a.nnz) == (type(b), b.dtype, b.nnz) and np.array_equal(a.toarray(), b.toarray())
print([name for name, matrix in cases().items() if not same(found[name], matrix)])`;
    assert.equal(String(run(code, dumps(matrices))).trim(), '[]');
  });
}
