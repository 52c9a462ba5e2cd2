import { namedValuesIn } from '../../src/files/load-any.js';
import type { LoadAnyOptions } from '../../src/files/options.js';
import { checkListLength } from '../../src/limits/budget.js';
import { PyObject } from '../../src/values/object.js';
import { UnpicklingError } from '../../src/wire/errors.js';
import type { Fault, Remedy } from '../protocol.js';
import { reasonOf } from '../words.js';

const FOR_DISPLAY: LoadAnyOptions = {
  forDisplay: true,
  dicts: 'map',
  // What such an id stands for is outside the file, so the id is all that there is to show.
  persistentLoad: (id) => PyObject.call('pickle.persistent_load', [id]),
};

export interface Loaded {
  file: File;
  options: LoadAnyOptions;
  /** The value of the file's only pickle or, as under `--slurp`, a list of the values of several. */
  root: unknown;
  /** For each pickle, the archive's member that it is in, or `''`. */
  members: string[];
  /** Why the file could not be read past these pickles, of which there may be none. */
  fault?: Fault;
}

export async function load(file: File, options: LoadAnyOptions = {}, mode = FOR_DISPLAY): Promise<Loaded> {
  const values: unknown[] = [];
  const members: string[] = [];
  let fault: Fault | undefined;
  try {
    for await (const { value, member } of namedValuesIn(file, { ...mode, ...options })) {
      checkListLength(values.push(value));
      members.push(member);
    }
  } catch (error) {
    fault = { reason: reasonOf(error), remedy: remedyFor(error) };
  }
  return { file, options, root: values.length === 1 ? values[0] : values, members, fault };
}

/** The same root again, with every distinction of Python's kept. */
export async function loadExactly({ file, options, members }: Loaded): Promise<unknown> {
  const exact = await load(file, options, { exact: true });
  if (exact.members.length < members.length) throw new Error(exact.fault?.reason);
  return exact.members.length > 1 && members.length === 1 ? (exact.root as unknown[])[0] : exact.root;
}

function remedyFor(error: unknown): Remedy | undefined {
  if (!(error instanceof UnpicklingError)) return undefined;
  const { option, offset } = error;
  if (option === 'offset' || option === 'key') return { label: `Read from byte ${offset}`, options: { offset } };
  if (option !== 'sharedMemo') return undefined;
  return { label: 'Read as the pickles of one Pickler', options: { sharedMemo: true } };
}
