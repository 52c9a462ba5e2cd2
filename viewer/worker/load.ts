import { namedValuesIn } from '../../src/files/load-any.js';
import type { LoadAnyOptions } from '../../src/files/options.js';
import { checkListLength } from '../../src/limits/budget.js';
import { PyObject } from '../../src/values/object.js';
import { reasonOf } from '../words.js';

export const FOR_DISPLAY: LoadAnyOptions = {
  forDisplay: true,
  dicts: 'map',
  // What such an id stands for is outside the file, so the id is all that there is to show.
  persistentLoad: (id) => PyObject.call('pickle.persistent_load', [id]),
};

export interface Loaded {
  /** The value of the file's only pickle or, as under `--slurp`, a list of the values of several. */
  root: unknown;
  /** For each pickle, the archive's member that it is in, or `''`. */
  members: string[];
  /** Why the file could not be read past these pickles. */
  fault?: string;
}

export async function load(file: Blob, options: LoadAnyOptions): Promise<Loaded> {
  const values: unknown[] = [];
  const members: string[] = [];
  let fault: string | undefined;
  try {
    for await (const { value, member } of namedValuesIn(file, options)) {
      checkListLength(values.push(value));
      members.push(member);
    }
  } catch (error) {
    if (values.length === 0) throw error;
    fault = reasonOf(error);
  }
  return { root: values.length === 1 ? values[0] : values, members, fault };
}
