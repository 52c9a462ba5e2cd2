// Bundles each entry point of package.json's `exports`, and the CLI, into dist/. They share chunks, so a class is one class.
import { readFileSync } from 'node:fs';
import { build } from 'rolldown';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const subpaths = Object.keys(manifest.exports).filter((path) => path !== '.' && !path.includes('.json'));
const input = { index: 'src/index.ts', cli: 'src/cli/main.ts' };
for (const path of subpaths) input[path.slice(2)] = `src/${path.slice(2)}/index.ts`;

await build({
  input,
  platform: 'neutral',
  external: [/^node:/, ...Object.keys(manifest.dependencies).map((name) => new RegExp(`^${name}(/|$)`))],
  output: {
    dir: 'dist',
    format: 'esm',
    sourcemap: true,
    cleanDir: true,
    chunkFileNames: 'chunks/[name]-[hash].js',
    // The declarations have the documentation, and every start would have to parse it here.
    comments: { jsdoc: false, annotation: true },
  },
});
