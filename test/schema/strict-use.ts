// What a strict program may and may not write. It is compiled, not run.
import { dumps, loads, type NDArray, type PyDateTime, type PyGlobal, PyObject } from 'picklekit';
import { type Infer, type InferInput, type PySchema, py } from 'picklekit/schema';
import { z } from 'zod';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;
declare const bytes: Uint8Array;

export const Status = py.enum('shop.Status', ['new', 'paid']);
export const Order = py.dataclass('shop.Order', {
  total: py.float,
  status: Status,
  note: py.nullable(py.str),
  placed: py.optional(py.datetime),
});
same<Infer<typeof Order>, { total: number; status: 'new' | 'paid'; note: string | null; placed?: PyDateTime }>(true);
same<InferInput<typeof Order>['placed'], PyDateTime | Date | string | undefined>(true);

const orders = loads(bytes, { schema: py.list(Order) });
same<typeof orders, Infer<typeof Order>[]>(true);
dumps(orders, { schema: py.list(Order), protocol: 4 });
dumps({ total: 1, status: 'new', note: null, placed: new Date() }, { schema: Order });
// @ts-expect-error The status is not a member.
dumps({ total: 1, status: 'lost', note: null }, { schema: Order });
// @ts-expect-error A field is missing.
dumps({ total: 1, status: 'new' }, { schema: Order });
dumps('anything', { schema: z.object({ id: z.number() }) });
same<number, ReturnType<typeof plainId>>(true);
const plainId = () => loads(bytes, { plain: true, schema: z.object({ id: z.number() }) }).id;

export const containers = py.typedDict({
  record: py.dict(py.str, py.int),
  map: py.dict(Status, py.set(py.bigint)),
  pair: py.tuple(py.str, py.literal(1, 2)),
  row: py.tupleOf(py.bool),
  point: py.namedtuple('shop.Point', [py.float, py.float]),
  weights: py.ndarray('float32'),
  array: py.ndarray(),
  access: py.enum('shop.Access', { READ: 1 }, { open: true }),
});
type Containers = Infer<typeof containers>;
same<Containers['record'], Record<string, number>>(true);
same<Containers['map'], Map<'new' | 'paid', Set<bigint>>>(true);
same<Containers['pair'], [string, 1 | 2]>(true);
same<Containers['row'], boolean[]>(true);
same<Containers['point'], [number, number]>(true);
same<Containers['weights']['data'], Float32Array>(true);
same<Containers['array'], NDArray>(true);
export const access: Containers['access'] = 3;

export const Pet = py.union(
  py.dataclass('zoo.Cat', { lives: py.int }),
  py.pydantic('zoo.Dog', { tricks: py.list(py.str) }),
  py.str,
);
const pet = loads(bytes, { schema: Pet });
if (typeof pet !== 'string' && pet.$class === 'zoo.Cat') same<typeof pet.lives, number>(true);
dumps({ $class: 'zoo.Dog', tricks: [] }, { schema: Pet });
// @ts-expect-error A cat knows no tricks.
dumps({ $class: 'zoo.Cat', tricks: [] }, { schema: Pet });

interface Tree {
  planted: PyDateTime;
  children: Tree[];
}
export const Tree: PySchema<Tree> = py.dataclass('app.Tree', {
  planted: py.datetime,
  children: py.list(py.lazy(() => Tree)),
});

const object = loads<PyObject>(bytes);
same<typeof object.type.name, string>(true);
export const module: string = (object.type as PyGlobal).module;
object.type = class {};
object.type = PyObject.call({}).type;

const MaybePet = py.union(py.nullable(py.dataclass('zoo.Cat', { lives: py.int })), py.dataclass('zoo.Dog', {}));
export const noPet: Infer<typeof MaybePet> = null;
export const livesOf = (pet: Infer<typeof MaybePet>): number => (pet?.$class === 'zoo.Cat' ? pet.lives : 1);
