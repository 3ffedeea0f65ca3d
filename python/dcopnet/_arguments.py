"""Checks what the user gives before C sees it. ctypes would wrap, cut or obscurely refuse it."""
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import UsageError

FilePath = str | os.PathLike[str]
Settings = Mapping[str, object]

MOST_INT = 2**31 - 1
MOST_INT64 = 2**63 - 1


def encoded(text: FilePath, what: str = "a name or a path") -> bytes:
    try:
        data = os.fsencode(text)
    except (TypeError, UnicodeError):
        raise UsageError(f"{what} must be a text, not {text!r}") from None
    if b"\0" in data:
        raise UsageError(f"{text!r} has a NUL character")
    return data


def printable(text: str) -> bytes:
    """For a log or a message, where any text will do and a NUL must not end it."""
    return text.replace("\0", "\\0").encode(errors="replace")


def is_switch(value: object) -> bool:
    """Whether it is Python's bool or NumPy's."""
    return isinstance(value, bool) or (getattr(value, "dtype", None) == bool
                                       and getattr(value, "ndim", None) == 0)


def switch(what: str, value: object) -> bool:
    if not (is_switch(value) or (isinstance(value, numbers.Integral) and value in (0, 1))):
        raise UsageError(f"{what} must be True or False, not {value!r}")
    return bool(value)


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def whole(what: str, number: Any, least: int = 0, most: int = MOST_INT64) -> int:
    """A float such as 1e6 will do, since nothing of it is lost."""
    if type(number) is int and least <= number <= most:
        return number
    if not (is_number(number) and abs(number) < 2**64 and number % 1 == 0
            and least <= int(number) <= most):
        raise UsageError(f"{what} must be a whole number from {least} to {most}, not {number!r}")
    return int(number)


def finite(what: str, number: Any, least: float = -math.inf) -> float:
    if not (is_number(number) and least <= number and abs(number) < 1e308):
        start = f" from {least}" if least > -math.inf else ""
        raise UsageError(f"{what} must be a finite number{start}, not {number!r}")
    return float(number)


def mapping(what: str, given: Any) -> dict[Any, Any]:
    """Anything with `items` will do, such as a pandas Series. None is an empty one."""
    if given is not None and not hasattr(given, "items"):
        raise UsageError(f"{what} must be a mapping, not {given!r}")
    return {} if given is None else dict(given.items())


def is_list(value: object) -> bool:
    """Whether it is a list, a tuple, a range, an array or the like."""
    return (isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
            and getattr(value, "ndim", 1) > 0)


def items_of(value: Any) -> list[Any]:
    """A lone value is a list of one."""
    return list(value) if is_list(value) else [value]


def setting_text(value: object) -> str:
    if is_switch(value):
        return "on" if value else "off"
    return os.fsdecode(value) if isinstance(value, bytes | os.PathLike) else str(value)


def setting_texts(key: str, value: object) -> list[str]:
    items = items_of(value)
    if not items or any(item is None or is_list(item) or isinstance(item, Mapping)
                        for item in items):
        raise UsageError(f"the setting {key!r} needs a value, or a flat list of values, "
                         f"not {value!r}")
    return list(map(setting_text, items))
