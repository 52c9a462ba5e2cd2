// pandas from 0.10 to 3 and GeoPandas, under each of the modules that its classes have lived in.
import { anything, INSTANCE, makerOf, PURE, PURE_WITH_STATE, type Rule, type RuleTable, VALUE } from '../rule.js';
import { CallResult, tupleOf, type Value } from '../symbols.js';
import { buildArray } from './numpy.js';

const isIndex = (value: Value): boolean => value instanceof CallResult && value.rule?.family === 'index';

/** pandas' own pickles give a class its state, and picklekit's call its constructor. */
const CLASS: Rule = { ...INSTANCE, call: anything };

/** Until 0.15 an index or a series was an ndarray, whose state is the array's and its own. */
const ARRAY_OR_INSTANCE: Rule = {
  ...CLASS,
  family: 'array',
  build(state, use) {
    const parts = tupleOf(state);
    if (parts) buildArray(parts.length === 2 ? parts[0] : state, use);
  },
};

/** Old versions give the axes in a frame's tuple to `numpy.load`, unless they are indexes. */
const FRAME: Rule = {
  ...CLASS,
  build(state, { refuse }) {
    const parts = tupleOf(state);
    if (parts && !(parts.length === 5 && isIndex(parts[1]) && isIndex(parts[2]))) {
      refuse('is given a state from which old versions would load another pickle');
    }
  },
};

/** picklekit labels awkward columns with `DataFrame.pipe(frame, methodcaller('set_axis', labels, axis=1))`. */
const SET_AXIS: Rule = {
  family: 'set_axis',
  takesKeywords: true,
  create([method], { literals, refuse }) {
    if (literals.text(method) !== 'set_axis') refuse('can call any method');
  },
};

const PIPE: Rule = {
  call([, step, ...rest], { refuse }) {
    if (!(step instanceof CallResult && step.rule?.family === 'set_axis') || rest.length > 0)
      refuse('can call whatever it is given');
  },
};

export const PANDAS: RuleTable = [
  ['operator:methodcaller', SET_AXIS],
  ['pandas:DataFrame.pipe', PIPE],
  [
    `pandas:array|Categorical.from_codes pandas.arrays:IntervalArray.from_arrays
     pandas.Timestamp|pandas.DatetimeIndex:tz_localize|tz_convert`,
    { call: anything },
  ],
  [
    `pandas|pandas.core.frame:DataFrame pandas.core.panel:Panel
     pandas.sparse.frame|pandas.core.sparse.frame:SparseDataFrame`,
    FRAME,
  ],
  [
    `pandas|pandas.core.series:Series|TimeSeries
     pandas.sparse.series|pandas.core.sparse.series:SparseSeries|SparseTimeSeries
     pandas.arrays|pandas.sparse.array|pandas.core.sparse.array|pandas.core.arrays.sparse|
     pandas.core.arrays.sparse.array:SparseArray
     pandas.core.base|pandas.core.indexes.frozen|pandas.indexes.frozen:FrozenNDArray`,
    ARRAY_OR_INSTANCE,
  ],
  [
    `pandas|pandas.core.index|pandas.indexes.base|pandas.core.indexes.base:Index
     pandas.core.index|pandas.indexes.numeric|pandas.core.indexes.numeric:Int64Index|UInt64Index|Float64Index
     pandas|pandas.core.index|pandas.indexes.multi|pandas.core.indexes.multi:MultiIndex
     pandas|pandas.indexes.range|pandas.core.indexes.range:RangeIndex
     pandas|pandas.core.index|pandas.indexes.category|pandas.core.indexes.category:CategoricalIndex
     pandas|pandas.tseries.index|pandas.core.indexes.datetimes:DatetimeIndex
     pandas|pandas.tseries.tdi|pandas.core.indexes.timedeltas:TimedeltaIndex
     pandas|pandas.tseries.period|pandas.core.indexes.period:PeriodIndex
     pandas|pandas.core.indexes.interval:IntervalIndex`,
    { ...ARRAY_OR_INSTANCE, family: 'index', keptUnder: 'index_class' },
  ],
  [
    `pandas.core.index|pandas.indexes.base|pandas.core.indexes.base:_new_Index
     pandas.tseries.index|pandas.core.indexes.datetimes:_new_DatetimeIndex
     pandas.core.indexes.interval:_new_IntervalIndex`,
    makerOf(['index']),
  ],
  [
    'pandas.core.internals|pandas.core.internals.managers:BlockManager|SingleBlockManager',
    { ...CLASS, family: 'manager' },
  ],
  ['pandas._libs.internals:_unpickle_block pandas.core.internals.blocks:new_block', { ...PURE, family: 'block' }],
  [
    `pandas|pandas.core.categorical|pandas.core.arrays.categorical:Categorical
     pandas.arrays|pandas.core.arrays.datetimes:DatetimeArray pandas.arrays|pandas.core.arrays.timedeltas:TimedeltaArray
     pandas.arrays|pandas.core.arrays.period:PeriodArray pandas.arrays|pandas.core.arrays.interval:IntervalArray
     pandas.arrays|pandas.core.arrays.integer:IntegerArray pandas.arrays|pandas.core.arrays.floating:FloatingArray
     pandas.arrays|pandas.core.arrays.boolean:BooleanArray
     pandas.arrays|pandas.core.arrays.numpy_:PandasArray|NumpyExtensionArray
     pandas.arrays|pandas.core.arrays.string_:StringArray|StringArrayNumpySemantics
     pandas.arrays|pandas.core.arrays.string_arrow:ArrowStringArray|ArrowStringArrayNumpySemantics
     pandas.arrays|pandas.core.arrays.arrow.array:ArrowExtensionArray`,
    { ...CLASS, family: 'extension array' },
  ],
  [
    'pandas._libs.arrays:__pyx_unpickle_NDArrayBacked pandas._libs.interval:__pyx_unpickle_IntervalMixin',
    makerOf(['extension array']),
  ],
  [
    `pandas|pandas.core.dtypes.dtypes|pandas.types.dtypes|pandas.core.dtypes:
     CategoricalDtype|DatetimeTZDtype|PeriodDtype|IntervalDtype|SparseDtype|ArrowDtype|PandasDtype|NumpyEADtype
     pandas.core.arrays.sparse|pandas.core.arrays.sparse.dtype:SparseDtype pandas.core.arrays.arrow.dtype:ArrowDtype
     pandas|pandas.core.arrays.string_:StringDtype pandas|pandas.core.arrays.boolean:BooleanDtype
     pandas|pandas.core.arrays.floating:Float32Dtype|Float64Dtype
     pandas|pandas.core.arrays.integer:Int8Dtype|Int16Dtype|Int32Dtype|Int64Dtype|UInt8Dtype|UInt16Dtype|UInt32Dtype|
     UInt64Dtype
     pandas|pandas.tseries.offsets|pandas._libs.tslibs.offsets:DateOffset|Day|Hour|Minute|Second|Milli|Micro|Nano|Week|
     WeekOfMonth|LastWeekOfMonth|MonthBegin|MonthEnd|SemiMonthBegin|SemiMonthEnd|QuarterBegin|QuarterEnd|HalfYearBegin|
     HalfYearEnd|YearBegin|YearEnd|BusinessDay|BusinessHour|BusinessMonthBegin|BusinessMonthEnd|BQuarterBegin|
     BQuarterEnd|BHalfYearBegin|BHalfYearEnd|BYearBegin|BYearEnd|CustomBusinessDay|CustomBusinessHour|
     CustomBusinessMonthBegin|CustomBusinessMonthEnd|FY5253|FY5253Quarter|Easter
     pandas|pandas.lib|pandas.tslib|pandas._libs.tslib|pandas._libs.tslibs.timestamps:Timestamp|_unpickle_timestamp
     pandas|pandas.tslib|pandas._libs.tslib|pandas._libs.tslibs.timedeltas:Timedelta|_timedelta_unpickle
     pandas|pandas.tseries.period|pandas._period|pandas._libs.period|pandas._libs.tslibs.period:Period
     pandas.tslib|pandas._libs.tslib|pandas._libs.tslibs.nattype:__nat_unpickle|_nat_unpickle
     pandas|pandas._libs.interval:Interval pandas._sparse|pandas._libs.sparse:BlockIndex|IntIndex`,
    PURE_WITH_STATE,
  ],
  ['geopandas.geodataframe:GeoDataFrame', { ...FRAME, call: undefined }],
  ['geopandas.geoseries:GeoSeries geopandas.array:GeometryArray|GeometryDtype', INSTANCE],
  [
    'pandas.api.typing|pandas.core.base|pandas.indexes.frozen|pandas.core.indexes.frozen:FrozenList',
    { ...PURE, holds: 'items' },
  ],
  ['pandas|pandas._libs.missing:NA pandas:NaT', VALUE],
  ['pandas.core.arrays.arrow.extension_types:ArrowPeriodType|ArrowIntervalType', {}],
  [
    `pandas.core.arrays.arrow.extension_types:ArrowPeriodType.__arrow_ext_deserialize__|
     ArrowIntervalType.__arrow_ext_deserialize__`,
    { call: anything },
  ],
];
