// For tests of what is not exported. A class from here is not the built package's, so such a test takes all from here.
import { register } from 'tsx/esm/api';

register();

/** The exports of modules under src/, such as `'inspect/select'`, in one object. */
export async function importSource(...names) {
  const modules = await Promise.all(names.map((name) => import(`../../src/${name}.ts`)));
  return Object.assign({}, ...modules);
}
