// What dill and cloudpickle save, against what Python's own pickler saves for the same values.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { dumps, loads, PyObject, toPlain } from 'picklekit';
import { loadAny } from 'picklekit/formats';
import { pandas } from 'picklekit/pandas';
import { condaPythonWith, withoutConda } from '../support/conda.js';
import { runPython } from '../support/python.js';
import { pythonOf } from './releases.js';

const PRELUDE = `
import collections, dataclasses, datetime, decimal, enum, io, pickle, sys, typing, warnings
import numpy as np, pandas as pd
warnings.simplefilter('ignore')
give = lambda value: sys.stdout.buffer.write(pickle.dumps(value, 4))
PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)
`;

const VALUES = `[
    np.arange(6).reshape(2, 3), np.asfortranarray(np.eye(2, 3)), np.array(['a', None], object), np.matrix([[1.5]]),
    np.rec.array([(1, 'x')]), np.ma.array([1, 2], mask=[0, 1]), np.float32(0.5), np.dtype('>i2'),
    slice(1, None, 2), range(3), range(9, -2**70, -4), bytearray(b'a\\xff'), bytearray(), b'', b'\\xff', {1}, frozenset([2]), 1 - 2j,
    ValueError('no', 2), collections.defaultdict(list, a=[1]), collections.OrderedDict(a=1), collections.deque([1], 3),
    decimal.Decimal('1.50'), datetime.datetime(2024, 1, 2, tzinfo=datetime.timezone.utc), int,
]`;

const FRAMES = `
days = pd.date_range('2024-01-01', periods=3)
columns = [
    [1, 2, 3], [0.5, None, 2], [True, False, True], ['a', None, 'c'], [1j, 2, 3], [{'k': 1}, [2], None], days,
    days.tz_localize('Europe/Oslo'), days - days[0], days.to_period('D'), pd.Categorical(['x', None, 'x']),
    pd.interval_range(0, 3), pd.arrays.SparseArray([0, 1, 0]), np.float32([1, 2, 3]),
    *(pd.array([1, None, 0], dtype) for dtype in ('Int64', 'Float64', 'boolean')), pd.array(['a', None, 'c'], 'string'),
]
indexes = [list('abc'), days, pd.MultiIndex.from_arrays([list('aab'), [1, 2, 3]]), pd.CategoricalIndex(list('aba'))]
values = [pd.DataFrame({'c': column}) for column in columns] + [pd.Series([1, 2, 3], index) for index in indexes]
values.append(pd.DataFrame(dict(enumerate(columns))))
`;

const CLASSES = `
@dataclasses.dataclass
class Local:
    x: int
    y: str
T = typing.TypeVar('T')
class Box(typing.Generic[T]):
    def __init__(self): self.item = 1
class Plain:
    def __init__(self, x, y): self.x, self.y = x, y
class Tags(dict): pass
class Color(enum.Enum):
    RED = 'RED'
Point = collections.namedtuple('Point', 'x y')
def double(x): return 2 * x
`;

const RELEASES = [
  ['the newest', () => pythonOf('everyday'), false],
  ['those of 2019', () => condaPythonWith('python=3.7 dill=0.3.1.1 cloudpickle=1.2.1 pandas'.split(' ')), withoutConda],
];

for (const [release, findPython, skip] of RELEASES) {
  const ask = (code, input) => loads(runPython(PRELUDE + code, { python: findPython(), input }));

  for (const library of ['dill', 'cloudpickle']) {
    /** Pairs of Python's own pickle and the library's, for each protocol. Importing dill changes how Python's are written. */
    const bothWays = (code) =>
      ask(`${code}
plain = [pickle.dumps(values, p) for p in PROTOCOLS]
import ${library}
give([(plain[p], ${library}.dumps(values, p)) for p in PROTOCOLS])`);

    describe(`${library}, ${release}`, { skip }, () => {
      test('arrays and built-in types read as they do from pickle', () => {
        for (const [plain, saved] of bothWays(`values = ${VALUES}`)) assert.deepEqual(loads(saved), loads(plain));
      });

      test('frames of every dtype read as they do from pickle', () => {
        const facts = (data) =>
          loads(data, { registry: pandas }).map((value) => {
            assert.ok(!(value instanceof PyObject), String(value));
            return [String(value), JSON.stringify(value)];
          });
        for (const [plain, saved] of bothWays(FRAMES)) assert.deepEqual(facts(saved), facts(plain));
      });

      test('a class that is saved by value gives its name, and its instances their own data', () => {
        // Old releases of dill can't save an enum, and protocols 0 and 1 can't hold a dataclass's fields.
        const member = library === 'cloudpickle' ? 'Color.RED' : "'RED'";
        const code = `${CLASSES}
import ${library}
values = lambda Class: [Class(1, 'a'), Class(2, 'b'), Point(1, 2), Tags(a=1), ${member}, Class, double]
give([(C.__name__, ${library}.dumps(values(C), p)) for p in PROTOCOLS for C in (Plain, Local) if p > 1 or C is Plain])`;
        for (const [name, data] of ask(code)) {
          const values = loads(data);
          assert.equal(values[0].type.name, name);
          assert.equal(String(values[1]), `__main__.${name}(x=2, y='b')`);
          assert.equal(String(values[2]), '__main__.Point(1, 2)');
          assert.deepEqual(toPlain(values), [
            { x: 1, y: 'a' },
            { x: 2, y: 'b' },
            [1, 2],
            { a: 1 },
            'RED',
            `__main__.${name}`,
            '__main__.double',
          ]);
        }
      });

      test('such an instance is written back with its class', () => {
        const saved = ask(`${CLASSES}\nimport ${library}\ngive(${library}.dumps(Tags(a=np.arange(2))))`);
        const code = `import ${library}\ntags = ${library}.load(sys.stdin.buffer)\ngive([type(tags).__name__, repr(tags)])`;
        assert.deepEqual(ask(code, dumps(loads(saved), { protocol: 4 })), ['Tags', "{'a': array([0, 1])}"]);
      });
    });
  }
}

test('a generic class that dill saved gives its name', () => {
  const data = runPython(`${PRELUDE}${CLASSES}import dill; dill.dump(Box(), sys.stdout.buffer)`, {
    python: pythonOf('everyday'),
  });
  assert.equal(String(loads(data)), '__main__.Box(item=1)');
});

test('a frame that joblib saved after dill was imported is decoded', async () => {
  const code = `import dill, joblib; file = io.BytesIO(); joblib.dump(pd.DataFrame({'a': [1], 'b': ['x']}), file); give(file.getvalue())`;
  const frame = await loadAny(loads(runPython(PRELUDE + code, { python: pythonOf('everyday') })));
  assert.deepEqual(frame.toRecords(), [{ a: 1, b: 'x' }]);
});

test('tensors that dill saved are decoded, by itself and in a checkpoint', async () => {
  const code = `
import dill, io, pickle, sys, torch
state, file = {'w': torch.arange(3.0), 'span': range(2)}, io.BytesIO()
torch.save(state, file, pickle_module=dill)
sys.stdout.buffer.write(pickle.dumps([file.getvalue(), dill.dumps(state)]))`;
  for (const data of loads(runPython(code, { python: pythonOf('torch2') }))) {
    const { w, span } = await loadAny(data);
    assert.deepEqual(w.toList(), [0, 1, 2]);
    assert.deepEqual([...span], [0, 1]);
  }
});
