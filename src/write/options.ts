import type { Registries } from '../registry/scope.js';
import type { PickleBuffer } from '../values/bytes.js';
import type { PyObject } from '../values/object.js';
import { PicklingError } from '../wire/errors.js';
import { DEFAULT_PROTOCOL, HIGHEST_PROTOCOL } from '../wire/opcodes.js';

/** How to write. */
export interface DumpOptions {
  /** 0 to 5; a negative number means the highest. 5 by default, which Python reads from 3.8 on. */
  protocol?: number;
  /** Whether protocols 0–2 use Python 2's module names. `true` by default. */
  fixImports?: boolean;
  /** Gets each buffer of protocol 5, which is left out of the pickle unless this returns exactly `true`. By default, all stay in. */
  bufferCallback?(buffer: PickleBuffer): unknown;
  /** Returns an id to write in place of a value that lives elsewhere, or `undefined` to pass. */
  persistentId?(value: unknown): unknown;
  /** Asked first about every instance, function and class: returns a `PyObject` or a name, or `undefined` to pass. */
  reducerOverride?(value: object): PyObject | string | undefined;
  /** Keeps no memo: shared values are written again, and a cycle is an error. `false` by default. */
  fast?: boolean;
  /** One registry or a list, in place of `defaultRegistry`, which is the default. The built-in types are always there. */
  registry?: Registries;
  /** `false` leaves out the hints by which JavaScript's own types come back as they went. `true` by default. */
  hints?: boolean;
}

/** Where a pickle is written. It may keep the chunks; a large one is a view of the value being written. */
export interface Sink {
  write(bytes: Uint8Array): unknown;
}

export function chooseProtocol(options: DumpOptions): number {
  if (typeof options !== 'object') throw new TypeError('the options are an object, such as { protocol: 2 }');
  const { protocol = DEFAULT_PROTOCOL, bufferCallback } = options;
  if (!Number.isInteger(protocol) || protocol > HIGHEST_PROTOCOL) {
    throw new PicklingError('protocol', `there is no protocol ${protocol}; the highest is ${HIGHEST_PROTOCOL}`);
  }
  const chosen = protocol < 0 ? HIGHEST_PROTOCOL : protocol;
  if (bufferCallback && chosen < 5)
    throw new PicklingError('protocol', `bufferCallback needs protocol 5, not ${chosen}`);
  return chosen;
}
