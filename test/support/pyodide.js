// Real CPython, compiled to WebAssembly, for the tests that need only Node. It takes a few seconds to start.
import { loadPyodide } from 'pyodide';

/** Starts Python and runs `setup` in `__main__`, where `pickle` is imported. */
export async function startPython(setup = '') {
  const pyodide = await loadPyodide();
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
