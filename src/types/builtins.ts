import { Registry } from '../registry/registry.js';
import { defineDill } from './dill.js';
import { defineErrors } from './javascript/errors.js';
import { defineJavaScriptValues } from './javascript/values.js';
import { defineNumpy } from './numpy/definitions.js';
import { defineArrays } from './stdlib/array.js';
import { defineCollections } from './stdlib/collections.js';
import { defineComplex } from './stdlib/complex.js';
import { defineCore } from './stdlib/core.js';
import { defineDecimal } from './stdlib/decimal.js';
import { defineExceptions } from './stdlib/exception.js';
import { defineFraction } from './stdlib/fraction.js';
import { defineDateTimes } from './stdlib/packed-times.js';
import { definePaths } from './stdlib/path.js';
import { defineRanges } from './stdlib/range.js';
import { defineTimeDelta } from './stdlib/timedelta.js';
import { defineZones } from './stdlib/timezone.js';
import { defineUUID } from './stdlib/uuid.js';

let registry: Registry | undefined;

/** The types that every reader and writer knows. They are registered at first use, so that importing does nothing. */
export function builtins(): Registry {
  if (registry) return registry;
  registry = new Registry();
  const definers = [
    defineCore,
    defineCollections,
    defineArrays,
    defineComplex,
    defineDateTimes,
    defineTimeDelta,
    defineZones,
    defineDecimal,
    defineFraction,
    defineUUID,
    definePaths,
    defineRanges,
    defineExceptions,
    defineJavaScriptValues,
    defineErrors,
    defineNumpy,
    defineDill,
  ];
  for (const define of definers) define(registry);
  return registry;
}
