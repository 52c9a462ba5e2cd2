// scikit-learn, XGBoost and LightGBM. scripts/model-names/reviewed.js says what loading each of their classes runs.
import { anything, type CallCheck, INSTANCE, makerOf, noArguments, type Rule, type RuleTable, VALUE } from '../rule.js';
import { CallResult, Collection } from '../symbols.js';
import { BLANKS, CONSTRUCTED, FUNCTIONS, INSTANCES, MAKERS, SCORERS } from './model-names.js';

/** Any other state would be set attribute by attribute, which runs the setters of properties. */
const MODEL: Rule = {
  mayBeAllowedAsValue: true,
  create: noArguments,
  build(state, { refuse }) {
    if (!(state instanceof Collection && state.kind === 'dict')) refuse('is given a state that is not a dict');
  },
};

/** A booster's handle is its saved model. As a number it would be taken for a pointer, and freed. */
const BOOSTER: Rule = {
  family: 'booster',
  readsWholeState: true,
  build(state, { judge, literals, refuse }) {
    judge.chargeForItems(state);
    const fields = literals.fields(state);
    const handles = ['handle', '_handle'].flatMap((key) => fields?.get(key) ?? []);
    const areModels = handles.every(
      (value) => literals.isBytes(value) || literals.isText(value) || literals.isNone(value),
    );
    if (!fields || !areModels) refuse('is given a handle that is not a saved model');
  },
};

/** XGBoost 0.90 takes anything else in place of the booster for the name of a file to open. */
const XGBOOST_MODEL: Rule = {
  readsWholeState: true,
  build(state, { judge, literals, refuse }) {
    judge.chargeForItems(state);
    const fields = literals.fields(state);
    const booster = fields?.get('_Booster');
    const isBooster = booster instanceof CallResult && booster.rule?.family === 'booster';
    if (!fields || !(booster === undefined || isBooster || literals.isNone(booster))) {
      refuse('is given something other than a booster, which old releases open as a file');
    }
  },
};

const onlyNumbers: CallCheck = (args, { literals, refuse }) => {
  const isOther = args.some((arg) => literals.isText(arg) || literals.isBytes(arg) || arg instanceof Collection);
  if (isOther) refuse('is given something other than numbers');
};

const SCORER_KEYS = ['scoring', 'scorer_', '_scorer', '_scorers', '_curve_scorer', 'owner'];

export const MODELS: RuleTable = [
  [INSTANCES, MODEL],
  [SCORERS, { ...MODEL, scorerKeys: SCORER_KEYS }],
  [CONSTRUCTED, { call: onlyNumbers, build: anything, mayBeAllowedAsValue: true }],
  [BLANKS, { build: anything, family: 'compiled', mayBeAllowedAsValue: true }],
  [MAKERS, makerOf(['compiled'])],
  [FUNCTIONS, VALUE],
  ['xgboost.core|lightgbm.basic:Booster', BOOSTER],
  ['xgboost.sklearn:XGBModel|XGBClassifier|XGBRegressor|XGBRanker|XGBRFClassifier|XGBRFRegressor', XGBOOST_MODEL],
  ['sklearn.model_selection._split:KFold|StratifiedKFold', { keptUnder: 'cv' }],
  ['xgboost.callback:EarlyStopping', MODEL],
  ['sklearn.utils.validation:check_array', { ...VALUE, family: 'array check' }],
  ['scipy.special._ufuncs|scipy.special._special_ufuncs:expit|logit', VALUE],
  ['sklearn.utils|sklearn.utils._bunch:Bunch', { holds: 'entries', keysAreAttributes: true }],
  [
    'sklearn.utils.deprecation:DeprecationDict sklearn.covariance._graph_lasso:_DictWithDeprecatedKeys',
    { holds: 'entries' },
  ],
  [
    'sklearn.impute._iterative:_ImputerTriplet sklearn._loss.glm_distribution:DistributionBoundary',
    { create: anything, family: 'named tuple' },
  ],
  // `SplineTransformer` keeps SciPy's splines, some releases of which keep the function that makes their arrays.
  ['scipy.interpolate._bsplines:BSpline|_BSpline', INSTANCE],
  ['scipy._lib.array_api_compat.numpy._aliases:asarray', { keptUnder: '_asarray' }],
];
