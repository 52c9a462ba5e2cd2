"""Writes to a JSON file the names that models are pickled with, and the code that loading them runs.

The classes are those in the pickles of fitted models, and every other class of the same families.
"""
import copyreg
import inspect
import io
import json
import pickle
import pkgutil
import sys

from fit import fitted_models, optional

LIBRARIES = ("sklearn", "xgboost", "lightgbm", "_loss")
# Parts that are no models, that work on files, or that belong to other projects.
LEFT_OUT = ("tests", "testing", "_testing", "_mocking", "mocking", "estimator_checks", "_test_common", "conftest",
            "setup", "externals", "datasets", "_build_utils", "dask", "spark", "callback", "_callback")
# The methods that Python runs as it makes an object, gives it a state, puts it in a dict, or frees it.
HOOKS = ("__new__", "__reduce__", "__reduce_ex__", "__setstate__", "__setattr__", "__getattr__", "__getattribute__",
         "__setitem__", "__hash__", "__del__")
FUNCTION_ENDINGS = ("_score", "_error", "_loss", "_deviance", "_corrcoef", "_kernel", "_similarity")


def is_ours(thing):
    parts = (getattr(thing, "__module__", None) or "").split(".")
    return parts[0] in LIBRARIES and not any(part in LEFT_OUT for part in parts)


def name_of(thing):
    return "{}:{}".format(thing.__module__, thing.__qualname__)


def family_of(cls):
    """The library's most general class that this one stands on. An estimator's is BaseEstimator, whatever it mixes in."""
    bases = [base for base in cls.__mro__ if is_ours(base) and not base.__name__.endswith(("Mixin", "Requester"))]
    return bases[-1] if bases else cls


class Watcher(pickle._Pickler):
    """Notes how each class is pickled, and which functions are kept as values."""

    makers, functions = {}, set()

    def save_reduce(self, maker, *args, **keywords):
        cls = type(keywords.get("obj"))
        if is_ours(cls):
            self.makers[cls] = maker
        super().save_reduce(maker, *args, **keywords)

    def save(self, value, *args):
        if inspect.isroutine(value) and is_ours(value):
            self.functions.add(value)
        super().save(value, *args)


def all_classes():
    for library in filter(None, map(optional, LIBRARIES[:3])):
        for _, module, _ in pkgutil.walk_packages(library.__path__, library.__name__ + ".", lambda name: None):
            if not any(part in LEFT_OUT for part in module.split(".")):
                for thing in list(vars(optional(module) or object).values()):
                    if inspect.isclass(thing) and is_ours(thing) and not inspect.isabstract(thing):
                        yield thing


def source_of(function):
    try:
        return inspect.getsource(function)
    except (TypeError, OSError):
        return "compiled"


def survey():
    for _, model in fitted_models():
        Watcher(io.BytesIO(), 4).dump(model)
    seen = dict(Watcher.makers)
    relatives = {family_of(cls): cls for cls in seen}
    uses, hooks = {}, {}
    for cls in set(all_classes()) | set(seen):
        example = cls if cls in seen else relatives.get(family_of(cls))
        if example is None or (cls not in seen and cls.__name__.lstrip("_").startswith("Base")):
            continue
        maker, own_hooks = seen[example], HOOKS
        if maker is copyreg.__newobj__:
            uses[name_of(cls)] = "instance"
        elif maker is example:
            uses[name_of(cls)], own_hooks = "constructed", HOOKS + ("__init__",)
        else:
            module = sys.modules[maker.__module__]
            maker = getattr(module, maker.__name__.replace(example.__name__, cls.__name__), None)
            if maker is None:
                continue
            uses[name_of(cls)], uses[name_of(maker)] = "blank", "maker"
            hooks.setdefault(maker.__name__.replace(cls.__name__, ""), set()).add(source_of(maker))
        for base in cls.__mro__:
            for hook in own_hooks:
                if vars(base).get(hook) and base.__module__ != "builtins":
                    source = source_of(getattr(base, hook))
                    owner = family_of(base) if source == "compiled" else base
                    hooks.setdefault("{}.{}".format(owner.__name__, hook), set()).add(source)
        if any("__call__" in vars(base) for base in cls.__mro__):
            hooks.setdefault(family_of(cls).__name__ + ".__call__", set()).add("callable")

    metrics, selection = optional("sklearn.metrics"), optional("sklearn.feature_selection")
    functions = [getattr(module, name) for module in (metrics, metrics.pairwise) for name in dir(module)
                 if name.endswith(FUNCTION_ENDINGS) and not name.startswith("_")]
    functions += [getattr(selection, name) for name in selection.__all__]
    for function in Watcher.functions.union(filter(inspect.isfunction, functions)):
        uses.setdefault(name_of(function), "function")
    return {"uses": uses, "hooks": {hook: sorted(sources) for hook, sources in hooks.items()}}


found = survey()
with open(sys.argv[1], "w") as output:
    json.dump(found, output)
