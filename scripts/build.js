// Bundles each file of src/entries/, and the CLI, into dist/. They share chunks, so a class is one class.
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'rolldown';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = readdirSync('src/entries').map((file) => [basename(file, '.ts'), `src/entries/${file}`]);
const input = { ...Object.fromEntries(entries), cli: 'src/cli/main.ts' };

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
