// Builds the viewer into dist/viewer/ from the built package, which it imports by name as any user would.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

const STYLES = ['base', 'screens', 'verdict', 'tree', 'detail', 'figures'];

// Each script is one file, codecs included, so that opening a file makes no request that tells what kind it is.
for (const name of ['page', 'worker']) {
  await build({
    input: `viewer/${name}/main.ts`,
    platform: 'browser',
    output: { file: `dist/viewer/${name}.js`, format: 'iife', codeSplitting: false, minify: true, keepNames: true },
  });
}
for (const file of ['index.html', 'icon.svg']) copyFileSync(`viewer/${file}`, `dist/viewer/${file}`);
writeFileSync(
  'dist/viewer/style.css',
  STYLES.map((name) => readFileSync(`viewer/styles/${name}.css`, 'utf8')).join('\n'),
);
