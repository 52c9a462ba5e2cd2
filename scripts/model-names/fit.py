"""Fits every estimator of the installed scikit-learn, XGBoost and LightGBM. Runs on Python 3.6 and later.

`python fit.py FOLDER` saves each model there, by pickle and by joblib.
"""
import importlib
import inspect
import os
import pickle
import sys
import types
import warnings

import numpy as np
import sklearn
from sklearn import (cluster, compose, ensemble, feature_extraction, feature_selection, gaussian_process, linear_model,
                     metrics, model_selection, neighbors, neural_network, pipeline, preprocessing, svm, tree)


def optional(module):
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


warnings.simplefilter("ignore")
warnings.showwarning = lambda *args, **keywords: None
# Old releases look for estimators in their test settings and build scripts too, which need other packages.
for module in ("conftest", "linear_model.setup", "utils.setup", "externals.joblib.testing"):
    sys.modules["sklearn." + module] = types.ModuleType(module)
for feature in ("halving_search_cv", "hist_gradient_boosting", "iterative_imputer"):
    optional("sklearn.experimental.enable_" + feature)
joblib = optional("joblib") or optional("sklearn.externals.joblib")
all_estimators = getattr(sklearn.utils, "all_estimators", None) or optional("sklearn.utils.testing").all_estimators

random = np.random.RandomState(0)
X = random.rand(40, 4) + 0.1
BINARY, THREE, POSITIVE = np.arange(40) % 2, np.arange(40) % 3, X.sum(axis=1)
TEXTS = ["red fox", "lazy dog", "red dog", "lazy fox"] * 10
# An estimator is fitted on the first of these that it takes.
SAMPLES = [(X, BINARY), (X, POSITIVE), (X, np.c_[BINARY, 1 - BINARY]), (X[:, 0], POSITIVE), (X.dot(X.T),), (BINARY,),
           (TEXTS,), ([{"a": 1}, {"b": 2}],), ([[1, 2], [3]],)]


def new_estimator(name, cls):
    """An instance with whatever its constructor can't do without."""
    inner = linear_model.Ridge if "Regress" in name else linear_model.LogisticRegression
    parameters = inspect.signature(cls.__init__).parameters
    required = {
        "estimator": inner(), "base_estimator": inner(), "estimators": [("a", inner()), ("b", inner())],
        "steps": [("scale", preprocessing.StandardScaler()), ("model", inner())],
        "transformers": [("scale", preprocessing.StandardScaler(), [0, 1])],
        "transformer_list": [("scale", preprocessing.StandardScaler())],
        "param_grid": {"C": [1, 2]}, "param_distributions": {"C": [1, 2]}, "dictionary": X[:3],
    }
    if name == "FrozenEstimator":
        required["estimator"].fit(X, BINARY)
    needs_inner = name.startswith(("SelfTraining", "ClassifierChain", "RegressorChain"))
    given = {key: value for key, value in required.items()
             if key in parameters and parameters[key].default is inspect.Parameter.empty}
    if needs_inner and not given:
        given["estimator"] = inner()
    small = {"n_estimators": 2, "n_components": 2, "max_iter": 5, "perplexity": 5, "k": 2}
    if name == "TSNE":
        del small["max_iter"]
    given.update((key, value) for key, value in small.items() if key in parameters)
    return cls(**given)


def variants():
    """Settings that bring other classes and functions into a pickle, each with its sample."""
    for name in ("HistGradientBoosting", "GradientBoosting"):
        if hasattr(ensemble, name + "Regressor"):
            regressor, classifier = getattr(ensemble, name + "Regressor"), getattr(ensemble, name + "Classifier")
            few = {"max_iter" if name.startswith("Hist") else "n_estimators": 2}
            median = {"quantile": 0.5} if "quantile" in regressor().get_params() else {}
            for loss in "absolute_error lad least_absolute_deviation huber quantile poisson gamma".split():
                yield regressor(loss=loss, **few, **median), POSITIVE
            yield classifier(**few), THREE
            yield classifier(loss="exponential", **few), BINARY
            yield classifier(n_iter_no_change=2, **few), BINARY
    for loss in """log log_loss modified_huber squared_hinge perceptron huber squared_loss squared_error
                   epsilon_insensitive squared_epsilon_insensitive""".split():
        model = linear_model.SGDClassifier(max_iter=5)
        model.loss = loss  # Old constructors refuse a loss that they lack.
        yield model, BINARY
    for power in (0, 1, 1.5, 2) if hasattr(linear_model, "TweedieRegressor") else ():
        yield linear_model.TweedieRegressor(power=power), POSITIVE
        yield linear_model.TweedieRegressor(power=power, link="identity"), POSITIVE
    for metric in "manhattan chebyshev hamming canberra braycurtis jaccard dice".split():
        yield neighbors.KNeighborsClassifier(algorithm="ball_tree", metric=metric), BINARY
    yield neighbors.KNeighborsClassifier(algorithm="kd_tree", p=3), BINARY
    for scoring in ("accuracy", "roc_auc", "neg_log_loss", "f1_macro", "neg_mean_squared_error", "r2",
                    metrics.make_scorer(metrics.fbeta_score, beta=2), ["accuracy", "f1"]):
        yield model_selection.GridSearchCV(linear_model.LogisticRegression(), {"C": [1]}, scoring=scoring,
                                           cv=model_selection.StratifiedKFold(2), refit=False), BINARY
    for splitter in (model_selection.ShuffleSplit(2), model_selection.RepeatedKFold(n_splits=2, n_repeats=1)):
        yield linear_model.RidgeCV(cv=splitter), POSITIVE
    if hasattr(cluster, "BisectingKMeans"):
        yield cluster.BisectingKMeans(2, algorithm="elkan"), BINARY
    for function in ("chi2", "f_regression", "mutual_info_classif"):
        yield feature_selection.SelectKBest(getattr(feature_selection, function), k=2), BINARY
    kernels = gaussian_process.kernels
    kernel = kernels.Matern() * kernels.DotProduct() ** 2 + kernels.WhiteKernel() + kernels.RationalQuadratic()
    yield gaussian_process.GaussianProcessRegressor(kernel, optimizer=None), POSITIVE
    yield gaussian_process.GaussianProcessClassifier(optimizer=None), THREE
    yield optional("sklearn.calibration").CalibratedClassifierCV(method="isotonic", cv=2), BINARY
    yield neural_network.MLPClassifier(solver="sgd", max_iter=2), BINARY
    yield cluster.Birch(threshold=0.1, branching_factor=3), BINARY
    yield ensemble.GradientBoostingRegressor(n_estimators=2, init="zero"), POSITIVE
    yield svm.SVC(probability=True), THREE
    yield preprocessing.FunctionTransformer(np.log1p, np.expm1), BINARY
    first_two = [("scale", preprocessing.StandardScaler(), slice(2))]
    yield compose.ColumnTransformer(first_two, remainder="passthrough"), BINARY
    xgboost, lightgbm = optional("xgboost"), optional("lightgbm")
    for library, prefix in ((xgboost, "XGB"), (xgboost, "XGBRF"), (lightgbm, "LGBM")):
        for kind, target in (("Classifier", THREE), ("Regressor", POSITIVE)):
            if hasattr(library, prefix + kind):
                yield getattr(library, prefix + kind)(n_estimators=2, n_jobs=1, min_child_samples=1), target


def on_frames():
    """Models that were fitted on a frame, and boosters that were trained without scikit-learn's interface."""
    pandas, xgboost, lightgbm = optional("pandas"), optional("xgboost"), optional("lightgbm")
    if pandas:
        frame = pandas.DataFrame({"size": X[:, 0], "kind": TEXTS})
        has_selector = hasattr(compose, "make_column_selector")
        numbers = compose.make_column_selector(dtype_include=np.number) if has_selector else ["size"]
        words = feature_extraction.text.TfidfVectorizer(stop_words="english")
        columns = compose.ColumnTransformer([("numbers", preprocessing.StandardScaler(), numbers),
                                             ("kinds", preprocessing.OneHotEncoder(), ["kind"]),
                                             ("words", words, "kind")])
        yield pipeline.make_pipeline(columns, tree.DecisionTreeClassifier()).fit(frame, BINARY)
    if xgboost:
        yield xgboost.train({"nthread": 1}, xgboost.DMatrix(X, BINARY), 2)
        yield xgboost.XGBRanker(n_estimators=2, n_jobs=1).fit(X, BINARY, group=[20, 20])
    if lightgbm:
        yield lightgbm.train({"verbose": -1, "num_threads": 1, "min_data": 1}, lightgbm.Dataset(X, BINARY), 2)
        ranker = lightgbm.LGBMRanker(n_estimators=2, n_jobs=1, min_child_samples=1)
        yield ranker.fit(X, BINARY, group=[20, 20], eval_set=[(X, BINARY)], eval_group=[[40]])


def first_fit(make, samples):
    for sample in samples:
        try:
            return make().fit(*sample)
        except Exception:
            pass
    return None


def fitted_models():
    """Yields each model with a name. An estimator that no sample fits is yielded as it is, and its name says so."""
    for name, cls in all_estimators():
        if "mocking" in cls.__module__:
            continue
        model = first_fit(lambda: new_estimator(name, cls), SAMPLES)
        if model is None:
            model = first_fit(cls, SAMPLES)
        if model is not None:
            yield name, model
        elif not name.startswith("_"):
            yield "unfitted-" + name, cls.__new__(cls)
    # Each release lacks some of the settings.
    fitted = [first_fit(lambda: model, [(X, target)]) for model, target in variants()]
    for number, model in enumerate([model for model in fitted if model is not None] + list(on_frames())):
        yield "{}-{}".format(type(model).__name__, number), model


if __name__ == "__main__":
    for name, model in fitted_models():
        path = os.path.join(sys.argv[1], name)
        with open(path + ".pkl", "wb") as file:
            pickle.dump(model, file)
        joblib.dump(model, path + ".joblib")
        joblib.dump({"features": ["a", "b"], "version": "one", "model": model}, path + ".bundle.joblib")
