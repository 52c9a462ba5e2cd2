"""The benchmark's data, and CPython's side of the timing.

    python3 workloads.py write DIR    writes DIR/<name>.pkl for each workload
    python3 workloads.py time FILE    prints loads and dumps times for one file, in ms, as JSON
    python3 workloads.py check FILE   fails unless the .ours file beside it holds the same value
"""
import datetime
import gc
import json
import pickle
import random
import sys
import time
from pathlib import Path


class Node:
    def __init__(self, ident, label, parent):
        self.ident = ident
        self.label = label
        self.parent = parent
        self.children = []

    def __eq__(self, other):
        def parts(node):
            return node.ident, node.label, node.parent and node.parent.ident, node.children

        return parts(self) == parts(other)


def build(seed):
    rng = random.Random(seed)

    def word():
        return "".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=rng.randint(3, 12)))

    def record(i):
        return {
            "id": i,
            "name": f"{word()} {word()}",
            "city": rng.choice(["Oslo", "São Paulo", "東京", "Kraków", "Nairobi"]),
            "score": rng.random() * 100,
            "active": rng.random() < 0.5,
            "manager": None if i % 3 else i // 3,
            "tags": [word() for _ in range(rng.randint(0, 3))],
            "place": {"lat": rng.uniform(-90, 90), "lon": rng.uniform(-180, 180)},
        }

    nodes = [Node(0, "root", None)]
    for i in range(1, 50_000):
        parent = nodes[(i - 1) // 8]
        nodes.append(Node(i, word(), parent))
        parent.children.append(nodes[-1])

    return {
        "session": {
            "user_id": 48213,
            "username": "alice",
            "login_time": "2025-12-16T09:30:00",
            "roles": ["editor", "viewer"],
            "csrf": "%032x" % rng.getrandbits(128),
            "cart": [{"sku": word(), "quantity": 2, "price": 19.99}, {"sku": word(), "quantity": 1, "price": 5.25}],
        },
        "users": {"users": [{"id": i, "name": f"User{i}", "email": f"user{i}@example.com"} for i in range(1000)]},
        "records": [record(i) for i in range(50_000)],
        "floats": [rng.gauss(0, 1) for _ in range(1_000_000)],
        "ints": [rng.randrange(-(2 ** rng.choice([7, 15, 30])), 2 ** 30) for _ in range(1_000_000)],
        "rows": [(i, word(), rng.random()) for i in range(200_000)],
        "vocabulary": {f"{word()}_{i}": i for i in range(100_000)},
        "texts": [" ".join(word() for _ in range(300)) + ("" if i % 4 else " naïve") for i in range(2000)],
        "tree": nodes[0],
    }


def measure(job, seconds=0.3):
    """Milliseconds per call: the median wall time of batches."""
    start = time.perf_counter()
    job()
    batch = max(1, int(0.02 / (time.perf_counter() - start)))
    samples, end = [], time.perf_counter() + seconds
    while len(samples) < 3 or time.perf_counter() < end:
        gc.collect()  # Earlier results with cycles would pile up, and slow each later call.
        start = time.perf_counter()
        for _ in range(batch):
            job()
        samples.append((time.perf_counter() - start) / batch * 1000)
    return sorted(samples)[len(samples) // 2]


def build_extras(seed, records):
    """Other shapes and protocols, so that the speed is general: name -> (value, protocol)."""
    rng = random.Random(seed)
    fields = [f"field_{i}" for i in range(40)]
    start = datetime.datetime(2020, 1, 1)

    def foreign_word():
        return "".join(rng.choices("абвгдежзиклмн日本語文字éøü", k=rng.randint(3, 12)))

    return {
        "protocol-0": (records[:10_000], 0),
        "protocol-2": (records, 2),
        "protocol-3": (records, 3),
        "int-keys": ([{rng.randrange(10**6): rng.random() for _ in range(20)} for _ in range(10_000)], 5),
        "short-lists": ([[rng.randrange(1000) for _ in range(rng.randint(0, 5))] for _ in range(200_000)], 5),
        "shapes": ([{key: rng.randrange(1000) for key in rng.sample(fields, rng.randint(2, 10))} for _ in range(50_000)], 5),
        "wide": ([{key: rng.randrange(1000) for key in fields} for _ in range(10_000)], 5),
        "non-ascii": ([foreign_word() for _ in range(200_000)], 5),
        "datetimes": ([start + datetime.timedelta(seconds=rng.random() * 1e8) for _ in range(100_000)], 5),
        "booleans": ([rng.random() < 0.5 for _ in range(1_000_000)], 5),
        "big-ints": ([rng.getrandbits(64) for _ in range(100_000)], 5),
        "tuple-keys": ({(i, rng.choice(fields)): i for i in range(50_000)}, 5),
    }


def main(verb, path):
    if verb == "write":
        path.mkdir(parents=True, exist_ok=True)
        main_workloads = build(seed=1)
        workloads = {name: (value, 5) for name, value in main_workloads.items()}
        workloads.update(build_extras(2, main_workloads["records"]))
        for name, (value, protocol) in workloads.items():
            (path / f"{name}.pkl").write_bytes(pickle.dumps(value, protocol))
        return
    data = path.read_bytes()
    protocol = data[1] if data[0] == 0x80 else 0
    value = pickle.loads(data)
    if verb == "check":
        assert pickle.loads(path.with_suffix(".ours").read_bytes()) == value, f"{path.stem} came back changed"
        return
    print(json.dumps({"loads": measure(lambda: pickle.loads(data)), "dumps": measure(lambda: pickle.dumps(value, protocol))}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
