// Holds the layout of docs/architecture.md: imports point up the list of layers, never down.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';

const LAYERS = [
  ['wire'],
  ['values'],
  ['limits'],
  ['registry'],
  ['read', 'write'],
  ['types'],
  ['inspect'],
  ['root'],
  ['libraries'],
  ['schema'],
  ['opcodes'],
  ['scan'],
  ['pickletools', 'export'],
  ['files'],
  ['stream', 'sign'],
  ['store'],
  ['node'],
  ['migrate'],
  ['entries'],
  ['cli'],
];
const MAY_IMPORT_NODE = ['node', 'migrate', 'cli'];

const partOf = (path) => (path.includes('/') ? path.split('/')[0] : 'root');
const layerOf = (part) => LAYERS.findIndex((layer) => layer.includes(part));

function problemWith(file, target, isTypeOnly) {
  const part = partOf(file);
  if (layerOf(part) < 0) return 'is in no layer';
  if (target.startsWith('node:')) return MAY_IMPORT_NODE.includes(part) ? undefined : `imports ${target}`;
  if (!target.startsWith('.')) {
    return isTypeOnly || layerOf(part) > layerOf('root')
      ? undefined
      : `brings the package ${target} into the root entry`;
  }
  const targetPart = partOf(posix.join(posix.dirname(file), target));
  return targetPart === part || layerOf(targetPart) < layerOf(part)
    ? undefined
    : `imports ${target}, which is not above it`;
}

const files = readdirSync('src', { recursive: true }).map((file) => file.replaceAll(sep, '/'));
for (const file of files.filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))) {
  const source = readFileSync(`src/${file}`, 'utf8');
  for (const [, typeOnly, fixed, dynamic] of source.matchAll(
    /^(?:import|export)( type)?\b[^;'(=]*?'([^']+)';|\bimport\('([^']+)'\)/gm,
  )) {
    const problem = problemWith(file, fixed ?? dynamic, Boolean(typeOnly));
    if (!problem) continue;
    console.error(`src/${file} ${problem}`);
    process.exitCode = 1;
  }
}
