"""Saves tensors and arrays, has picklekit export them, and reads the files back with safetensors, numpy and PyTorch."""
import pickle
import sys
import traceback
import zipfile
from pathlib import Path

import numpy as np
import safetensors.numpy
import safetensors.torch
import torch

torch.manual_seed(1)
BASE = torch.randn(6, 10)
LARGE = torch.randn(2300, 2000)
DTYPES = """bool uint8 int8 int16 int32 int64 uint16 uint32 uint64 float16 bfloat16 float32 float64 complex64
float8_e4m3fn float8_e5m2 float8_e4m3fnuz float8_e5m2fnuz""".split()
MODEL = torch.nn.Sequential(torch.nn.Linear(2, 3, bias=False), torch.nn.BatchNorm1d(3))
MODEL[0].register_buffer("cache", torch.ones(2), persistent=False)
QUANTIZED = torch.quantize_per_tensor(BASE, 0.1, 3, torch.qint8)
VIEWS = {
    "tied": BASE, "also tied": BASE, "transposed": BASE.T, "part": BASE[2:5, 1::3], "row": BASE[3], "scalar": BASE[1, 2],
    "expanded": BASE[0].expand(3, 10), "empty": BASE[:0], "permuted": BASE.bfloat16().view(2, 3, 10).permute(2, 0, 1),
    "conjugate": torch.complex(BASE, BASE).conj(), "complex.T": torch.complex(BASE, -BASE).T, "bytes.T": (BASE > 0).T,
}
ARRAYS = {
    "fortran": np.asfortranarray(BASE.numpy()), "big-endian": np.arange(6, dtype=">i4").reshape(2, 3).T,
    "half": BASE.numpy().astype("f2"), "scalar": np.array(1.5), "é/__proto__": np.array([True]),
}

# Each value, and the tensors that it has to give.
CASES = {
    "dtypes": ({name: (BASE[:3, :3].abs() * 9).to(getattr(torch, name)) for name in DTYPES},) * 2,
    "views": (VIEWS, VIEWS),
    "legacy": (VIEWS, VIEWS),
    "large": ({"whole": LARGE, "transposed": LARGE.T, "column": LARGE[:, 7]},) * 2,
    "nested": (
        {"epoch": 3, "model": MODEL.state_dict(), "state": {0: [BASE]}},
        {**{f"model.{name}": tensor for name, tensor in MODEL.state_dict().items()}, "state.0.0": BASE},
    ),
    "module": (MODEL, MODEL.state_dict()),
    "quantized": ({"q": QUANTIZED}, {"q": QUANTIZED.dequantize()}),
    "arrays": (ARRAYS, {name: torch.tensor(array.astype(array.dtype.newbyteorder("="))) for name, array in ARRAYS.items()}),
}


def bits(tensor):
    dense = tensor.resolve_conj().clone(memory_format=torch.contiguous_format)
    return tensor.dtype, tensor.shape, dense.reshape(-1).view(torch.uint8).numpy().tobytes()


def check_safetensors(path, expected):
    found = safetensors.torch.load_file(path)
    assert found.keys() == expected.keys(), found.keys()
    for name, tensor in expected.items():
        assert bits(found[name]) == bits(tensor), name


def check_npz(path, expected):
    assert zipfile.ZipFile(path).testzip() is None
    found = np.load(path)
    assert list(found) == list(expected), list(found)
    for name, tensor in expected.items():
        is_widened = tensor.dtype == torch.bfloat16 or "float8" in str(tensor.dtype)
        array = found[name].astype(found[name].dtype.newbyteorder("="))
        assert bits(torch.tensor(array)) == bits(tensor.float() if is_widened else tensor), name


def main(step, folder):
    for name, (value, expected) in CASES.items():
        path = Path(folder, f"{name}.pkl")
        if step == "check":
            for ending, check in [(".safetensors", check_safetensors), (".npz", check_npz)]:
                try:
                    check(path.with_suffix(ending), expected)
                except Exception:
                    print(name, ending, traceback.format_exc(0))
        elif name == "arrays":
            path.write_bytes(pickle.dumps(value))
        else:
            torch.save(value, path, _use_new_zipfile_serialization=name != "legacy")
    print(len(CASES), "cases")


main(*sys.argv[1:])
