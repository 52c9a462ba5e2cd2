import { test } from 'node:test';
import fc from 'fast-check';
import { dumps, loads } from 'picklekit';
import { PROTOCOLS } from './support/bytes.js';
import { anyGraph, assertSameGraph, pythonGraph } from './support/graphs.js';
import { startPython } from './support/pyodide.js';

const python = await startPython('class Node: pass');

for (const protocol of PROTOCOLS) {
  test(`random graphs come back at protocol ${protocol}`, () => {
    const comesBack = (graph) => assertSameGraph(loads(dumps(graph, { protocol })), graph);
    fc.assert(fc.property(anyGraph, comesBack), { seed: protocol, numRuns: 300 });
  });

  test(`random graphs come back through Python at protocol ${protocol}`, () => {
    const comesBack = (graph) => {
      const rewritten = python.bytesOf(`pickle.dumps(pickle.loads(data), ${protocol})`, dumps(graph, { protocol }));
      assertSameGraph(loads(rewritten), graph);
    };
    fc.assert(fc.property(pythonGraph, comesBack), { seed: protocol, numRuns: 100 });
  });
}
