"""Samples of Python's kinds of class, and a comparison that minds types. It runs on Python 3.8 and later."""
import collections
import dataclasses
import datetime
import decimal
import enum
import pathlib
import pickle
import sys
import types
import typing
import uuid


class Status(enum.Enum):
    NEW = 'new'
    PAID = 'paid'


class Priority(enum.IntEnum):
    LOW = 1
    HIGH = 2


class Access(enum.Flag):
    READ = 1
    WRITE = 2
    DELETE = 4


class Point(typing.NamedTuple):
    x: float
    y: float


Wrapper = collections.namedtuple('Wrapper', 'value')


@dataclasses.dataclass
class Order:
    number: int
    total: float
    status: Status
    note: typing.Optional[str] = None


@dataclasses.dataclass(frozen=True)
class Frozen:
    name: str


@dataclasses.dataclass
class Cat:
    name: str


@dataclasses.dataclass
class Dog:
    name: str


class Tree:
    def __init__(self, name, parent=None):
        self.name, self.parent, self.children = name, parent, []
        if parent:
            parent.children.append(self)


class Outer:
    @dataclasses.dataclass
    class Inner:
        size: int


class Label(str):
    pass


class Pair(tuple):
    pass


class Basket(list):
    pass


class Settings(dict):
    pass


class Tags(set):
    pass


def owned(value):
    value.owner = 'Ada'
    return value


SAMPLES = {
    'orders': [Order(1, 10.0, Status.NEW), Order(2, 2.5, Status.PAID, 'gift')],
    'frozen': Frozen('ice'),
    'priority': Priority.HIGH,
    'access': Access.READ | Access.WRITE | Access.DELETE,
    'point': Point(1.0, 2.5),
    'wrapper': Wrapper('inside'),
    'pets': [Cat('Tom'), Dog('Rex')],
    'tree': Tree('leaf', Tree('root')).parent,
    'inner': Outer.Inner(3),
    'namespace': types.SimpleNamespace(rate=1.0),
    'byStatus': {Status.NEW: {1, 2}, Status.PAID: set()},
    'leaves': (
        datetime.datetime(2024, 7, 1, 12, 0, 0, 5000, datetime.timezone(datetime.timedelta(hours=2))),
        datetime.date(2024, 7, 1),
        datetime.time(12, 30),
        datetime.timedelta(days=-2, seconds=5),
        decimal.Decimal('19.90'),
        uuid.UUID(int=1),
        pathlib.PurePosixPath('/srv/data'),
        b'\x00\xff',
        2**70,
    ),
    'subclasses': [Label('a'), Pair((1, 2)), Basket([1]), owned(Settings(a=1)), owned(Tags([1]))],
    'collections': {
        'ordered': collections.OrderedDict(b=1, a=2),
        'counts': collections.Counter('aab'),
        'groups': collections.defaultdict(list, a=[1]),
        'recent': collections.deque([1], 5),
        'fixed': frozenset([(1, 2)]),
    },
}

if sys.version_info >= (3, 10):

    @dataclasses.dataclass(slots=True)
    class Slotted:
        x: int
        y: str

    @dataclasses.dataclass(slots=True, frozen=True)
    class FrozenSlotted:
        x: int
        y: str

    SAMPLES.update(slotted=Slotted(1, 'a'), frozenSlotted=FrozenSlotted(1, 'a'))


def add_libraries():
    global Item, User, Loose, Legacy
    import attrs
    import django
    import pydantic
    import pydantic.v1
    from django.conf import settings

    settings.configure(INSTALLED_APPS=['django.contrib.contenttypes', 'django.contrib.auth'])
    django.setup()
    from django.contrib.auth.models import Permission
    from django.contrib.contenttypes.models import ContentType

    @attrs.frozen
    class Item:
        sku: str
        price: float

    class User(pydantic.BaseModel):
        name: str
        score: float = 1.0
        _token: str = pydantic.PrivateAttr('secret')

    class Loose(pydantic.BaseModel, extra='allow'):
        name: str

    class Legacy(pydantic.v1.BaseModel):
        name: str
        score: float = 1.0

    kind = ContentType(id=2, app_label='shop', model='order')
    SAMPLES.update(
        item=Item('tea', 3.0),
        user=User(name='Ada', score=2.0),
        defaulted=User(name='Bo'),
        loose=Loose(name='Cy', age=3),
        legacy=Legacy(name='Di', score=2.0),
        permission=Permission(id=1, name='Can ship', codename='ship', content_type=kind),
    )


def pickles():
    """Each sample at each protocol. Python refuses a class with __slots__ at protocols 0 and 1."""
    return [
        (name, protocol, pickle.dumps(value, protocol).hex())
        for name, value in SAMPLES.items()
        for protocol in range(2 if name == 'slotted' else 0, 6)
    ]


def check_same(a, b, seen):
    assert type(a) is type(b), (a, b)
    if (id(a), id(b)) in seen:
        return
    seen[id(a), id(b)] = a, b
    if isinstance(a, enum.Enum) or type(a).__module__ in ('datetime', 'decimal', 'uuid', 'pathlib', 'pathlib._local'):
        assert repr(a) == repr(b), (a, b)
    elif type(a) is dict:
        assert set(a) == set(b), (a, b)
        for key in a:
            check_same(a[key], b[key], seen)
    elif type(a) in (list, tuple):
        assert len(a) == len(b), (a, b)
        for pair in zip(a, b):
            check_same(*pair, seen)
    elif isinstance(a, type) or type(a).__module__ == 'builtins':
        assert a == b, (a, b)
    elif type(a).__name__ == 'ModelState':
        check_same(*[(state.db, state.adding, state.fields_cache) for state in (a, b)], seen)
    else:
        parts = [[list(part) if hasattr(part, '__next__') else part for part in x.__reduce_ex__(2)[1:]] for x in (a, b)]
        check_same(*parts, seen)


def check(written):
    """Loads what picklekit wrote, and returns what is wrong with it."""
    problems = []
    for name, protocol, data in written:
        try:
            check_same(SAMPLES[name], pickle.loads(bytes.fromhex(data)), {})
        except Exception as error:
            problems.append('%s at protocol %d: %r' % (name, protocol, error))
    return problems
