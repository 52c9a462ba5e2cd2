"""Whole jobs, as people run them: picklekit's command beside the Python script that does the same.

    python3 bench/jobs.py FOLDER SCALE [JOB...]

Makes the inputs in FOLDER unless they are there, and prints a line of JSON for each job. It needs numpy, pandas,
pyarrow, scikit-learn and joblib. Each side is a whole process, the two take turns, and the best run of each counts.
"""
import bz2
import dataclasses
import datetime
import gzip
import json
import lzma
import os
import pickle
import random
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 3


@dataclasses.dataclass
class Order:
    number: int
    customer: str
    total: float
    placed: datetime.datetime
    tags: list


def words(count, seed=1):
    rng = random.Random(seed)
    return ["".join(rng.choices("abcdefghijklmnopqrstuvwxyzé", k=rng.randint(3, 14))) for _ in range(count)]


def frame(scale):
    import numpy as np, pandas as pd
    rng, rows = np.random.default_rng(1), int(500_000 * scale)
    names = np.array(words(20_000), dtype=object)
    return pd.DataFrame({
        "id": np.arange(rows), "price": rng.random(rows).round(4) * 100, "score": rng.standard_normal(rows),
        "count": rng.integers(0, 500, rows).astype("int32"), "ok": rng.random(rows) < 0.5,
        "name": names[rng.integers(0, len(names), rows)], "kind": pd.Categorical(rng.choice(list("ABCDE"), rows)),
        "at": pd.date_range("2020-01-01", periods=rows, freq="17s"),
    })


def zoned(scale):
    import numpy as np, pandas as pd
    rows = int(300_000 * scale)
    index = pd.date_range("2015-01-01", periods=rows, freq="15min", tz="Europe/Oslo")
    return pd.DataFrame({"load": np.random.default_rng(2).random(rows)}, index=index)


def records(scale):
    rng, names = random.Random(3), words(20_000)
    return [{"id": i, "name": rng.choice(names), "score": rng.random(), "tags": rng.sample(names, 3), "active": i % 3 == 0}
            for i in range(int(400_000 * scale))]


def objects(scale):
    rng, names, start = random.Random(4), words(20_000), datetime.datetime(2024, 1, 1)
    return [Order(i, rng.choice(names), rng.random(), start + datetime.timedelta(seconds=i), rng.sample(names, 2))
            for i in range(int(200_000 * scale))]


def embeddings(scale):
    import numpy as np
    rng = np.random.default_rng(5)
    return {f"{word}{i}": rng.random(16, dtype="float32") for i, word in enumerate(words(int(200_000 * scale)))}


def scalars(scale):
    import numpy as np
    return list(np.random.default_rng(6).random(int(1_000_000 * scale)))


def images(scale):
    import numpy as np
    steps = np.random.default_rng(7).integers(-2, 3, (int(10_000 * scale), 3072))
    return {"data": steps.cumsum(axis=1).astype("uint8"), "labels": list(range(len(steps)))}


def save(make, opener=open):
    def write(path, scale):
        with opener(path, "wb") as file:
            pickle.dump(make(scale), file, 5)
    return write


def forest(path, scale):
    import joblib, numpy as np
    from sklearn.ensemble import ExtraTreesClassifier
    rng = np.random.default_rng(8)
    model = ExtraTreesClassifier(int(200 * scale), random_state=0).fit(rng.random((2000, 10)), rng.integers(0, 3, 2000))
    joblib.dump(model, path, compress=3)


INPUTS = {
    "frame.pkl": save(frame), "zoned.pkl": save(zoned), "records.pkl": save(records), "objects.pkl": save(objects),
    "embeddings.pkl": save(embeddings), "scalars.pkl": save(scalars), "forest.joblib": forest,
    "images.pkl.gz": save(images, lambda path, mode: gzip.open(path, mode, 3)),
    "images.pkl.bz2": save(images, bz2.open), "images.pkl.xz": save(images, lambda path, mode: lzma.open(path, mode, preset=1)),
}
PANDAS = "import pandas as pd; f = pd.read_pickle(IN); "
LOAD = "import pickle, json; v = pickle.load(open(IN, 'rb')); "
ORDER = "Order = type('Order', (), {})\n"
# Name: the input, picklekit's words, the output's ending, and Python's script.
JOBS = {
    "frame-csv": ("frame.pkl", "convert", ".csv", PANDAS + "f.to_csv(OUT, index=False)"),
    "frame-jsonl": ("frame.pkl", "convert", ".jsonl", PANDAS + "f.to_json(OUT, orient='records', lines=True, date_format='iso', double_precision=15)"),
    "frame-parquet": ("frame.pkl", "convert", ".parquet", PANDAS + "f.to_parquet(OUT)"),
    "frame-show": ("frame.pkl", "show", "", PANDAS + "print(f)"),
    "zoned-csv": ("zoned.pkl", "convert", ".csv", PANDAS + "f.to_csv(OUT)"),
    "records-json": ("records.pkl", "convert --indent 0", ".json", LOAD + "open(OUT, 'w').write(json.dumps(v))"),
    "records-csv": ("records.pkl", "convert", ".csv", LOAD + "import csv; w = csv.DictWriter(open(OUT, 'w'), v[0]); w.writeheader(); w.writerows(v)"),
    "records-show": ("records.pkl", "show", "", LOAD + "print(v[:10])"),
    "records-scan": ("records.pkl", "scan", "", "import pickletools; sum(1 for _ in pickletools.genops(open(IN, 'rb')))"),
    "objects-json": ("objects.pkl", "convert --indent 0", ".json", ORDER + LOAD + "open(OUT, 'w').write(json.dumps([vars(o) for o in v], default=str))"),
    "embeddings-show": ("embeddings.pkl", "show", "", LOAD + "print(len(v))"),
    "embeddings-json": ("embeddings.pkl", "convert --indent 0", ".json", LOAD + "open(OUT, 'w').write(json.dumps({k: a.tolist() for k, a in v.items()}))"),
    "scalars-show": ("scalars.pkl", "show", "", LOAD + "print(v[:10])"),
    "forest-show": ("forest.joblib", "show", "", "import joblib; print(joblib.load(IN))"),
    "gzip-show": ("images.pkl.gz", "show", "", "import gzip, pickle; print(pickle.load(gzip.open(IN))['data'])"),
    "bz2-show": ("images.pkl.bz2", "show", "", "import bz2, pickle; print(pickle.load(bz2.open(IN))['data'])"),
    "xz-show": ("images.pkl.xz", "show", "", "import lzma, pickle; print(pickle.load(lzma.open(IN))['data'])"),
}


def run(command):
    """Gives the seconds and the peak megabytes."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"this failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def measure(name, folder, scale):
    source, verb, ending, script = JOBS[name]
    path, out = Path(folder, source), Path(folder, "out" + ending)
    if not path.exists():  # In a process of its own, since a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, __file__, folder, scale, "--make", source], check=True)
    commands = {
        "picklekit": ["node", "dist/cli.js", *verb.split(), path, *([out] if ending else [])],
        "Python": [sys.executable, "-c", f"IN, OUT = {str(path)!r}, {str(out)!r}\n{script}"],
    }
    rounds = [{side: run(command) for side, command in commands.items()} for _ in range(ROUNDS)]
    out.unlink(missing_ok=True)
    best = {side: {"seconds": min(r[side][0] for r in rounds), "megabytes": min(r[side][1] for r in rounds)} for side in commands}
    return {"name": name, "size": path.stat().st_size, **best}


def main(folder, scale, *names):
    if names[:1] == ("--make",):
        return INPUTS[names[1]](Path(folder, names[1]), float(scale))
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name in names or JOBS:
        print(json.dumps(measure(name, folder, scale)), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
