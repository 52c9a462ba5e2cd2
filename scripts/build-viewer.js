// Builds the viewer into dist/viewer/ from the package's source, since it uses parts that the entries don't export.
import { appendFileSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

const STYLES = ['base', 'screens', 'verdict', 'tree', 'detail', 'figures'];

/** The notices of the packages that are bundled, which their licences ask to travel with them. */
function licencesOf(modules) {
  const folders = new Set(
    modules.flatMap((path) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((candidate) => /^licen[cs]e/i.test(candidate));
    return `\n/*! ${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}*/\n`;
  });
  return notices.join('');
}

// Each script is one file, codecs and encoders included, so that no request tells what kind of file is open.
for (const name of ['page', 'worker']) {
  const { output } = await build({
    input: `viewer/${name}/main.ts`,
    platform: 'browser',
    output: { file: `dist/viewer/${name}.js`, format: 'iife', codeSplitting: false, minify: true, keepNames: true },
  });
  appendFileSync(`dist/viewer/${name}.js`, licencesOf(output[0].moduleIds));
}
for (const file of ['index.html', 'icon.svg']) copyFileSync(`viewer/${file}`, `dist/viewer/${file}`);
writeFileSync(
  'dist/viewer/style.css',
  STYLES.map((name) => readFileSync(`viewer/styles/${name}.css`, 'utf8')).join('\n'),
);
