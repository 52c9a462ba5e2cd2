// Prints by how many bytes one call raises a new process's peak memory: `node peak.js loads|dumps FILE`. Linux only.
import { readFileSync, writeFileSync } from 'node:fs';
import { dumps, loads } from 'picklekit';

const peak = () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024;

const [direction, file] = process.argv.slice(2);
const data = readFileSync(file);
loads(dumps({ warm: [1] }));
const value = direction === 'dumps' ? loads(data) : undefined;
globalThis.gc();
// Resets the peak, which reading the value for `dumps` has raised.
writeFileSync('/proc/self/clear_refs', '5');
const before = peak();
if (direction === 'dumps') dumps(value, { protocol: data[0] === 0x80 ? data[1] : 0 });
else loads(data);
console.log(peak() - before);
