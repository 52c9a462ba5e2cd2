// For each sample of shop.py: its plain form, its schema, and the typed value where that differs from the plain one.
import { PyDate, PyDateTime, PyDecimal, PyPath, PySet, PyTime, PyTimeDelta, PyUUID } from 'picklekit';
import { py } from 'picklekit/schema';

const Status = py.enum('shop.Status', { NEW: 'new', PAID: 'paid' });
const named = { name: py.str };
const xy = { x: py.int, y: py.str };
const Tree = py.dataclass('shop.Tree', {
  name: py.str,
  parent: py.nullable(py.lazy(() => Tree)),
  children: py.list(py.lazy(() => Tree)),
});
const User = py.pydantic('shop.User', { name: py.str, score: py.float, _token: py.str });
const ContentType = py.django('contenttypes.ContentType', { id: py.int, app_label: py.str, model: py.str });

const tree = { name: 'root', parent: null, children: [] };
tree.children.push({ name: 'leaf', parent: tree, children: [] });
const bytes = Uint8Array.of(0, 255);
const texts = [
  '2024-07-01',
  '12:30:00',
  '-2 days, 0:00:05',
  '19.90',
  '00000000-0000-0000-0000-000000000001',
  '/srv/data',
];

/**
 * `byName` is the plain form where Python saves enum members by name. `input` is what a program would write anew;
 * `null` if only a value that was read remembers enough.
 */
export const SAMPLES = {
  orders: {
    schema: py.list(
      py.dataclass('shop.Order', { number: py.int, total: py.float, status: Status, note: py.nullable(py.str) }),
    ),
    plain: [
      { number: 1, total: 10, status: 'new', note: null },
      { number: 2, total: 2.5, status: 'paid', note: 'gift' },
    ],
    byName: [
      { number: 1, total: 10, status: 'NEW', note: null },
      { number: 2, total: 2.5, status: 'PAID', note: 'gift' },
    ],
  },
  frozen: { schema: py.dataclass('shop.Frozen', named, { frozen: true }), plain: { name: 'ice' } },
  priority: { schema: py.enum('shop.Priority', { LOW: 1, HIGH: 2 }), plain: 2, byName: 'HIGH' },
  access: {
    schema: py.enum('shop.Access', { READ: 1, WRITE: 2, DELETE: 4 }, { open: true }),
    plain: 7,
    byName: [['DELETE', 'WRITE'], 'READ'],
  },
  point: {
    schema: py.namedtuple('shop.Point', { x: py.float, y: py.float }),
    plain: [1, 2.5],
    typed: { x: 1, y: 2.5 },
  },
  wrapper: { schema: py.namedtuple('shop.Wrapper', [py.str]), plain: 'inside', typed: ['inside'] },
  pets: {
    schema: py.list(py.union(py.dataclass('shop.Cat', named), py.dataclass('shop.Dog', named))),
    plain: [{ name: 'Tom' }, { name: 'Rex' }],
    typed: [
      { $class: 'shop.Cat', name: 'Tom' },
      { $class: 'shop.Dog', name: 'Rex' },
    ],
  },
  tree: { schema: Tree, plain: tree },
  inner: { schema: py.dataclass('shop:Outer.Inner', { size: py.int }), plain: { size: 3 } },
  namespace: { schema: py.dataclass('types.SimpleNamespace', { rate: py.float }), plain: { rate: 1 } },
  byStatus: {
    schema: py.dict(Status, py.set(py.int)),
    plain: { new: [1, 2], paid: [] },
    byName: { NEW: [1, 2], PAID: [] },
    typed: new Map([
      ['new', new Set([1, 2])],
      ['paid', new Set()],
    ]),
  },
  leaves: {
    schema: py.tuple(py.datetime, py.date, py.time, py.timedelta, py.decimal, py.uuid, py.path, py.bytes, py.bigint),
    plain: [new Date('2024-07-01T10:00:00.005Z'), ...texts, bytes, 2n ** 70n],
    typed: [
      new PyDateTime(2024, 7, 1, 12, 0, 0, 5000, '+02:00'),
      new PyDate(2024, 7, 1),
      new PyTime(12, 30),
      new PyTimeDelta(-2, 5),
      new PyDecimal('19.90'),
      new PyUUID(1n),
      new PyPath('/srv/data'),
      bytes,
      2n ** 70n,
    ],
    input: ['2024-07-01T12:00:00.005+02:00', ...texts, bytes, 2n ** 70n],
  },
  subclasses: { plain: ['a', [1, 2], [1], { owner: 'Ada', $items: { a: 1 } }, { owner: 'Ada', $items: [1] }] },
  collections: {
    schema: py.typedDict({
      ordered: py.typedDict({ a: py.int, b: py.int }),
      counts: py.dict(py.str, py.int),
      groups: py.dict(py.str, py.list(py.int)),
      recent: py.list(py.int),
      fixed: py.set(py.tuple(py.int, py.int)),
    }),
    plain: { ordered: { b: 1, a: 2 }, counts: { a: 2, b: 1 }, groups: { a: [1] }, recent: [1], fixed: [[1, 2]] },
    typed: {
      ordered: { b: 1, a: 2 },
      counts: { a: 2, b: 1 },
      groups: { a: [1] },
      recent: [1],
      fixed: new PySet([[1, 2]]),
    },
    input: null,
  },
  slotted: { schema: py.dataclass('shop.Slotted', xy, { slots: true }), plain: { x: 1, y: 'a' } },
  frozenSlotted: {
    schema: py.dataclass('shop.FrozenSlotted', xy, { slots: true, frozen: true }),
    plain: [1, 'a'],
    typed: { y: 'a', x: 1 },
  },
  item: { schema: py.dataclass('shop.Item', { sku: py.str, price: py.float }), plain: { sku: 'tea', price: 3 } },
  user: { schema: User, plain: { name: 'Ada', score: 2, _token: 'secret' } },
  defaulted: { schema: User, plain: { name: 'Bo', score: 1, _token: 'secret' }, input: null },
  loose: { schema: py.pydantic('shop.Loose', named, { extra: 'keep' }), plain: { name: 'Cy', age: 3 } },
  legacy: {
    schema: py.pydantic('shop.Legacy', { name: py.str, score: py.float }, { version: 1 }),
    plain: { name: 'Di', score: 2 },
  },
  permission: {
    schema: py.django('auth.Permission', {
      id: py.int,
      name: py.str,
      codename: py.str,
      content_type_id: py.int,
      content_type: py.optional(ContentType),
    }),
    plain: {
      id: 1,
      name: 'Can ship',
      codename: 'ship',
      content_type_id: 2,
      content_type: { id: 2, app_label: 'shop', model: 'order' },
    },
  },
};
