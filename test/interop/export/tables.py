"""Pickles tables, has picklekit export them, and reads the files back with pandas, pyarrow and polars."""
import collections
import dataclasses
import datetime as dt
import enum
import pickle
import sys
import traceback
import uuid
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet

OSLO = ZoneInfo("Europe/Oslo")
TIMES = pd.to_datetime(["1960-01-01 00:00:00.123456789", None, "2024-07-01 12:00:00.000000001"])
Point = collections.namedtuple("Point", "x y")
Status = enum.Enum("Status", {"new": "new", "paid": "paid"})


@dataclasses.dataclass
class Order:
    status: Status
    placed: dt.datetime
    at: Point


def column(values, dtype=None):
    return pd.DataFrame({"a": pd.Series(values, dtype=dtype)})


def indexed(index):
    return pd.DataFrame({"a": range(len(index))}, index=index)


def long_frame():
    rng, rows = np.random.default_rng(1), 140_000
    return pd.DataFrame({
        "gaps": np.where(rng.random(rows) < 0.1, np.nan, rng.random(rows)),
        "ascending": rng.integers(0, 2**45, rows).cumsum(),
        "flags": pd.array(rng.choice([True, False, None], rows), "boolean"),
        "few": rng.integers(0, 9, rows),
        "kind": pd.Categorical.from_codes(rng.integers(-1, 300, rows), [f"k{300 - i}" for i in range(300)], ordered=True),
        "text": rng.integers(0, 5000, rows).astype(str),
    })


# Frames that pandas has to get back as they were.
FRAMES = {
    **{dtype: column([np.iinfo(dtype).min, 1, np.iinfo(dtype).max], dtype)
       for dtype in "int8 int16 int32 int64 uint8 uint16 uint32 uint64".split()},
    **{dtype: column([1.0, None, -0.1, np.inf], dtype) for dtype in ["float16", "float32", "float64"]},
    **{f"masked {dtype}": column([1, None, 0], dtype) for dtype in ["Int8", "UInt32", "Int64", "Float32", "boolean"]},
    **{dtype: column([1, None, 0], dtype) for dtype in ["int32[pyarrow]", "float[pyarrow]"]},
    **{dtype: column(["é🥒", None, ""], dtype) for dtype in ["str", "string"]},
    **{f"datetime {unit}": column(TIMES.as_unit(unit)) for unit in ["ms", "us", "ns"]},
    **{f"timedelta {unit}": column(pd.to_timedelta(["-1h", None, "1s"]).as_unit(unit)) for unit in ["s", "us", "ns"]},
    **{f"zone {i}": column(TIMES.tz_localize("UTC").tz_convert(zone)) for i, zone in enumerate(["UTC", OSLO, "+05:30"])},
    "ascending": column([0, None, 1, 2**63 - 1], "Int64"),
    "all gaps": column([None, None], "Float64"),
    "bool": column([True, False] * 20),
    "bytes": column([b"\0\xff", None, b""]),
    "dates": column([dt.date(1, 1, 1), None, dt.date(2024, 2, 29)]),
    "times": column([dt.time(23, 59, 59, 999999), None]),
    "decimals": column([Decimal("-1.50"), None, Decimal("12345678901234567890.25")]),
    "nothing": column([None, None], object),
    "periods": column(pd.PeriodIndex(["2024-01", None], freq="M")),
    "intervals": column(pd.IntervalIndex.from_breaks([0.0, 1.0, 2.0], closed="left")),
    "categories": column(pd.Categorical(["low", None, "high"], ["high", "unused", "low"], ordered=True)),
    "one category": column(pd.Categorical(["a", "a"])),
    "no rows": pd.DataFrame({"n": pd.Series([], dtype="int32"), "s": pd.Series([], dtype="str")}),
    "no columns": pd.DataFrame(index=pd.Index([5, 7], name="id"), columns=pd.Index([], dtype="str")),
    "text index": indexed(pd.Index(["x", "y"])),
    "range index": indexed(pd.RangeIndex(10, 0, -5, name="n")),
    "time index": indexed(TIMES.tz_localize(OSLO).rename("when")),
    "category index": indexed(pd.CategoricalIndex(["b", "a"], ["b", "a"], name="c")),
    "index named as a column": indexed(pd.Index([3, 1], name="a")),
    "levels": indexed(pd.MultiIndex.from_arrays([["x", "x", "y"], [1, 2, 1], TIMES], names=["k", None, "t"])),
    "numbered columns": pd.DataFrame(np.eye(2)),
    "repeated columns": pd.DataFrame([[1, 2]], columns=["a", "a"]),
    "odd names": pd.DataFrame([[1, 2, 3, 4]], columns=["", "a.b", "__proto__", "é\n"]),
    "pivot": pd.DataFrame({"k": ["x", "y"], "year": [2023, 2024], "it's": [1.0, 2.0]}).pivot(index="k", columns="year"),
    "strided": pd.DataFrame(np.arange(12.0).reshape(4, 3), columns=list("abc")),
    "long": long_frame(),
}

# What only Arrow keeps, and what Parquet has in its place.
SECONDS = column(TIMES.as_unit("s"))
NUMBERED = column(pd.Categorical([3, 1, 3], [3, 2, 1]))
IN_PARQUET = {
    "seconds": (SECONDS, SECONDS.astype("datetime64[ms]")),
    "categories of numbers": (NUMBERED, NUMBERED.astype("int64")),
}

NOON = dt.datetime(2024, 7, 1, 12, 0, 0, 1)
BINS = pd.cut([0.5, 1.5], [0.0, 1.0, 2.0, np.inf])
RECORDS = [
    {"n": 1, "x": 1.0, "tags": ["a", None], "in": {"at": NOON, "deep": [[1], [], None]}, "by id": {1: "a"}, "none": []},
    {"n": None, "x": 2, "tags": [], "in": {"constructor": True}, "by id": {}, "span": dt.timedelta(-1, 0, 1), "none": []},
    {"n": 2**62, "zoned": NOON.replace(tzinfo=OSLO), "in": None},
]

# Other values, and the table that pyarrow has to read.
VALUES = {
    "records": (RECORDS, pa.table({
        "n": [1, None, 2**62],
        "x": [1.0, 2.0, None],
        "tags": [["a", None], [], None],
        "in": [row["in"] for row in RECORDS],
        "by id": pa.array([{1: "a"}, {}, None], pa.map_(pa.int64(), pa.string())),
        "none": [[], [], None],
        "span": [None, dt.timedelta(-1, 0, 1), None],
        "zoned": [None, None, NOON.replace(tzinfo=OSLO)],
    })),
    "objects": (
        [Order(Status.paid, NOON, Point(1, 2))],
        pa.table({"status": ["paid"], "placed": [NOON], "at": [[1, 2]]}),
    ),
    "arrays": (
        {"f": np.float32([0.1, 2]), "t": TIMES.values[1:], "d": np.array(["2024-01-02", "NaT"], "M8[D]"), "s": np.array(["a", "b"])},
        pa.table({"f": np.float32([0.1, 2]), "t": TIMES.values[1:], "d": [dt.date(2024, 1, 2), None], "s": ["a", "b"]}),
    ),
    "matrix": (np.int16([[1, 2], [3, 4]]).T, pa.table({"0": np.int16([1, 2]), "1": np.int16([3, 4])})),
    "structured": (np.array([(1, 0.5)], "i1, f4"), pa.table({"f0": np.int8([1]), "f1": np.float32([0.5])})),
    "times beside objects": (
        np.array([(3, -3, 1, 2, "a"), ("NaT", "NaT", "NaT", "NaT", "b")], "M8[ms], m8[ms], m8[us], m8[W], O"),
        pa.table({
            "f0": np.array([3, "NaT"], "M8[ms]"),
            "f1": np.array([-3, "NaT"], "m8[ms]"),
            "f2": np.array([1, "NaT"], "m8[us]"),
            "f3": np.array([14 * 86400, "NaT"], "m8[s]"),
            "f4": ["a", "b"],
        }),
    ),
    "embeddings": (column([np.float32([1, 0.1]), None]), pa.table({"a": pa.array([[1, 0.1], None], pa.list_(pa.float32()))})),
    "large integers": (
        {"u": [2**64 - 1], "d": [-(10**30)], "wide": [10**40]},
        pa.table({"u": np.uint64([2**64 - 1]), "d": [Decimal(-(10**30))], "wide": [Decimal(10**40)]}),
    ),
    "NaN among text": ({"s": ["a", float("nan")]}, pa.table({"s": ["a", None]})),
    "bins": (column(BINS), pa.table({"a": BINS.rename_categories(BINS.categories.map(str).astype(object))})),
    "uuid": ({"id": [uuid.UUID(int=1)]}, pa.table({"id": [str(uuid.UUID(int=1))]})),
    "series": (pd.Series([1, 2], name="n", dtype="int8"), pa.table({"n": np.int8([1, 2])})),
    "pyarrow": (pa.table({"a": np.int8([1]), "t": pa.array([1], pa.timestamp("ns", "Europe/Oslo"))}),) * 2,
    "nested types": (pa.table({
        "list": pa.array([[[1.0]]], pa.list_(pa.list_(pa.float32()))),
        "struct": pa.array([{"a, b": 1, "c": Decimal(1)}], pa.struct({"a, b": pa.int64(), "c": pa.decimal128(9, 2)})),
    }),) * 2,
    "maps": (pa.table({
        "text": pa.array([[("a", 1), ("b", None)], None, []], pa.map_(pa.string(), pa.int8())),
        "inner": pa.array([[[(1, [0.5])]], [], None], pa.list_(pa.map_(pa.int32(), pa.list_(pa.float32())))),
        "empty": pa.array([[], [], None], pa.map_(pa.string(), pa.bool_())),
    }),) * 2,
    "times in nanoseconds": (pa.table({"t": pa.array([10, 1000, None, 86_399_999_999_999], pa.time64("ns"))}),) * 2,
    "types with no values": (pa.table({
        "tags": pa.array([[], None], pa.list_(pa.string())),
        "part": pa.array([{"a": 1}, None], pa.struct({"a": pa.int8(), "b": pa.bool_(), "c": pa.date32()})),
        "struct": pa.nulls(2, pa.struct({"a": pa.int8(), "b": pa.list_(pa.binary())})),
        "list": pa.nulls(2, pa.list_(pa.float32())),
        "time": pa.nulls(2, pa.time64("us")),
    }),) * 2,
    "numpy's units": (
        {"m": np.array(["1960-01-01T10:30"], "M8[m]"), "D": np.array([-2], "m8[D]"), "cells": [TIMES.values], "one": [np.timedelta64(1, "ns")]},
        pa.table({
            "m": np.array(["1960-01-01T10:30"], "M8[ms]"),
            "D": np.array([-2 * 86400], "m8[s]"),
            "cells": [TIMES.values],
            "one": [np.timedelta64(1, "ns")],
        }),
    ),
    "polars": (pl.DataFrame({"a": np.float32([1])}), pa.table({"a": np.float32([1])})),
    "frames": ([column([1], "int8"), column([2], "int8")], pa.table({"a": np.int8([1, 2])})),
}

CASES = {**{name: (frame, frame) for name, frame in FRAMES.items()}, **IN_PARQUET, **VALUES}


def check_ranges(path):
    """A query skips a row group by its statistics, so they have to be true."""
    file = pa.parquet.ParquetFile(path)
    for group in range(file.num_row_groups):
        table = file.read_row_group(group)
        for chunk in file.metadata.row_group(group).to_dict()["columns"]:
            statistics, name = chunk["statistics"], chunk["path_in_schema"]
            if statistics and statistics["has_min_max"] and name in table.column_names and isinstance(statistics["min"], (int, float)):
                values = table[name].drop_null().to_pylist()
                if isinstance(values[0], (int, float)):
                    assert (statistics["min"], statistics["max"]) == (min(values), max(values)), statistics


def check(path, value, expected):
    is_parquet = path.suffix == ".parquet"
    table = (pa.parquet if is_parquet else pa.feather).read_table(path)
    table.validate(full=True)
    if is_parquet:
        check_ranges(path)
    if isinstance(expected, pa.Table):
        if path.name == "numpy's units.arrow":
            expected = expected.set_column(0, "m", expected["m"].cast(pa.timestamp("s")))
        assert table.schema.types == expected.schema.types, table.schema
        assert table.to_pydict() == expected.to_pydict(), table.to_pydict()
    else:
        frame = (pd.read_parquet if is_parquet else pd.read_feather)(path)
        pd.testing.assert_frame_equal(frame, expected if is_parquet else value, check_exact=True)
    if any(pa.types.is_decimal256(type) for type in table.schema.types) or path.stem == "zone 2":
        return  # polars has no type for these.
    found = (pl.read_parquet if is_parquet else pl.read_ipc)(path.read_bytes())
    assert found.columns == table.column_names
    assert all(ours.equals(pl.from_arrow(theirs)) for ours, theirs in zip(found, table.columns)), found


def main(step, folder):
    for name, (value, expected) in CASES.items():
        if step == "write":
            Path(folder, f"{name}.pkl").write_bytes(pickle.dumps(value))
            continue
        for ending in ["parquet", "arrow"]:
            try:
                check(Path(folder, f"{name}.{ending}"), value, expected)
            except Exception:
                print(name, ending, traceback.format_exc(0))
    print(len(CASES), "cases")


main(*sys.argv[1:])
