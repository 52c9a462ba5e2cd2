/** The releases whose models the scanner knows, oldest first. Each line is an environment of conda-forge's packages. */
export const RELEASES = [
  'python=3.6 scikit-learn=0.20 py-xgboost=0.90 lightgbm=2.2 pandas shapely=1.6',
  'python=3.7 scikit-learn=0.21',
  'python=3.7 scikit-learn=0.22 py-xgboost=1.0 lightgbm=2.3 geopandas=0.7 dill=0.3.1',
  'python=3.7 scikit-learn=0.23',
  'python=3.7 scikit-learn=0.24',
  'python=3.8 scikit-learn=1.0 py-xgboost=1.5=cpu* lightgbm=3.3 pandas shapely=1.8 pyproj dill=0.3.4',
  'python=3.9 scikit-learn=1.1',
  'python=3.11 scikit-learn=1.2',
  'python=3.11 scikit-learn=1.3 py-xgboost-cpu=2.0 lightgbm=4.3 pandas',
  'python=3.11 scikit-learn=1.4',
  'python=3.11 scikit-learn=1.5',
  'python=3.11 scikit-learn=1.6',
  'python=3.11 scikit-learn=1.7',
  'python=3.11 scikit-learn=1.8',
  'scikit-learn=1.9 py-xgboost=3.4=cpu* lightgbm=4.7=cpu* pandas polars pyarrow geopandas-base pyproj dill',
].map((line) => line.split(' '));
