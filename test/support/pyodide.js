// Real CPython, compiled to WebAssembly, for the tests that need only Node.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadPyodide, version } from 'pyodide';

const SNAPSHOT = fileURLToPath(new URL(`../../.cache/pyodide-${version}.snapshot`, import.meta.url));
/** Pyodide would look for its files by a stack trace, which source maps mislead. */
const indexURL = dirname(fileURLToPath(import.meta.resolve('pyodide')));

/** Python takes seconds to start, so its memory is saved once, and each test file goes on from there. */
async function snapshot() {
  if (!existsSync(SNAPSHOT)) {
    const pyodide = await loadPyodide({ indexURL, _makeSnapshot: true });
    pyodide.runPython('import base64, dataclasses, datetime, decimal, fractions, json, pickle, pickletools, uuid');
    const draft = `${SNAPSHOT}.${process.pid}`;
    mkdirSync(dirname(SNAPSHOT), { recursive: true });
    writeFileSync(draft, pyodide.makeMemorySnapshot());
    renameSync(draft, SNAPSHOT);
  }
  return new Uint8Array(readFileSync(SNAPSHOT));
}

/** Starts Python and runs `setup` in `__main__`, where `pickle` is imported. */
export async function startPython(setup = '') {
  const pyodide = await loadPyodide({ indexURL, _loadSnapshot: await snapshot() });
  pyodide.runPython(`import base64, pickle\n${setup}`);

  function run(code, data) {
    if (data) pyodide.runPython(`data = base64.b64decode('${Buffer.from(data).toString('base64')}')`);
    return pyodide.runPython(code);
  }

  /** The value of an expression that gives bytes. */
  const bytesOf = (expression, data) =>
    new Uint8Array(Buffer.from(run(`base64.b64encode(${expression}).decode()`, data), 'base64'));

  return {
    /** Runs code, with the bytes as `data`, and returns its last expression. */
    run,
    bytesOf,
    dumps: (expression, protocol = 5) => bytesOf(`pickle.dumps(${expression}, ${protocol})`),
    /** The `repr` of what the pickle loads as. */
    repr: (data) => run('repr(pickle.loads(data))', data),
  };
}
