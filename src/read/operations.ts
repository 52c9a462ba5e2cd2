// What several opcodes do to the machine, whichever way their argument was spelt.

import { PickleBuffer, Py2String, PyByteArray, retype } from '../values/bytes.js';
import { describe, isPlainObject } from '../values/fields.js';
import { isBytesLike, viewBytes } from '../wire/bytes.js';
import { malformed, UnpicklingError } from '../wire/errors.js';
import type { Machine } from './machine.js';
import { guarded } from './objects.js';
import { Python2Strings } from './python2-strings.js';

export const EMPTY_TUPLE: readonly unknown[] = /* @__PURE__ */ Object.freeze([]);
/** A typed array with its buffer, on the heap. */
const BYTES_PER_VIEW = 200;

export function put(machine: Machine, index: number): void {
  const value = machine.peek();
  machine.memo.put(index, value);
  if (typeof value !== 'object' || machine.offsetAfterDict === machine.offset) return;
  // Only a container that has just been made is known to have no other entry.
  if (Array.isArray(value) || isPlainObject(value)) machine.memo.noteAlias();
  machine.refer(value);
}

/** Whether a Python 2 string can be sliced from the input, with no need for `python2String`. */
export function isPlainPython2String({ options, setup, strings }: Machine, start: number, end: number): boolean {
  return options.encoding !== 'bytes' && !setup.keepsPython2Strings && strings.isShortAscii(start, end);
}

export function python2String(machine: Machine, bytes: Uint8Array): unknown {
  machine.budget.chargeMemory(BYTES_PER_VIEW + bytes.length);
  if (machine.setup.keepsPython2Strings) return new Py2String(bytes);
  machine.python2Strings ??= new Python2Strings(machine.options);
  const own = (view: Uint8Array): Uint8Array => (machine.mayKeepViews ? view : view.slice());
  return machine.python2Strings.decode(bytes, machine.offset, own);
}

/** INST and OBJ: Python calls the class only if there are arguments. */
export function instantiateOldStyle(machine: Machine, type: unknown, args: unknown[]): unknown {
  const { objects } = machine;
  if (args.length > 0) return objects.call(type, Object.freeze(args));
  return objects.instantiate(type, EMPTY_TUPLE);
}

export function loadPersistent(machine: Machine, id: unknown): unknown {
  const { persistentLoad } = machine.options;
  if (!persistentLoad) {
    const advice = 'give a persistentLoad option, or open a PyTorch file with loadAny from picklekit/formats';
    throw new UnpicklingError('persistent-id', 'the pickle refers to an object outside itself', {
      advice,
      option: 'persistentLoad',
    });
  }
  machine.handOver(id);
  const value = guarded('persistentLoad', () => persistentLoad(id));
  machine.markForeign(value);
  return value;
}

export function nextBuffer(machine: Machine): unknown {
  const next = guarded('buffers', () => {
    machine.buffers ??= machine.options.buffers?.[Symbol.iterator]();
    return machine.buffers?.next();
  });
  if (!next || next.done) {
    if (next) throw new UnpicklingError('buffers', 'the pickle needs more out-of-band buffers than were given');
    const details = { advice: 'give the buffers option', option: 'buffers' };
    throw new UnpicklingError('buffers', 'the pickle needs out-of-band buffers', details);
  }
  if (!(next.value instanceof PickleBuffer || isBytesLike(next.value))) {
    throw new UnpicklingError('buffers', `an out-of-band buffer is ${describe(next.value)}, not bytes`);
  }
  machine.markForeign(next.value);
  return next.value instanceof PickleBuffer || next.value instanceof Uint8Array ? next.value : viewBytes(next.value);
}

export function asReadOnly(machine: Machine, buffer: unknown): unknown {
  if (buffer instanceof PickleBuffer) {
    return buffer.readonly
      ? buffer
      : new PickleBuffer(
          guarded('buffers', () => buffer.raw()),
          { readonly: true },
        );
  }
  if (!(buffer instanceof Uint8Array)) throw malformed(`${describe(buffer)} is not a buffer`);
  machine.budget.chargeMemory(BYTES_PER_VIEW);
  return buffer instanceof PyByteArray ? viewBytes(buffer) : buffer;
}

/** Bytes of the input as the result may keep them. A short copy is made by hand, since `slice` costs more than the loop. */
export function takeBytes({ bytes, budget, mayKeepViews, pool }: Machine, start: number, end: number): Uint8Array {
  budget.chargeMemory(BYTES_PER_VIEW);
  if (mayKeepViews) return bytes.subarray(start, end);
  if (pool?.takes(end - start)) return pool.copy(Uint8Array, bytes, start, end);
  if (end - start > 64) return bytes.slice(start, end);
  const copy = new Uint8Array(end - start);
  for (let i = start; i < end; i++) copy[i - start] = bytes[i];
  return copy;
}

export function takeByteArray({ bytes, budget, mayKeepViews, pool }: Machine, start: number, end: number): PyByteArray {
  budget.chargeMemory(BYTES_PER_VIEW);
  if (!mayKeepViews && pool?.takes(end - start)) return pool.copy(PyByteArray, bytes, start, end);
  const payload = bytes.subarray(start, end);
  return mayKeepViews ? retype(PyByteArray, payload) : new PyByteArray(payload);
}
