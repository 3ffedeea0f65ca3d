"""Turns the user's arrays of costs into the library's whole numbers, without losing a digit.

NumPy is imported where it is used, since the rest of the package works without it.
"""
import itertools
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._arguments import is_switch
from ._errors import Error
from ._structs import FORBIDDEN_COST

MOST_DECIMALS = 9
EXACT_IN_A_FLOAT = 2**53
TOO_LARGE = 2**62
MOST_TABLED_CELLS = 10**7


@dataclass(frozen=True)
class Costs:
    """Arrays of one shape. An entry is `integers + reals`, and both are 0 where it is forbidden."""
    integers: Any
    reals: Any
    forbidden: Any
    decimals: int | None  # the fewest that hold every entry, unless that is over MOST_DECIMALS

    def is_symmetric(self) -> bool:
        import numpy
        return all(numpy.array_equal(part, part.T)
                   for part in (self.integers, self.reals, self.forbidden))

    def cells(self, scope: Any, decimals: int) -> Any:
        """The entries times 10 ** decimals, as the library takes them."""
        import numpy
        reals = _widened(self.reals)
        if (abs(self.integers.astype(float) + reals) * 10.0**decimals >= TOO_LARGE).any():
            raise Error(f"the costs of {scope} do not fit in 62 bits with {decimals} decimals")
        cells = self.integers * 10**decimals
        if reals.any():
            # A float's last bits are noise, so it is scaled only as far as it has decimals. The
            # product of a large one would be rounded, so its whole part is scaled as an integer.
            own = decimals if self.decimals is None else min(self.decimals, decimals)
            large = numpy.trunc(reals) * (abs(reals) * 10**own >= EXACT_IN_A_FLOAT / 2)
            cells += large.astype(numpy.int64) * 10**decimals
            cells += ((reals - large) * 10**own).round().astype(numpy.int64) * 10**(decimals - own)
        return numpy.ascontiguousarray(numpy.where(self.forbidden, FORBIDDEN_COST, cells),
                                       numpy.int64)


def _widened(reals: Any) -> Any:
    import numpy
    return reals.astype(numpy.promote_types(reals.dtype, float))


def _unmasked(given: Any) -> tuple[Any, Any]:
    """The entries, with 0 for each masked one, and the mask. NumPy drops the masks in a list."""
    import numpy
    if numpy.ma.isMaskedArray(given):
        return given.filled(0), numpy.ma.getmaskarray(given)
    if isinstance(given, list | tuple):
        if {int, float}.issuperset(map(type, given)):
            return given, [False] * len(given)
        entries, masks = zip(*map(_unmasked, given))
        return entries, masks
    return given, numpy.zeros(numpy.shape(given), bool)


def _decimals_of(reals: Any) -> int | None:
    import numpy
    wide = _widened(reals[reals != numpy.trunc(reals)])
    for decimals in range(MOST_DECIMALS + 1):
        # A sum such as 0.1 + 0.2 is off in its last bits. Those of a large entry are real digits.
        slack = numpy.minimum(4 * numpy.finfo(reals.dtype).eps * abs(wide), 10.0**-(decimals + 3))
        rounded = wide.round(decimals)
        if ((rounded.astype(reals.dtype) == wide) | (abs(rounded - wide) <= slack)).all():
            return decimals
    return None


def costs_of(scope: Any, given: Any) -> Costs:
    """An infinite or masked entry is forbidden."""
    import numpy
    too_large = f"the costs of {scope} do not fit in 62 bits"
    try:
        entries, mask = _unmasked(given)
        values = numpy.asarray(entries)
        if values.dtype == object and all(isinstance(v, numbers.Real) for v in values.flat):
            values = values.astype(float)
    except OverflowError:
        raise Error(too_large) from None
    except ValueError:
        raise Error(f"the costs of {scope} must have rows of one length") from None
    if values.dtype.kind not in "biuf" or values.ndim == 0:
        raise Error(f"the costs of {scope} must be numbers, with an axis for each variable")
    if numpy.isnan(values).any():
        raise Error(f"the costs of {scope} have a NaN; a forbidden entry is infinite or masked")

    forbidden = numpy.isinf(values) | numpy.asarray(mask, bool)
    values = numpy.where(forbidden, values.dtype.type(0), values)
    sizes = abs(values.astype(float))
    if (sizes >= TOO_LARGE).any():
        raise Error(too_large)
    if values.dtype.kind != "f":
        return Costs(values.astype(numpy.int64), numpy.zeros(values.shape), forbidden, 0)

    # One float in a list makes NumPy round the large integers beside it, so those are read again.
    integers = numpy.zeros(values.shape, numpy.int64)
    large = sizes >= EXACT_IN_A_FLOAT
    if large.any():
        integers[large] = [int(entry) for entry in numpy.array(entries, object)[large]]
        values[large] = 0
    return Costs(integers, values, forbidden, _decimals_of(values))


def tabled(scope: Any, function: Callable[..., Any], shape: tuple[int, ...]) -> Costs:
    """Calls the function with each combination of values, in the order of the scope."""
    if math.prod(shape) > MOST_TABLED_CELLS:
        raise Error(f"the function on {scope} would fill {math.prod(shape):,} cells, and the limit "
                    f"is {MOST_TABLED_CELLS:,}")
    entries: list[Any] = []
    for values in itertools.product(*map(range, shape)):
        try:
            entry = function(*values)
        except Exception as failure:
            raise Error(f"the function on {scope} failed at {values}: "
                        f"{type(failure).__name__}: {failure}") from failure
        if not (isinstance(entry, numbers.Real) or is_switch(entry)):
            raise Error(f"the function on {scope} gave {entry!r} at {values}, and no number; a "
                        "forbidden entry is infinite")
        entries.append(entry)
    # Nested lists keep a large integer exact beside a float, as an array would not.
    for size in reversed(shape[1:]):
        entries = [entries[start:start + size] for start in range(0, len(entries), size)]
    return costs_of(scope, entries)
