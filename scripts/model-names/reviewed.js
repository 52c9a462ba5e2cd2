// The code that loading a known model runs, and what it does. Each entry lists a digest of every version of its source
// that has been read. src/scan/known/models.ts has the rules that follow from it.
export const REVIEWED = {
  // Warns if the version differs, and copies the attributes.
  'BaseEstimator.__setstate__': '14448cc1 5db8bff0 636f9032 ad424459 b5776c97',
  // Warns that the class is deprecated.
  'PassiveAggressiveClassifier.__new__': '52d075dd',
  'PassiveAggressiveRegressor.__new__': '52d075dd',
  // Call a method that the state can replace, which is why only harmless things may be kept in a state.
  'IsotonicRegression.__setstate__': '59605b16 5a60c15f deef5353 f654c6d2',
  'TreePredictor.__setstate__': '6b45fa5f',
  // Give keys, or another object's attributes, as their own. A Bunch therefore takes no special key.
  'Bunch.__getattr__': '29399a27',
  'Bunch.__setattr__': 'aac13454',
  'Bunch.__setstate__': '89d9d3ea daa66b35',
  'FrozenEstimator.__getattr__': '4893e27f',
  'MetadataRequest.__getattr__': 'bcd6eb0a',
  // Parse the saved model in `handle`, and later free whatever is there. The rule asks for a saved model.
  'Booster.__del__': '30dcb724 622c14c0 665d8428 665f341d 72ed28f1',
  'Booster.__setstate__': '029b987a 2fa600e2 6200b5cf 6d64065f cde2c232 eb151a68 ef9a24be',
  // In XGBoost 0.90, opens `_Booster` as a file unless it is a booster. The rule asks for a booster.
  'XGBModel.__setstate__': '82d98ee7',
  // Call a method of the estimator that they are given, by a name from their state. The rule keeps them out of reach.
  '_BaseScorer.__call__': 'callable',
  '_PassthroughScorer.__call__': 'callable',
  _passthrough_scorer: 'function',
  // Compute with numbers, or pick a frame's columns.
  'BaseLink.__call__': 'callable',
  'BaseLoss.__call__': 'callable',
  'Kernel.__call__': 'callable',
  'LossFunction.__call__': 'callable',
  'make_column_selector.__call__': 'callable',
  _kmeans_single_lloyd: 'function',
  _kmeans_single_elkan: 'function',
  _refit_callable: 'function',
  // Named tuples.
  'DistributionBoundary.__new__': 'compiled',
  '_ImputerTriplet.__new__': 'compiled',
  // Call `__new__` of the class that they are given, and set its numbers.
  __pyx_unpickle_: 'compiled',
  newObj: 'compiled',
  // Copy numbers and arrays, and trust the indexes in them. Only the newest release ships the source of these.
  'BinaryTree.__new__': 'compiled',
  'BinaryTree.__reduce__': 'compiled',
  'BinaryTree.__setstate__': 'compiled',
  'BinaryTree64.__new__': 'compiled',
  'BinaryTree64.__reduce__': 'compiled',
  'BinaryTree64.__setstate__': 'compiled',
  'CyHalfMultinomialLoss.__new__': 'compiled',
  'CyHalfMultinomialLoss.__reduce__': 'compiled',
  'CyHalfMultinomialLoss.__setstate__': 'compiled',
  'CyLossFunction.__init__': 'compiled',
  'CyLossFunction.__new__': 'compiled',
  'CyLossFunction.__reduce__': 'compiled',
  'CyLossFunction.__setstate__': 'compiled',
  'DistanceMetric.__new__': 'compiled',
  'DistanceMetric.__reduce__': 'compiled',
  'DistanceMetric.__setstate__': 'compiled',
  'LossFunction.__init__': 'compiled',
  'LossFunction.__new__': 'compiled',
  'LossFunction.__reduce__': 'compiled',
  'LossFunction.__setstate__': 'compiled',
  'Tree.__new__': 'compiled',
  'Tree.__reduce__': 'compiled',
  'Tree.__setstate__': 'compiled',
};
