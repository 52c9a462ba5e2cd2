import { Scope } from '../../registry/scope.js';
import { builtins } from '../../types/builtins.js';
import { PyException } from '../../types/stdlib/exception.js';
import { expand, PURE_WITH_STATE, type Rule } from '../rule.js';
import { DILL } from './dill.js';
import { GEOMETRY } from './geometry.js';
import { MODELS } from './models.js';
import { NUMPY } from './numpy.js';
import { PANDAS } from './pandas.js';
import { PYTHON } from './python.js';
import { TABLES } from './tables.js';
import { TORCH } from './torch.js';

let rules: Map<string, Rule> | undefined;

/** What the name may do, if it is on the allowlist. */
export function ruleOf(module: string, name: string): Rule | undefined {
  rules ??= expand([...PYTHON, ...NUMPY, ...PANDAS, ...TABLES, ...GEOMETRY, ...TORCH, ...MODELS, ...DILL]);
  const isException = module === 'builtins' && new Scope([], builtins()).byName(module, name)?.type === PyException;
  return isException ? PURE_WITH_STATE : rules.get(`${module}.${name}`);
}
