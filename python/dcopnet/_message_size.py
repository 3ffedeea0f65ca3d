"""Counts a message's content in the wire model's terms, as no less than it holds."""
import enum
import numbers
import pickle
from typing import Any

from ._errors import UsageError

INTEGER_BYTES = 4
COST_BYTES = 8


def _integers_for(size: int) -> int:
    return -(-size // INTEGER_BYTES)


def count_numbers(data: Any) -> tuple[int, int]:
    """The costs and the small integers that a message's content is taken for."""
    if type(data) is int:
        if -2**63 <= data < 2**63:
            return (0, 1) if -2**31 <= data < 2**31 else (1, 0)
        return 0, _integers_for(data.bit_length() // 8 + 1)
    if type(data) in (tuple, list, set, frozenset, dict):
        costs = integers = 0
        for item in data.items() if type(data) is dict else data:
            if type(item) is int and -2**31 <= item < 2**31:
                integers += 1
                continue
            more_costs, more_integers = count_numbers(item)
            costs += more_costs
            # None or an empty item says something by its place.
            integers += more_integers or not more_costs
        return costs, integers
    if data is None:
        return 0, 0
    if type(data) is float:
        return 1, 0

    costs, integers = _count_entries(data)
    # Attributes travel too: a mask, the index of a Series, or whatever a subclass adds.
    if getattr(data, "__dict__", None) and not isinstance(data, enum.Enum):
        missing = (len(pickle.dumps(data, pickle.HIGHEST_PROTOCOL))
                   - costs * COST_BYTES - integers * INTEGER_BYTES)
        integers += max(0, _integers_for(missing))
    return costs, integers


def _count_entries(data: Any) -> tuple[int, int]:
    if isinstance(data, numbers.Integral):
        return count_numbers(int(data))
    if isinstance(data, dict):
        return count_numbers(dict(data))
    if isinstance(data, tuple | list | set | frozenset):
        return count_numbers(list(data))
    if isinstance(data, str):
        return 0, _integers_for(len(data.encode(errors="surrogatepass")))
    if isinstance(data, bytes | bytearray):
        return 0, _integers_for(len(data))
    if hasattr(getattr(data, "dtype", None), "hasobject"):
        if data.dtype.hasobject:
            return count_numbers(data.tolist())
        return data.size * max(1, -(-data.dtype.itemsize // COST_BYTES)), 0
    if isinstance(data, numbers.Rational):
        parts = count_numbers((data.numerator, data.denominator))
        return (1, 0) if parts == (0, 2) else parts
    if isinstance(data, numbers.Real):
        return 1, 0
    raise UsageError(f"cannot tell how many bytes a {type(data).__name__} takes; give `size`")
