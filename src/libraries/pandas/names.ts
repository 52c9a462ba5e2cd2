// Where pandas has kept its classes. pandas 3 pickles most of them under their public names.

/** Each name in each module. */
function namesIn(modules: string, names: string): string[] {
  return modules.split(' ').flatMap((module) => names.split(/\s+/).map((name) => `${module}.${name}`));
}

/** Each name in a private module, and in its public one. */
function arrayNames(byModule: Readonly<Record<string, string>>): string[] {
  return Object.entries(byModule).flatMap(([module, names]) =>
    namesIn(`pandas.core.arrays.${module} pandas.arrays`, names),
  );
}

const OLD_SCALARS = 'pandas pandas._libs.tslib pandas.tslib';
const OFFSETS = `DateOffset Day Hour Minute Second Milli Micro Nano Week WeekOfMonth LastWeekOfMonth BusinessDay
  BusinessHour CustomBusinessDay CustomBusinessHour MonthBegin MonthEnd SemiMonthBegin SemiMonthEnd BusinessMonthBegin
  BusinessMonthEnd CustomBusinessMonthBegin CustomBusinessMonthEnd QuarterBegin QuarterEnd BQuarterBegin BQuarterEnd
  YearBegin YearEnd BYearBegin BYearEnd HalfYearBegin HalfYearEnd BHalfYearBegin BHalfYearEnd
  FY5253 FY5253Quarter Easter`;

const ARROW_PARTS = `py_buffer field type_for_alias timestamp duration time32 time64 decimal32 decimal64 decimal128
  decimal256 binary uuid json_ list_ large_list struct map_ dictionary`;

export const NAMES = {
  frame: [
    ...namesIn('pandas pandas.core.frame', 'DataFrame'),
    ...namesIn('pandas.core.sparse.frame pandas.sparse.frame', 'SparseDataFrame'),
    'geopandas.geodataframe.GeoDataFrame',
  ],
  series: [
    ...namesIn('pandas pandas.core.series', 'Series'),
    ...namesIn('pandas.core.sparse.series pandas.sparse.series', 'SparseSeries'),
    'geopandas.geoseries.GeoSeries',
  ],
  index: [
    ...namesIn('pandas.core.indexes.base pandas.indexes.base pandas.core.index', '_new_Index'),
    ...namesIn('pandas.core.indexes.datetimes pandas.tseries.index', '_new_DatetimeIndex'),
    'pandas.core.indexes.interval._new_IntervalIndex',
  ],
  array: [
    ...arrayNames({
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
    ...namesIn('pandas pandas.core.arrays.categorical pandas.core.categorical', 'Categorical'),
    'geopandas.array.GeometryArray',
  ],
  cythonArray: [
    'pandas._libs.arrays.__pyx_unpickle_NDArrayBacked',
    'pandas._libs.interval.__pyx_unpickle_IntervalMixin',
  ],
  timestamp: [
    ...namesIn(OLD_SCALARS, 'Timestamp'),
    ...namesIn('pandas._libs.tslibs.timestamps', 'Timestamp _unpickle_timestamp'),
  ],
  timedelta: [
    ...namesIn(OLD_SCALARS, 'Timedelta'),
    ...namesIn('pandas._libs.tslibs.timedeltas', 'Timedelta _timedelta_unpickle'),
  ],
  period: namesIn('pandas pandas._libs.tslibs.period pandas._libs.period pandas._period', 'Period'),
  interval: namesIn('pandas pandas._libs.interval', 'Interval'),
  na: namesIn('pandas pandas._libs.missing pandas.api.typing', 'NA'),
  natMaker: namesIn('pandas._libs.tslibs.nattype pandas._libs.tslib pandas.tslib', '__nat_unpickle _nat_unpickle'),
  /** These stay inert until what holds them is read. They are registered so that `unknown: 'error'` lets them pass. */
  parts: [
    ...namesIn('pandas.core.internals.managers pandas.core.internals', 'BlockManager SingleBlockManager'),
    ...namesIn('pandas._libs.internals', '_unpickle_block BlockPlacement'),
    'pandas.core.internals.blocks.new_block',
    ...namesIn('pandas pandas.core.indexes.base pandas.indexes.base', 'Index'),
    ...namesIn('pandas.core.indexes.numeric pandas.indexes.numeric', 'Int64Index UInt64Index Float64Index'),
    ...namesIn('pandas.core.indexes.range pandas.indexes.range', 'RangeIndex'),
    ...namesIn('pandas.core.indexes.multi pandas.indexes.multi', 'MultiIndex'),
    ...namesIn('pandas pandas.core.indexes.category', 'CategoricalIndex'),
    ...namesIn('pandas pandas.core.indexes.interval', 'IntervalIndex'),
    ...namesIn('pandas pandas.core.indexes.period', 'PeriodIndex'),
    'pandas.core.indexes.datetimes.DatetimeIndex',
    ...namesIn('pandas pandas.core.indexes.timedeltas', 'TimedeltaIndex'),
    'pandas.core.indexes.frozen.FrozenNDArray',
    ...namesIn(
      'pandas pandas.core.dtypes.dtypes',
      'CategoricalDtype DatetimeTZDtype PeriodDtype IntervalDtype SparseDtype ArrowDtype PandasDtype NumpyEADtype',
    ),
    ...namesIn('pandas pandas.core.arrays.string_', 'StringDtype'),
    ...namesIn('pandas pandas.core.arrays.boolean', 'BooleanDtype'),
    ...namesIn('pandas pandas.core.arrays.floating', 'Float32Dtype Float64Dtype'),
    ...[8, 16, 32, 64].flatMap((bits) =>
      namesIn('pandas pandas.core.arrays.integer', `Int${bits}Dtype UInt${bits}Dtype`),
    ),
    ...namesIn('pandas.core.arrays.sparse pandas.core.arrays.sparse.dtype', 'SparseDtype'),
    'pandas.core.arrays.arrow.dtype.ArrowDtype',
    ...namesIn('pandas._libs.sparse', 'IntIndex BlockIndex'),
    ...namesIn('pandas._libs.tslibs.offsets pandas.tseries.offsets', OFFSETS),
    'pyproj.crs.crs.CRS',
    'dateutil.relativedelta.relativedelta',
    ...namesIn('numpy', 'datetime64 timedelta64'),
    'operator.methodcaller',
  ],
  pyarrowArray: namesIn('pyarrow.lib', '_restore_array chunked_array'),
  /** The buffers and types of pyarrow's arrays, which stay inert in the same way. */
  pyarrowParts: namesIn('pyarrow.lib', ARROW_PARTS),
};
