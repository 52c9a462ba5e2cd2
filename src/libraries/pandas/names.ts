// Where pandas has kept its classes. pandas 3 pickles most of them under their public names.

/** Each name in each module. */
function within(modules: string, names: string): string[] {
  return modules.split(' ').flatMap((module) => names.split(' ').map((name) => `${module}.${name}`));
}

/** Each name in a private module, and in its public one. */
function arrays(byModule: Readonly<Record<string, string>>): string[] {
  return Object.entries(byModule).flatMap(([module, names]) =>
    within(`pandas.core.arrays.${module} pandas.arrays`, names),
  );
}

const OLD_SCALARS = 'pandas pandas._libs.tslib pandas.tslib';
const OFFSETS = `DateOffset Day Hour Minute Second Milli Micro Nano Week WeekOfMonth LastWeekOfMonth BusinessDay
  BusinessHour CustomBusinessDay CustomBusinessHour MonthBegin MonthEnd SemiMonthBegin SemiMonthEnd BusinessMonthBegin
  BusinessMonthEnd CustomBusinessMonthBegin CustomBusinessMonthEnd QuarterBegin QuarterEnd BQuarterBegin BQuarterEnd
  YearBegin YearEnd BYearBegin BYearEnd HalfYearBegin HalfYearEnd BHalfYearBegin BHalfYearEnd
  FY5253 FY5253Quarter Easter`.replace(/\s+/g, ' ');

export const NAMES = {
  frame: [
    ...within('pandas pandas.core.frame', 'DataFrame'),
    ...within('pandas.core.sparse.frame pandas.sparse.frame', 'SparseDataFrame'),
    'geopandas.geodataframe.GeoDataFrame',
  ],
  series: [
    ...within('pandas pandas.core.series', 'Series'),
    ...within('pandas.core.sparse.series pandas.sparse.series', 'SparseSeries'),
    'geopandas.geoseries.GeoSeries',
  ],
  index: [
    ...within('pandas.core.indexes.base pandas.indexes.base pandas.core.index', '_new_Index'),
    ...within('pandas.core.indexes.datetimes pandas.tseries.index', '_new_DatetimeIndex'),
    'pandas.core.indexes.interval._new_IntervalIndex',
  ],
  array: [
    ...arrays({
      boolean: 'BooleanArray',
      datetimes: 'DatetimeArray',
      floating: 'FloatingArray',
      integer: 'IntegerArray',
      interval: 'IntervalArray',
      numpy_: 'PandasArray NumpyExtensionArray',
      period: 'PeriodArray',
      sparse: 'SparseArray',
      'sparse.array': 'SparseArray',
      string_: 'StringArray StringArrayNumpySemantics',
      string_arrow: 'ArrowStringArray ArrowStringArrayNumpySemantics',
      'arrow.array': 'ArrowExtensionArray',
      timedeltas: 'TimedeltaArray',
    }),
    ...within('pandas pandas.core.arrays.categorical pandas.core.categorical', 'Categorical'),
    'geopandas.array.GeometryArray',
  ],
  cythonArray: [
    'pandas._libs.arrays.__pyx_unpickle_NDArrayBacked',
    'pandas._libs.interval.__pyx_unpickle_IntervalMixin',
  ],
  timestamp: [
    ...within(OLD_SCALARS, 'Timestamp'),
    ...within('pandas._libs.tslibs.timestamps', 'Timestamp _unpickle_timestamp'),
  ],
  timedelta: [
    ...within(OLD_SCALARS, 'Timedelta'),
    ...within('pandas._libs.tslibs.timedeltas', 'Timedelta _timedelta_unpickle'),
  ],
  period: within('pandas pandas._libs.tslibs.period pandas._libs.period pandas._period', 'Period'),
  interval: within('pandas pandas._libs.interval', 'Interval'),
  na: within('pandas pandas._libs.missing pandas.api.typing', 'NA'),
  natMaker: within('pandas._libs.tslibs.nattype pandas._libs.tslib pandas.tslib', '__nat_unpickle _nat_unpickle'),
  /** These stay inert until what holds them is read. They are registered so that `unknown: 'error'` lets them pass. */
  parts: [
    ...within('pandas.core.internals.managers pandas.core.internals', 'BlockManager SingleBlockManager'),
    ...within('pandas._libs.internals', '_unpickle_block BlockPlacement'),
    'pandas.core.internals.blocks.new_block',
    ...within('pandas pandas.core.indexes.base pandas.indexes.base', 'Index'),
    ...within('pandas.core.indexes.numeric pandas.indexes.numeric', 'Int64Index UInt64Index Float64Index'),
    ...within('pandas.core.indexes.range pandas.indexes.range', 'RangeIndex'),
    ...within('pandas.core.indexes.multi pandas.indexes.multi', 'MultiIndex'),
    ...within('pandas pandas.core.indexes.category', 'CategoricalIndex'),
    ...within('pandas pandas.core.indexes.interval', 'IntervalIndex'),
    ...within('pandas pandas.core.indexes.period', 'PeriodIndex'),
    'pandas.core.indexes.datetimes.DatetimeIndex',
    ...within('pandas pandas.core.indexes.timedeltas', 'TimedeltaIndex'),
    'pandas.core.indexes.frozen.FrozenNDArray',
    ...within(
      'pandas pandas.core.dtypes.dtypes',
      'CategoricalDtype DatetimeTZDtype PeriodDtype IntervalDtype SparseDtype ArrowDtype PandasDtype NumpyEADtype',
    ),
    ...within('pandas pandas.core.arrays.string_', 'StringDtype'),
    ...within('pandas pandas.core.arrays.boolean', 'BooleanDtype'),
    ...within('pandas pandas.core.arrays.floating', 'Float32Dtype Float64Dtype'),
    ...[8, 16, 32, 64].flatMap((bits) =>
      within('pandas pandas.core.arrays.integer', `Int${bits}Dtype UInt${bits}Dtype`),
    ),
    ...within('pandas.core.arrays.sparse pandas.core.arrays.sparse.dtype', 'SparseDtype'),
    'pandas.core.arrays.arrow.dtype.ArrowDtype',
    ...within('pandas._libs.sparse', 'IntIndex BlockIndex'),
    ...within('pandas._libs.tslibs.offsets pandas.tseries.offsets', OFFSETS),
    ...within('pyarrow.lib', '_restore_array chunked_array py_buffer type_for_alias timestamp duration time32 time64'),
    ...within(
      'pyarrow.lib',
      'decimal32 decimal64 decimal128 decimal256 binary list_ large_list struct dictionary field',
    ),
    'pyproj.crs.crs.CRS',
    ...within('numpy', 'datetime64 timedelta64'),
    'operator.methodcaller',
  ],
};
