// Nothing in a pickle runs in any case. This loader goes further, and refuses every name that is not on its list.
import { dumps, loads, PyDate, PyObject, Registry } from 'picklekit';

const ALLOWED = new Set(['datetime.date', 'decimal.Decimal']);

function restrictedLoads(data) {
  return loads(data, {
    registry: new Registry(),
    limits: { maxBytes: 1 << 20, maxMemory: 16 << 20 },
    findClass(module, name) {
      if (!ALLOWED.has(`${module}.${name}`)) throw new Error(`${module}.${name} is not allowed`);
    },
  });
}

console.log(String(restrictedLoads(dumps(new PyDate(2024, 2, 29)))));
try {
  restrictedLoads(dumps(PyObject.call('os.getcwd')));
} catch (error) {
  console.log(error.cause.message);
}
