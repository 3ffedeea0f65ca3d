"""Restores a class from a plugin that _carry.py has written.

Stored plugins call `Carried`, `cached` and `itself`, so those keep their names.
"""
import base64
import contextlib
import functools
import io
import operator
import pickle
import sys
import types
import weakref
from collections.abc import Iterator
from typing import Any

from ._algorithm import Algorithm
from ._errors import Error

BYTECODE = sys.implementation.cache_tag

_modules_of: weakref.WeakKeyDictionary[type, dict[str, types.ModuleType]]
_modules_of = weakref.WeakKeyDictionary()


def cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def itself(thing: object) -> object:
    return thing


class Carried:
    def __init__(self, bytecode: str, text: str) -> None:
        if bytecode != BYTECODE:
            raise Error(f"this class was stored by {bytecode}, and {sys.executable} is {BYTECODE}; "
                        "DCOPNET_PYTHON can name another interpreter")
        reader = pickle.Unpickler(io.BytesIO(base64.b64decode(text)))
        self.algorithm: type[Algorithm] = reader.load()
        modules = _modules_of[self.algorithm] = {}
        for kind, module_name, name in reader.load():
            parts = module_name.split(".")
            for end in range(1, len(parts) + 1):
                modules.setdefault(".".join(parts[:end]), types.ModuleType(".".join(parts[:end])))
            kind.__module__ = module_name
            kind.__qualname__ = _enter(kind, name, modules[module_name])


def _enter(kind: type, name: str, module: Any) -> str:
    """Gives the name by which pickle finds the class. That is its old one wherever it can be."""
    with contextlib.suppress(AttributeError):
        if operator.attrgetter(name)(module) is kind:
            return name
    name = kind.__name__
    while hasattr(module, name):
        name += "_"
    setattr(module, name, kind)
    return name


@contextlib.contextmanager
def lend_modules_of(algorithm: type[Algorithm]) -> Iterator[None]:
    """Lets a carried class's messages be pickled as they were at home, and so be of one size.

    Each plugin has its own copy of `__main__`, so they take turns.
    """
    lent = _modules_of.get(algorithm, {})
    displaced = {name: sys.modules[name] for name in lent if name in sys.modules}
    sys.modules.update(lent)
    try:
        yield
    finally:
        for name in lent:
            sys.modules.pop(name, None)
        sys.modules.update(displaced)
