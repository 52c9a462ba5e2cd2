// Prints by how many bytes one `loads` raises a new process's peak memory: `node peak.js FILE`. Linux only.
import { readFileSync, writeFileSync } from 'node:fs';
import { dumps, loads } from 'picklekit';

const peak = () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024;

const data = readFileSync(process.argv[2]);
loads(dumps({ warm: [1] }));
globalThis.gc();
// Writing 5 there resets the peak.
writeFileSync('/proc/self/clear_refs', '5');
const before = peak();
loads(data);
console.log(peak() - before);
