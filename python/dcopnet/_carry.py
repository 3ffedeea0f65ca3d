"""Writes a class as a plugin's file, with all that it uses of the user's own code and data.

It takes them from memory, since a source may be missing or may have changed. cloudpickle does that,
but its bytes differ between interpreters, and the file's hash is part of a run's key. So this
leaves out what varies: identities, paths, line numbers and the order of sets.
"""
import base64
import contextlib
import dis
import enum
import functools
import importlib.util
import io
import itertools
import pickle
import pkgutil
import sys
import types
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cloudpickle

from ._carried import BYTECODE, cached, itself
from ._errors import Error
from ._modules import is_own

PLUGIN = '''"""Written by dcopnet from a class in memory. `pickletools.dis` reads the bytes."""
from dcopnet._carried import Carried

carried = Carried({bytecode!r}, """
{text}""")
'''
PROTOCOL = 4
# Python keeps these for itself. They say where a thing came from, or that it has been used.
BOOKKEEPING = {"__builtins__", "__cached__", "__file__", "__firstlineno__", "__loader__",
               "__path__", "__slotnames__", "__spec__", "__static_attributes__",
               "__warningregistry__"}
# These have sentinels, or methods of one hidden generator, which must not be copied.
MODULES_WITH_SINGLETONS = ["dataclasses", "random", "numpy.random.mtrand"]
CACHED_FUNCTION = type(functools.cache(len))


class _Call:
    """Is read back as the function's result."""

    def __init__(self, function: Any, *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> Any:
        return self._call


def _is_own_module(module: object) -> bool:
    """Whether it is Python code of the user's own. An extension module can only be imported."""
    facts = vars(module) if isinstance(module, types.ModuleType) else {}
    if isinstance(file := facts.get("__file__"), str):
        return file.endswith(".py") and is_own(Path(file))
    is_namespace = getattr(facts.get("__spec__"), "submodule_search_locations", None)
    return bool(is_namespace) and any(is_own(Path(folder)) for folder in facts.get("__path__", ()))


@contextlib.contextmanager
def _own_modules_by_value() -> Iterator[set[str]]:
    own = {name: module for name, module in list(sys.modules.items())
           if _is_own_module(module) and module.__name__ == name}
    with contextlib.ExitStack() as undoing:
        for name in own.keys() - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(own[name])
            undoing.callback(cloudpickle.unregister_pickle_by_value, own[name])
        yield {"__main__", *own}


def _imports_own_module(name: str) -> bool:
    if name == "__main__" or name in sys.modules:
        return name == "__main__" or _is_own_module(sys.modules[name])
    spec = importlib.util.find_spec(name)
    if spec is None:
        return False
    places = [str(spec.origin)] if spec.has_location else spec.submodule_search_locations or []
    return any(is_own(Path(place)) for place in places)


def _check_code(code: types.CodeType, defined: dict[str, Any]) -> None:
    """Refuses code that reaches the user's own in a way that would go unnoticed."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for place, step in enumerate(steps):
        if (step.opname == "LOAD_GLOBAL" and step.argval in ("globals", "eval", "exec")
                and step.argval not in defined):
            raise Error(f"{code.co_name} calls {step.argval}(), which hides what it uses")
        if step.opname == "IMPORT_NAME" and (
                steps[place - 2].argval or _imports_own_module(step.argval.partition(".")[0])):
            raise Error(f"{code.co_name} imports your module {step.argval!r} as it runs; "
                        "import that outside of functions")
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            _check_code(inner, defined)


def _relocated(code: types.CodeType, place: str, first_line: int) -> types.CodeType:
    """A traceback then counts lines from the function's own first one."""
    constants = tuple(_relocated(inner, place, first_line) if isinstance(inner, types.CodeType)
                      else inner for inner in code.co_consts)
    return code.replace(co_filename=place, co_consts=constants,
                        co_firstlineno=max(1, code.co_firstlineno - first_line + 1))


def _without_bookkeeping(attributes: dict[str, Any]) -> dict[str, Any]:
    # Merely asking for annotations makes an empty dict of them.
    return {name: value for name, value in attributes.items()
            if name not in BOOKKEEPING and (name != "__annotations__" or value)}


def _with_repeated(attributes: dict[str, Any], kind: type) -> dict[str, Any]:
    """cloudpickle drops what a base has too, though another base may come first with its own."""
    return {name: attributes.get(name, value) for name, value in vars(kind).items()
            if name in attributes
            or any(vars(base).get(name, kind) is value for base in kind.__bases__)}


class _StablePickler(pickle._Pickler):
    """The pickler in C would not let sets and strings be written in another way."""
    dispatch_table = cloudpickle.CloudPickler.dispatch_table

    def __init__(self, out: io.BytesIO, singletons: dict[int, str]) -> None:
        super().__init__(out, PROTOCOL)
        self._cloud = cloudpickle.CloudPickler(io.BytesIO(), PROTOCOL)
        self._singletons = singletons
        self._texts: dict[tuple[type, object], object] = {}
        self._modules: dict[int, _Call] = {}  # by the identity of their globals
        self.classes: list[type] = []
        self.way_to_failure: list[object] = []  # from the culprit outwards

    def save(self, thing: Any, save_persistent_id: bool = True) -> None:
        # Whether two equal texts are one object depends on how they were compiled.
        if type(thing) in (str, bytes):
            thing = self._texts.setdefault((type(thing), thing), thing)
        try:
            super().save(thing, save_persistent_id)  # type: ignore[misc]
        except Exception:
            self.way_to_failure.append(thing)
            raise

    def reducer_override(self, thing: Any) -> Any:
        kind = type(thing)
        if id(thing) in self._singletons:
            return pkgutil.resolve_name, (self._singletons[id(thing)],)
        if kind in (set, frozenset):
            return kind, (sorted(thing, key=self._bytes_of),)
        if kind is functools.cached_property:
            return kind, (thing.func,), {"attrname": thing.attrname}
        if kind is typing.NewType:
            return kind, (thing.__name__, thing.__supertype__)
        if kind is CACHED_FUNCTION:
            return cached, (thing.__wrapped__, thing.cache_parameters())
        if thing is sys.modules.get("__main__", self) or _is_own_module(thing):
            return itself, (self._module_for(vars(thing)),), _without_bookkeeping(vars(thing))
        if isinstance(thing, types.FunctionType):
            return self._reduce_function(thing)
        return self._reduce_class(thing) if isinstance(thing, type) else NotImplemented

    def _bytes_of(self, thing: object) -> bytes:
        out = io.BytesIO()
        _StablePickler(out, self._singletons).dump(thing)
        return out.getvalue()

    def _module_for(self, names: dict[str, Any]) -> _Call:
        """A module and its functions share their globals, as they do here."""
        return self._modules.setdefault(
            id(names), _Call(types.ModuleType, str(names.get("__name__", "__main__"))))

    def _reduce_function(self, function: types.FunctionType) -> Any:
        reduced = self._cloud.reducer_override(function)
        if reduced is NotImplemented:
            return reduced
        make, (code, _, *others), *rest = reduced
        _check_code(code, function.__globals__)
        code = _relocated(code, f"<def {function.__qualname__}>", code.co_firstlineno)
        return make, (code, _Call(vars, self._module_for(function.__globals__)), *others), *rest

    def _reduce_class(self, kind: type) -> Any:
        reduced = self._cloud.reducer_override(kind)
        if reduced is NotImplemented or len(reduced) == 2:
            return reduced
        if typing.is_typeddict(kind):
            return itself, (dict,)
        self.classes.append(kind)
        make, (*arguments, _random_identity, extra), (attributes, slots), *rest = reduced
        if issubclass(kind, enum.Enum):
            if any(not name.startswith("_") for member in kind for name in vars(member)):
                raise Error(f"the members of {kind.__name__} would lose their attributes")
        else:
            # NamedTuple is a function, which cannot make an empty class to fill.
            if typing.NamedTuple in arguments[2]:
                arguments[2] = (tuple,)
            attributes = _with_repeated(attributes, kind)
        return make, (*arguments, None, extra), (_without_bookkeeping(attributes), slots), *rest


def _singletons() -> dict[int, str]:
    return {id(thing): f"{module}:{name}"
            for module in MODULES_WITH_SINGLETONS if module in sys.modules
            for name, thing in vars(sys.modules[module]).items()
            if type(getattr(thing, "__self__", thing)).__module__ == module}


def _names_along(way: list[object]) -> list[str]:
    """The names by which the class leads to what could not be stored."""
    names = [next((key for key, value in outer.items() if value is inner), None)
             for inner, outer in itertools.pairwise(way) if type(outer) is dict]
    return [name for name in reversed(names) if isinstance(name, str) and name != "__globals__"]


def plugin_source(algorithm: type) -> str:
    out = io.BytesIO()
    pickler = _StablePickler(out, _singletons())
    try:
        with _own_modules_by_value() as own:
            pickler.dump(algorithm)
            # An outer class goes before those inside it, which are found through it.
            kinds = sorted(dict.fromkeys(pickler.classes), key=lambda k: k.__qualname__.count("."))
            pickler.dump([(kind, kind.__module__ if kind.__module__ in own else "__main__",
                           kind.__qualname__) for kind in kinds])
    except Exception as failure:
        names = _names_along(pickler.way_to_failure)[:12]
        way = f", which uses {' -> '.join(names)}" if names else ""
        raise Error(f"cannot hand over the class {algorithm.__name__}{way}: {failure}") from failure
    return PLUGIN.format(bytecode=BYTECODE, text=base64.encodebytes(out.getvalue()).decode())
