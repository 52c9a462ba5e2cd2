// The releases of the scientific libraries that the tests run against. Each is installed when it is first asked for.
import { pythonWith } from '../support/pip.js';
import { SCIENTIFIC_PYTHON } from '../support/python.js';

const PYTHONS = {
  debian: () => SCIENTIFIC_PYTHON,
  pandas2: () => pythonWith(['pandas==2.3.*', 'pyarrow']),
  pandas3: () => pythonWith(['pandas==3.0.*']),
  newest: () =>
    pythonWith(['pandas==3.0.*', 'pyarrow', 'geopandas', 'scikit-learn==1.9.*', 'joblib==1.6.*', 'lz4', 'zstandard']),
  torch2: () => pythonWith(['torch==2.13.*', 'numpy', 'safetensors', 'dill']),
  everyday: () =>
    pythonWith(
      'pandas==3.0.* pyarrow polars scikit-learn==1.9.* lightgbm pydantic attrs Django dill cloudpickle'.split(' '),
    ),
};

export const pythonOf = (release) => PYTHONS[release]();
