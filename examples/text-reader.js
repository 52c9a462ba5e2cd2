// An open file can't be saved. This reader drops it, and reopens it at the same line when it is loaded.
import { closeSync, openSync, readSync } from 'node:fs';
import { dumps, getState, loads, register, setState } from 'picklekit';

class TextReader {
  constructor(path) {
    this.path = path;
    this.lineNumber = 0;
    this.file = openSync(path);
  }

  readLine() {
    const byte = Buffer.alloc(1);
    const line = [];
    while (readSync(this.file, byte) === 1 && byte[0] !== 0x0a) line.push(byte[0]);
    return `${++this.lineNumber}: ${Buffer.from(line)}`;
  }

  [getState]() {
    return { path: this.path, lineNumber: this.lineNumber };
  }

  [setState]({ path, lineNumber }) {
    Object.assign(this, new TextReader(path));
    while (this.lineNumber < lineNumber) this.readLine();
  }
}
register(TextReader, 'examples.TextReader');

const reader = new TextReader(import.meta.filename);
console.log(reader.readLine());
const saved = dumps(reader);
closeSync(reader.file);

const resumed = loads(saved);
console.log(resumed.readLine());
closeSync(resumed.file);
