"""Writes orders.pkl, the README's example. It needs Python 3.12 or later."""
import dataclasses
import enum
import pathlib
import pickle
import sys


class Status(enum.Enum):
    NEW = "new"
    PAID = "paid"


@dataclasses.dataclass
class Order:
    number: int
    total: float
    status: Status


# A pickle names each class by its module, and a real program would have these in one called shop.
Order.__module__ = Status.__module__ = "shop"
sys.modules["shop"] = sys.modules[__name__]

orders = [Order(1, 10.0, Status.NEW), Order(2, 24.5, Status.PAID)]
pathlib.Path(__file__).with_suffix(".pkl").write_bytes(pickle.dumps(orders, 5))
