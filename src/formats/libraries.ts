import type { Registry } from '../registry/registry.js';
import { torch } from '../torch/registry.js';

/** The registries that `loadAny` and `loadFile` turn on. */
export const libraries: readonly Registry[] = [torch];
