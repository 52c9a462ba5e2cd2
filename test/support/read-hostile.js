// Prints what becomes of each hostile input, as lines of JSON. The test runs it with a small heap.
import { dumps, loads, PickleError } from 'picklekit';
import { HOSTILE } from './hostile.js';

for (const { name, make } of HOSTILE) {
  let outcome = 'loaded';
  try {
    dumps(loads(make()));
  } catch (error) {
    outcome = error instanceof PickleError ? (error.limit ?? error.code) : String(error);
  }
  console.log(JSON.stringify([name, outcome]));
}
