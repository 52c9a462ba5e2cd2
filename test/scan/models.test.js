// Each library's names pass as its own pickles use them, and fail when they are used in another way.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scan } from 'picklekit/tools';
import {
  build,
  call,
  create,
  dict,
  dtype,
  EMPTY_ARRAY,
  entries,
  FALSE,
  global,
  int,
  list,
  NONE,
  pickle,
  raw,
  str,
  tuple,
} from '../support/assemble.js';

const failures = (report) => [...report.findings.filter(({ status }) => status !== 'known'), ...report.damage];
const instance = (name, fields = {}) => build(create(name), dict(fields));
const dill = (name, ...args) => call(`dill._dill ${name}`, ...args);

const SCALER = 'sklearn.preprocessing._data StandardScaler';
const SEARCH = 'sklearn.model_selection._search GridSearchCV';
const ISOTONIC = 'sklearn.isotonic IsotonicRegression';
const BUNCH = 'sklearn.utils._bunch Bunch';
const TREE = 'sklearn.tree._tree Tree';
const KD_TREE = 'sklearn.neighbors._kd_tree KDTree';
const NEW_OBJECT = 'sklearn.neighbors._kd_tree newObj';
const ACCURACY = 'sklearn.metrics._classification accuracy_score';
const FOLDS = 'sklearn.model_selection._split KFold';
const OLD_SCORER = global('sklearn.metrics.scorer _passthrough_scorer');
const SCORER = instance('sklearn.metrics._scorer _Scorer', { _score_func: global(ACCURACY) });
const POINT = 'shapely.geometry.point Point';
const POLARS = 'polars.dataframe.frame DataFrame';
const ASARRAY = global('scipy._lib.array_api_compat.numpy._aliases asarray');
const MANY = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`setting${i}`, NONE]));
const BOOSTER = instance('xgboost.core Booster', { ...MANY, handle: raw('model') });
const RECONSTRUCT = global('numpy._core.multiarray _reconstruct');
const ARRAY_ARGUMENTS = tuple(global('numpy ndarray'), tuple(int(0)), raw('b'));
const stateWith = (type) => tuple(int(1), tuple(int(1)), type, FALSE, raw('AAAAAAAA'));
const CHECK = call('functools partial', global('sklearn.utils.validation check_array'));
const namedTuple = (module, name) => dill('_create_namedtuple', str(name), tuple(), module);
const CORE = dill('_import_module', str('numpy.core._multiarray_umath'));

const USES = {
  'an estimator': instance(SCALER, { mean_: EMPTY_ARRAY }),
  'an estimator under its old module': instance('sklearn.preprocessing.data StandardScaler'),
  'an estimator at protocol 0': call('copyreg _reconstructor', global(SCALER), global('builtins object'), NONE),
  'a tree': build(call(TREE, int(4), EMPTY_ARRAY, int(1)), dict({})),
  'a neighbour index': build(call(NEW_OBJECT, global(KD_TREE)), tuple()),
  'a scorer in a search': instance(SEARCH, { scorer_: SCORER }),
  'several scorers in a search': instance(SEARCH, { scorer_: dict({ accuracy: SCORER }) }),
  'an old scorer in a search': instance(SEARCH, { scorer_: OLD_SCORER }),
  'a Bunch': create(BUNCH) + entries({ scale: instance(SCALER) }),
  'repeated folds': instance('sklearn.model_selection._split RepeatedKFold', { cv: global(FOLDS) }),
  'a spline': instance('scipy.interpolate._bsplines BSpline', { _asarray: ASARRAY }),
  'a function of numpy in a model': instance(SCALER, { func: global('numpy log1p') }),
  'a ufunc of old numpy': call('numpy.core _ufunc_reconstruct', str('numpy'), str('log1p')),
  'a RandomState of old numpy': build(call('numpy.random __RandomState_ctor'), tuple(str('MT19937'))),
  'a check of input in a model': instance(SCALER, { func: CHECK }),
  "dill's named tuple": `${namedTuple(str('sklearn.impute._iterative'), '_ImputerTriplet')}${tuple(NONE)}\x81`,
  XGBoost: instance('xgboost.sklearn XGBClassifier', { ...MANY, _Booster: BOOSTER }),
  LightGBM: instance('lightgbm.basic Booster', { ...MANY, _handle: str('tree') }),
  'a table of pyarrow': call('pyarrow.lib _reconstruct_table', list(), call('pyarrow.lib schema', list())),
  'a frame of polars': build(create(POLARS), call('_codecs encode', str('arrow'), str('latin1'))),
  'a point of Shapely 1': build(call(POINT), raw('wkb')),
  'a ring of Shapely 2': call('shapely.geometry.polygon _unpickle_linearring', raw('wkb')),
  'a coordinate system of pyproj 2': call('pyproj.crs.crs CRS', str('EPSG:4326')),
  'the arguments of a script': instance('argparse Namespace', { epochs: int(3) }),
  "dill's array": dill('_create_array', RECONSTRUCT, ARRAY_ARGUMENTS, stateWith(dtype('u8')), NONE),
  "dill's slice": `${dill('_load_type', str('slice'))}${tuple(int(1))}R`,
  "dill's range": dill('_eval_repr', str('range(0, 3)')),
  "dill's compiled function": dill('_get_attr', CORE, str('_reconstruct')),
  "dill's partial": dill(
    '_create_ftype',
    dill('_load_type', str('PartialType')),
    global('pandas.core.internals.blocks new_block'),
  ),
};
for (const [name, body] of Object.entries(USES)) {
  test(`${name} passes`, () => assert.deepEqual(failures(scan(pickle(body))), []));
}

const MISUSES = {
  'an estimator that is called': [call(SCALER), /never call/],
  'an estimator made with arguments': [create(SCALER, int(1)), /given arguments/],
  'an estimator whose properties are set': [build(create(SCALER), tuple(NONE, dict({ a: NONE }))), /not a dict/],
  'the class of an estimator as a value': [instance(ISOTONIC, { _build_f: global(SCALER) }), /handed on/],
  'a tree of text': [call(TREE, str('a')), /other than numbers/],
  'a neighbour index that is called': [call(KD_TREE, EMPTY_ARRAY), /never call/],
  'an array through the maker of indexes': [call(NEW_OBJECT, global('numpy ndarray')), /not meant for/],
  'a metric that is called': [call(ACCURACY, list(), list()), /never call/],
  'a scorer that is called': [`${SCORER}${tuple(NONE)}R`, /then called/],
  'a scorer in place of a method': [instance(ISOTONIC, { _build_f: SCORER }), /handed on/],
  'an old scorer in place of a method': [instance(ISOTONIC, { _build_f: OLD_SCORER }), /handed on/],
  'a scorer that is put in a state afterwards': [
    `${build(create('app Model'), '}q\0')}h\0${entries({ scorer_: SCORER })}`,
    /handed on/,
  ],
  'a scorer whose key could be renamed': [call('pandas Series', dict({ scorer_: SCORER })), /handed on/],
  'a scorer in a Bunch': [create(BUNCH) + entries({ scorer_: SCORER }), /handed on/],
  'a special key in a Bunch': [create(BUNCH) + entries({ __array_interface__: dict({}) }), /special/],
  'a special key in a Bunch at protocol 0': [
    call('copyreg _reconstructor', global(BUNCH), global('builtins dict'), dict({ __array_interface__: NONE })),
    /special/,
  ],
  'folds under another key': [instance(ISOTONIC, { _build_f: global(FOLDS) }), /handed on/],
  "a spline's function under another key": [instance(ISOTONIC, { _build_f: ASARRAY }), /handed on/],
  'a function of numpy that is called': [call('numpy mean', list()), /never call/],
  'a ufunc of a computed name': [call('numpy.core _ufunc_reconstruct', str('os'), call('builtins str')), /any name/],
  'a RandomState with arguments': [call('numpy.random __RandomState_ctor', int(1)), /given arguments/],
  'a check of input that is called': [`${CHECK}${tuple(NONE)}R`, /then called/],
  "a command as dill's named tuple": [namedTuple(str('os'), 'system'), /runs a command/],
  "a function as dill's named tuple": [namedTuple(str('copyreg'), '__newobj__'), /no named tuple/],
  'a callback that is called': [call('xgboost.callback EarlyStopping'), /never call/],
  'a booster that opens a file': [call('xgboost.core Booster', NONE, NONE, str('file')), /never call/],
  'a file in place of a booster': [instance('xgboost.sklearn XGBRegressor', { _Booster: str('file') }), /as a file/],
  'a pointer as a handle': [instance('lightgbm.basic Booster', { ...MANY, _handle: int(4096) }), /saved model/],
  'a maker of tables as a value': [list(global('pyarrow.lib _reconstruct_table')), /handed on/],
  'a frame of polars with attributes': [instance(POLARS), /neither bytes/],
  'a point with a pointer': [build(call(POINT), dict({ _geom: int(4096) })), /geometry's bytes/],
  'a point with arguments': [call(POINT, int(1)), /given arguments/],
  'a ring of something else': [call('shapely.geometry.polygon _unpickle_linearring', list()), /geometry's bytes/],
  'a coordinate system of an object': [call('pyproj.crs.crs CRS', instance(SCALER)), /one string/],
  "another function in dill's array": [dill('_create_array', global('builtins list'), tuple(), NONE), /whatever/],
  "objects over bytes in dill's array": [
    dill('_create_array', RECONSTRUCT, ARRAY_ARGUMENTS, stateWith(dtype('O8', { flags: 63 }))),
    /raw bytes/,
  ],
  "a special attribute on dill's array": [
    dill('_create_array', RECONSTRUCT, ARRAY_ARGUMENTS, stateWith(dtype('u8')), dict({ __class__: NONE })),
    /special/,
  ],
  "dill's function type": [dill('_load_type', str('FunctionType')), /function, code or file/],
  "dill's file type": [dill('_load_type', str('FileType')), /function, code or file/],
  "a class through dill's type": [
    `${dill('_load_type', str('type'))}${tuple(str('A'), tuple(), dict({}))}R`,
    /a class/,
  ],
  "an expression as dill's range": [dill('_eval_repr', str('range(0, print(1))')), /runs Python code/],
  'another module through dill': [dill('_import_module', str('app')), /any module/],
  'a built-in through dill': [dill('_get_attr', CORE, str('print')), /any built-in/],
  "another type as dill's partial": [dill('_create_ftype', global('numpy ndarray'), NONE), /whatever/],
};
for (const [name, [body, reason]] of Object.entries(MISUSES)) {
  test(`${name} fails`, () => {
    const report = scan(pickle(body));
    assert.equal(report.verdict, 'code');
    assert.match(report.findings.map((finding) => finding.reason).join('\n'), reason);
  });
}

test("a wildcard lets an estimator's class be kept as a value, but passes no other misuse", () => {
  const passes = (body) => scan(pickle(body), { allow: ['*'] }).passed;
  assert.ok(passes(dict({ kind: global(SCALER) })));
  assert.ok(!passes(call(SCALER)));
  assert.ok(!passes(dill('_load_type', str('FileType'))));
  assert.ok(!passes(dill('_get_attr', CORE, str('print'))));
});

test('names are exact', () => {
  for (const name of ['sklearn.preprocessing._data np', 'sklearn.datasets fetch_openml', `${SCALER}.fit`]) {
    assert.equal(scan(pickle(global(name))).findings[0].status, 'unknown', name);
  }
  assert.equal(scan(pickle(dill('_load_type', str('map')))).findings[1].status, 'unknown');
});

test('what loads further code is dangerous, so no wildcard passes it', () => {
  for (const name of [
    'keras.src.saving.keras_saveable KerasSaveable._unpickle_model',
    'keras.engine.sequential Sequential',
    'scipy.stats._distn_infrastructure rv_continuous_frozen',
    'scipy.stats._continuous_distns norm_gen',
    'dill._dill _create_function',
    'cloudpickle.cloudpickle _make_function',
    'polars.lazyframe.frame LazyFrame',
    'pyarrow.lib PyExtensionType',
    'joblib.numpy_pickle NDArrayWrapper',
    'sklearn.externals.joblib.numpy_pickle ZNDArrayWrapper',
  ]) {
    assert.equal(scan(pickle(create(name)), { allow: ['*'] }).findings[0].status, 'dangerous', name);
  }
});
