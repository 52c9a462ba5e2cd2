"""Writes orders.pkl, the README's example file."""
import datetime
import decimal
import pathlib
import pickle
import sys


class Order:
    def __init__(self, number, total, placed):
        self.number, self.total, self.placed = number, decimal.Decimal(total), placed


Order.__module__ = "shop"
sys.modules["shop"] = sys.modules[__name__]

data = {
    "orders": [Order(2**64 + 1, "19.90", datetime.datetime(2024, 2, 29, 12, 30, tzinfo=datetime.timezone.utc))],
    "stock": {("Oslo", "A1"): 12, ("Kraków", "B7"): 0},
    "tags": {"gift"},
}
pathlib.Path(__file__).with_suffix(".pkl").write_bytes(pickle.dumps(data, 5))
