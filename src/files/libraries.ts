import type { Registry } from '../registry/registry.js';
import { decodeLatin1 } from '../wire/text.js';
import type { Part } from './parts.js';

interface Library {
  /** What is in the names of its modules. */
  readonly modules: RegExp;
  readonly load: () => Promise<Registry>;
  /** Set where programs rely on getting its objects as `PyObject`s. It is then on only for display and plain data. */
  readonly isOptIn?: true;
}

const LIBRARIES: readonly Library[] = [
  { modules: /pandas/, load: async () => (await import('../libraries/pandas/registry.js')).pandas },
  { modules: /scipy/, load: async () => (await import('../libraries/scipy/registry.js')).scipy },
  { modules: /torch/, load: async () => (await import('../libraries/torch/registry.js')).torch },
  // Most frames of pandas 3 name pyarrow, and should not wait for the Arrow package that only polars needs.
  { modules: /pyarrow/, load: async () => (await import('../libraries/arrow/pyarrow.js')).pyarrow, isOptIn: true },
  { modules: /polars/, load: async () => (await import('../libraries/arrow/registry.js')).arrow, isOptIn: true },
];

/** Searching more than this takes longer than importing them all. */
const LONGEST_SEARCH = 2 ** 20;

/** The registries that a part may need. Importing one takes longer than reading a small file, so it waits until then. */
export async function librariesFor({ kind, source }: Part): Promise<Registry[]> {
  const { plain, forDisplay } = source.job.options;
  const text = kind === 'stream' && source.size <= LONGEST_SEARCH ? decodeLatin1(await source.read()) : undefined;
  const enabled = LIBRARIES.filter(({ isOptIn }) => !isOptIn || plain || forDisplay);
  const needed = enabled.filter(({ modules }) => text === undefined || modules.test(text));
  return Promise.all(needed.map(({ load }) => load()));
}
