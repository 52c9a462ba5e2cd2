import { PyObject } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import type { Reply } from '../protocol.js';
import { messageOf } from '../words.js';
import { Pickles } from './children.js';

const OPTIONS = {
  // These two tell 1.0 from 1, and keep Python's order.
  forDisplay: true,
  dicts: 'map',
  // What such an id stands for is outside the file, so the id is all that there is to show.
  persistentLoad: (id: unknown) => PyObject.call('pickle.persistent_load', Object.freeze([id])),
  onProgress: (done: number, total: number) => postMessage({ progress: done / total } satisfies Reply),
} as const;

/** The value of the file's pickle, or those of all its pickles. If only the first can be read, `fault` says why. */
export async function load(file: Blob): Promise<{ value: unknown; fault?: string }> {
  let fault: string | undefined;
  try {
    const values = await loadAny(file, { ...OPTIONS, all: true });
    if (values.length > 0) return { value: values.length === 1 ? values[0] : Pickles.from(values) };
  } catch (error) {
    fault = messageOf(error);
  }
  return { value: await loadAny(file, OPTIONS), fault };
}
