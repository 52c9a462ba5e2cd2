// Prints how many times as long `picklekit show` takes as an empty script. This is a process of its own, and gives its
// children no environment: forking a large process, and some variables, slow both sides and so flatter the ratio.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { pairedRatio } from './measure.js';

function node(...args) {
  return () => execFileSync(process.execPath, args, { env: {} });
}

writeFileSync('.cache/empty.js', '');
process.stdout.write(
  await pairedRatio(node('dist/cli.js', 'show', 'examples/orders.pkl'), node('.cache/empty.js'), 41),
);
