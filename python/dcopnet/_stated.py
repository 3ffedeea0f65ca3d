"""Constraints and values as the problem states them: by name, and in its own sign and scale."""
import ctypes
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._arguments import is_switch, mapping
from ._constraint import Variable
from ._costs import EXACT_IN_A_FLOAT
from ._errors import Error, UsageError
from ._library import lib
from ._structs import FORBIDDEN_COST

Assignment = Mapping[Any, Any]
Number = int | float

MOST_CELLS_OF_AN_ARRAY = 10**8


@dataclass(frozen=True)
class Units:
    """Turns the solver's whole costs back into the problem's numbers, as a result's JSON does."""
    sign: int
    scale: int

    @classmethod
    def of(cls, problem: Any) -> "Units":
        return cls(-1 if problem.contents.maximise else 1, 10**problem.contents.decimals)

    def number(self, cost: int) -> Number:
        if cost == FORBIDDEN_COST:
            return self.sign * math.inf
        quotient, rest = divmod(self.sign * cost, self.scale)
        return self.sign * cost / self.scale if rest else quotient

    def array(self, costs: Any) -> Any:
        """It holds integers or else floats, or Python's numbers where floats would lose digits."""
        import numpy
        forbidden = costs == FORBIDDEN_COST
        if self.scale == 1 and not forbidden.any():
            return self.sign * costs
        if (abs(costs[~forbidden]) > EXACT_IN_A_FLOAT).any():
            return numpy.frompyfunc(self.number, 1, 1)(costs)
        return numpy.where(forbidden, self.sign * math.inf, self.sign * costs / float(self.scale))


def places_of(variables: Sequence[Variable], assignment: Assignment) -> list[int]:
    """Where each variable's value is in its domain. A key stands for its text, as in a graph."""
    named = {str(key): value for key, value in assignment.items()}
    places = []
    for variable in variables:
        value = named.get(variable.name)
        if value is None:
            raise UsageError(f"the assignment has no value for {variable.name!r}")
        wanted = int(value) if is_switch(value) or isinstance(value, numbers.Integral) else value
        try:
            # A domain with one word has only words, also where the file has numbers among them.
            places.append(variable.domain.index(
                str(value) if isinstance(variable.domain[0], str) else wanted))
        except ValueError:
            raise UsageError(f"{value!r} is not among the values of {variable.name!r}") from None
    return places


class StatedConstraint:
    """One of `Problem.constraints`. A forbidden entry is infinite, and negative among rewards."""

    def __init__(self, problem: Any, number: int) -> None:
        self._problem, self._number = problem, number  # the problem owns the memory
        stated = self._stated()
        self._variables = [problem.variables[v] for v in stated.scope[:stated.arity]]
        self.name: str = os.fsdecode(stated.name)
        self.scope: tuple[str, ...] = tuple(variable.name for variable in self._variables)
        # The agent that alone knows a private constraint.
        self.owner: str | None = (os.fsdecode(problem._pointer.contents.layout.names[stated.owner])
                                  if stated.is_private else None)

    def _stated(self) -> Any:
        return self._problem._pointer.contents.constraints[self._number]

    def _table(self) -> Any:
        table = self._stated().table
        if not table.contents.costs:
            raise Error(f"this part of a problem lacks the costs of the constraint {self.name!r}")
        return table

    @property
    def costs(self) -> Any:
        """A NumPy array with an axis for each variable of `scope`, in the order of its `domain`."""
        import numpy
        table = self._table().contents
        shape = table.sizes[:table.arity]
        if table.sparse and math.prod(shape) > MOST_CELLS_OF_AN_ARRAY:
            raise Error(f"the constraint {self.name!r} has too many cells for an array; "
                        "`value` gives one at a time")
        costs = numpy.ctypeslib.as_array(table.costs, [table.count])
        if table.sparse:
            listed, costs = costs, numpy.full(shape, table.unlisted, numpy.int64)
            tuples = numpy.array(table.tuples[:table.count * table.arity], int)
            costs[tuple(tuples.reshape(table.count, table.arity).T)] = listed
        return Units.of(self._problem._pointer).array(costs.reshape(shape))

    def value(self, assignment: Assignment) -> Number:
        """The entry for an assignment that has at least the variables of `scope`."""
        given = mapping("an assignment", assignment)
        places = places_of(self._variables, given)
        cost = lib.table_cost(self._table(), (ctypes.c_int * len(places))(*places))
        return Units.of(self._problem._pointer).number(cost)

    def __repr__(self) -> str:
        whose = f", private to {self.owner!r}" if self.owner is not None else ""
        return f"<constraint {self.name!r} on {self.scope}{whose}>"
