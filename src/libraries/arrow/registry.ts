import { Registry } from '../../registry/registry.js';
import { definePolars } from './polars.js';
import { definePyarrow } from './pyarrow.js';

/**
 * Reads the tables of pyarrow and polars as a `DataFrame`, and their arrays and series as a `Series`. Both classes
 * are in `picklekit/pandas`. `dumps` writes them back as what they were.
 * @example
 * const frame = loads<DataFrame>(bytes, { registry: [defaultRegistry, arrow] });
 */
export const arrow: Registry = /* @__PURE__ */ definePolars(
  /* @__PURE__ */ definePyarrow(/* @__PURE__ */ new Registry()),
);
