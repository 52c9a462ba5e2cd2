// Reading a pickle only to learn about it: nothing of the caller's runs, and the value is dropped.

import type { LoadOptions } from '../read/options.js';
import { LimitError, UnpicklingError } from '../wire/errors.js';
import { readUnsigned } from '../wire/integers.js';
import { HIGHEST_PROTOCOL, layoutOf, Op } from '../wire/opcodes.js';
import { PickleReader } from './pickle-reader.js';
import type { Source } from './source.js';

const PYTHON_NAME = /^[A-Za-z_][\w.]*$/;

export function surveyor(source: Source, start: number, hooks: LoadOptions = {}): PickleReader {
  const { limits } = source.job.options;
  return new PickleReader(source, start, { registry: [], copy: false, limits, persistentLoad: (id) => id, ...hooks });
}

/** The error that the data brings about, if any. An abort, or a failure to read the file, is thrown on. */
export async function faultIn(action: () => Promise<unknown>): Promise<UnpicklingError | undefined> {
  try {
    await action();
    return undefined;
  } catch (thrown) {
    if (thrown instanceof UnpicklingError) return thrown;
    throw thrown;
  }
}

/** Whether the bytes are a pickle, sound or not. Protocols 0 and 1 have no magic number, so only reading them can tell. */
export async function looksLikePickle(source: Source): Promise<boolean> {
  const [first, protocol] = await source.read(0, 2);
  if (first === Op.PROTO) return protocol >= 2 && protocol <= HIGHEST_PROTOCOL;
  let namesSomething = false;
  const findClass = (module: string, name: string): void => {
    namesSomething ||= PYTHON_NAME.test(module) && PYTHON_NAME.test(name);
  };
  const fault = await faultIn(() => surveyor(source, 0, { findClass, persistentLoad: undefined }).next());
  return !fault || fault instanceof LimitError || namesSomething;
}

/** Whether text, taken as opcodes, comes to one that imports. It looks at their layout alone, so it errs towards yes. */
export async function importsAsText(source: Source): Promise<boolean> {
  const bytes = await source.take(0, source.size, 'the text');
  // The base64 of a binary pickle starts with GET, which fails at once.
  for (let at = 0; at < bytes.length && bytes[0] !== Op.GET; ) {
    const op = bytes[at++];
    const layout = layoutOf(op);
    if (!layout) return false;
    if (layout.kind !== 'lines')
      at += layout.size + (layout.kind === 'counted' ? readUnsigned(bytes, at, layout.size) : 0);
    else for (let line = 0; line < layout.size; line++) at = bytes.indexOf(0x0a, at) + 1 || Infinity;
    if (op === Op.GLOBAL || op === Op.INST) return at <= bytes.length;
  }
  return false;
}
