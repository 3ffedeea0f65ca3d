"""Finds libdcopnet.so and the programs, and gives the library's functions their types."""
import contextlib
import ctypes
import functools
import os
import shutil
from collections.abc import Iterator
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint64
from ctypes import c_void_p as pointer
from pathlib import Path
from typing import Any

from . import _structs as c
from ._arguments import Settings, encoded, mapping, setting_texts
from ._errors import Error, Fault, UsageError, error_of

# Each function's result, and then its arguments, without the prefix dcop_.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "settings_set": (c_bool, pointer, c_char_p, c_char_p, pointer),
    "settings_free": (None, pointer),
    "settings_key": (c_char_p, pointer, c_size_t),
    "setting_text": (c_char_p, pointer, c_char_p),
    "problem_read": (POINTER(c.Problem), c_char_p, pointer, c_uint64, pointer),
    "problem_write": (c_bool, pointer, c_char_p, pointer, pointer),
    "problem_pack": (c_size_t, pointer, pointer, c_size_t, pointer),
    "problem_unpack": (POINTER(c.Problem), c_char_p, c_size_t, pointer),
    "problem_at": (POINTER(c.Problem), pointer, c_int64, pointer),
    "problem_cost": (c_int64, pointer, pointer),
    "problem_draw": (c_bool, pointer, pointer, c_size_t, pointer),
    "table_cost": (c_int64, pointer, pointer),
    "problem_free": (None, pointer),
    "problem_begin": (pointer, c_bool, pointer),
    "problem_add_variable": (c_int, pointer, c_char_p, c_char_p, c_int),
    "problem_add_constraint": (c_int, pointer, c_int, pointer, pointer),
    "problem_set_owner": (None, pointer, c_int, c_char_p),
    "problem_add_change": (None, pointer, c_int64, c_int, pointer),
    "problem_set_decimals": (None, pointer, c_int),
    "problem_place_agent": (None, pointer, c_char_p, c.Point),
    "problem_end": (POINTER(c.Problem), pointer, c_uint64),
    "solve": (pointer, pointer, pointer, pointer),
    "replay": (pointer, c_char_p, pointer, pointer),
    "result_json": (c_char_p, pointer, pointer),
    "result_write_trace": (c_bool, pointer, c_char_p, pointer),
    "result_draw": (c_bool, pointer, pointer, c_size_t, pointer),
    "result_free": (None, pointer),
    "gauge_new": (pointer, pointer, pointer),
    "gauge_text": (None, pointer, pointer),
    "gauge_free": (None, pointer),
    "host_start": (pointer, c_char_p, c_char_p, c_char_p, pointer, pointer),
    "host_problem": (POINTER(c.Problem), pointer),
    "host_agent": (c_int, pointer),
    "host_value": (c_int, pointer, c_int),
    "host_is_running": (c_bool, pointer),
    "host_stop": (None, pointer),
    "host_wait": (pointer, pointer, pointer),
    "host_free": (None, pointer),
    "plugin_load": (POINTER(c.PluginEntry), c_char_p, pointer),
    "send": (None, pointer, c_int, c_int, c_char_p, c_size_t, c_int64),
    "send_to_neighbours": (None, pointer, c_int, c_char_p, c_size_t, c_int64),
    "publish": (None, pointer, c_int, c_char_p, c_size_t, c_int64),
    "await_link": (None, pointer),
    "reveal": (None, pointer, pointer, pointer),
    "now": (c_int64, pointer),
    "nclo": (c_int64, pointer),
    "position": (c_bool, pointer, pointer),
    "wire_bytes": (c_int64, pointer, c_int64, c_int64),
    "set_timer_after": (None, pointer, c_int64, c_int),
    "charge": (None, pointer, c_int64, c_int64),
    "assign": (None, pointer, c_int),
    "report": (None, pointer, c_int),
    "report_together": (None, pointer, c_int, c_int, c_int),
    "declare_infeasible": (None, pointer),
    "doubt_optimum": (None, pointer),
    "finish": (None, pointer),
    "raise": (None, pointer, c_int, c_char_p),
    "log": (None, pointer, c_char_p),
    "run_is_over": (c_bool, pointer),
    "phase": (None, pointer, c_char_p),
    "count": (None, pointer, c_char_p, c_double),
    "chance": (c_double, pointer),
    "pick": (c_int, pointer, c_int),
    "anytime_prepare": (c_bool, pointer, c_int, pointer),
    "anytime_is_on": (c_bool, pointer),
    "anytime_show": (None, pointer, c_int, pointer),
}


@functools.cache
def installation() -> tuple[Path, Path]:
    """The program and the library: those that came with this package, or else those on PATH."""
    package = Path(os.path.abspath(__file__)).parent
    # From pip; in build/python; in lib/python3/dist-packages; in the checkout.
    places = ["_native", "../..", "../../../..", "../../build"]
    prefixes = [Path(os.path.normpath(package / place)) for place in places]
    if on_path := shutil.which("dcopnet"):
        prefixes.append(Path(on_path).resolve().parent.parent)
    for prefix in prefixes:
        if (prefix / "bin/dcopnet").is_file():
            for pattern in ("lib*/libdcopnet.so.1", "lib/*/libdcopnet.so.1"):
                for library in prefix.glob(pattern):
                    return prefix / "bin/dcopnet", library
    raise Error("cannot find libdcopnet.so: build or install dcopnet, and put its program on PATH")


class Library:
    """`lib.send` is dcop_send. The library is loaded when a function is first asked for."""

    @functools.cached_property
    def _handle(self) -> ctypes.CDLL:
        # Under `dcopnet --plugin` the functions are the program's own. A PyDLL keeps the
        # interpreter's lock, which makes the many short calls of an algorithm quicker.
        process = ctypes.PyDLL(None)
        if hasattr(process, "dcop_send"):
            return process
        # A plugin in C looks for the library's functions among the global ones.
        try:
            return ctypes.PyDLL(str(installation()[1]), ctypes.RTLD_GLOBAL)
        except OSError as failure:
            raise error_of(Fault.SYSTEM_FAULT, f"cannot load the library: {failure}") from None

    def __getattr__(self, name: str) -> Any:
        if name not in SIGNATURES:
            raise AttributeError(name)
        if not hasattr(self._handle, "dcop_" + name):
            raise error_of(Fault.SYSTEM_FAULT, f"{installation()[1]} is older than this package, "
                                               f"and lacks dcop_{name}")
        function = self._handle["dcop_" + name]
        function.restype, *function.argtypes = SIGNATURES[name]
        setattr(self, name, function)
        return function


lib = Library()


def call(function: Any, *arguments: object) -> Any:
    """Calls a function that takes a dcop_error last, and raises that if it fails."""
    error = c.Error()
    result = function(*arguments, ctypes.byref(error))
    if not result:
        raise exception_of(error)
    return result


def exception_of(error: c.Error) -> Error:
    return error_of(error.fault, error.message.decode(errors="replace"))


@contextlib.contextmanager
def c_settings(settings: Settings | None) -> Iterator[Any]:
    """The settings as a pointer to dcop_settings."""
    made = ctypes.pointer(c.Settings())
    try:
        for key, value in mapping("`settings`", settings).items():
            text, *others = setting_texts(key, value)
            if others:
                raise UsageError(f"the setting {key!r} has {1 + len(others)} values, and one run "
                                 "takes one; dcopnet.run takes a list")
            call(lib.settings_set, made, encoded(key, "a setting's name"), encoded(text))
        yield made
    finally:
        lib.settings_free(made)


def read_settings(settings: Any) -> dict[str, str]:
    keys = [lib.settings_key(settings, place) for place in range(settings.contents.count)]
    return {os.fsdecode(key): os.fsdecode(lib.setting_text(settings, key)) for key in keys}
