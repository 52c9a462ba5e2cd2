import type { Registry } from '../registry/registry.js';
import { decodeLatin1 } from '../wire/text.js';
import type { Part } from './unwrap.js';

/** By a word that is in the names of its modules. */
const LIBRARIES: Readonly<Record<string, () => Promise<Registry>>> = {
  pandas: async () => (await import('../libraries/pandas/registry.js')).pandas,
  scipy: async () => (await import('../libraries/scipy/registry.js')).scipy,
  torch: async () => (await import('../libraries/torch/registry.js')).torch,
};

/** Searching more than this takes longer than importing them all. */
const LONGEST_SEARCH = 2 ** 20;

/** The registries that a part may need. Importing one takes longer than reading a small file, so it waits until then. */
export async function librariesFor({ kind, source }: Part): Promise<Registry[]> {
  const text = kind === 'stream' && source.size <= LONGEST_SEARCH ? decodeLatin1(await source.read()) : undefined;
  const needed = Object.keys(LIBRARIES).filter((word) => text?.includes(word) ?? true);
  return Promise.all(needed.map((word) => LIBRARIES[word]()));
}
