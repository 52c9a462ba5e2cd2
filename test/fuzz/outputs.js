// What the commands do with a file, without the cost of starting one. Each step gives a result or a PickleError.
import { importSource } from '../support/source.js';
import { attemptWith } from './attempt.js';

const source = await importSource(
  ...['entries/index', 'files/load-any', 'entries/tools', 'entries/arrow', 'entries/export', 'export/encoders'],
  ...['inspect/select', 'files/json-input', 'schema/infer/infer', 'schema/infer/print'],
  ...['cli/show/tree', 'cli/support/terminal'],
);
const { arrow, ENCODERS, exportAs, extractPickles, loadAny, PickleError, scan, select, treeLines } = source;
const { encodingOfJSON, inferDescription, jsonValues, namedValuesIn, paletteFor, printModule } = source;

const FORMATS = Object.keys(ENCODERS);
const PATH_STEPS =
  `[0] [-1] [*] [1:] [::-1] [:,0] [#1] .0 .a .state .args ['a'] ["\\x41"] [None] [(1,2)] [ ] . $ '`.split(' ');
const FOR_OUTPUT = { forDisplay: true, isForOutput: true, registry: arrow };
const TREE = { lineCount: 150, width: 100, colours: paletteFor({}) };

const attempt = attemptWith(PickleError);

async function open(data) {
  const encoding = encodingOfJSON(data.subarray(0, 512));
  if (encoding) return [...jsonValues(data, encoding)];
  const values = [];
  for await (const { value } of namedValuesIn(data, FOR_OUTPUT)) values.push(value);
  return values;
}

export async function checkOutputs(data, random) {
  await attempt(async () => scan(await extractPickles(data)));
  await attempt(() => loadAny(data, { all: true, plain: true }));
  await attempt(async () => printModule(inferDescription(await loadAny(data, { all: true, exact: true }))));

  const opened = await attempt(() => open(data));
  for (const value of opened?.value.slice(0, 2) ?? []) {
    await attempt(() => [...treeLines(value, TREE)]);
    const path = Array.from({ length: random(4) }, () => PATH_STEPS[random(PATH_STEPS.length)]).join('');
    const part = (await attempt(() => [select(value, path)]))?.value ?? [value];
    const options = { plain: random(3) === 0, onNotice() {} };
    await attempt(() => exportAs(part[0], FORMATS[random(FORMATS.length)], options).pipeTo(new WritableStream()));
  }
}
