"""Variables and constraints as an algorithm sees them."""
import ctypes
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _structs as c
from ._arguments import is_switch, whole
from ._errors import Error

FORBIDDEN = math.inf

Values = Mapping[int, int] | Sequence[int]


class Constraint:
    """Costs as the solver has them: whole numbers to minimise, or FORBIDDEN.

    It has its own copy of them, so it may outlive its run or go into a message. A real agent has
    the costs of only the constraints that it knows, which `is_known` tells. Where costs are private
    or change, each variable has its own object for a constraint, and those compare as equal.
    """

    def __init__(self, constraint: Any, tables: dict[int, Any]) -> None:
        self.scope: tuple[int, ...] = tuple(constraint.scope[:constraint.arity])
        self.is_private: bool = constraint.is_private
        self._identity = object()
        self._take_costs(constraint, tables)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constraint) and self._identity is other._identity

    def __hash__(self) -> int:
        return id(self._identity)

    def _take_costs(self, constraint: Any, tables: dict[int, Any]) -> None:
        table = constraint.table.contents
        self._sizes: list[int] = table.sizes[:table.arity]
        self.is_small_pair = len(self.scope) == 2 and math.prod(self._sizes) <= 1024
        self.is_known = bool(table.costs)
        self._cells: list[float] | None = None
        self._listed: dict[tuple[int, ...], float] = {}
        self._unlisted = _cost(table.unlisted)
        if not self.is_known:
            self._name = os.fsdecode(constraint.name)
            return

        address = ctypes.addressof(table)
        if address not in tables:
            costs = map(_cost, table.costs[:table.count])
            values = iter(table.tuples[:table.count * table.arity] if table.sparse else ())
            tables[address] = (dict(zip(zip(*[values] * table.arity), costs)) if table.sparse
                               else list(costs))
        if table.sparse:
            self._listed = tables[address]
        else:
            self._cells = tables[address]

    def cost(self, values: Values) -> float:
        """`values[v]` is the value of variable v. This counts no work: see Algorithm.check."""
        if self._cells is None:
            if not self.is_known:
                raise Error(f"the costs of the constraint '{self._name}' are not known here: a "
                            "real agent knows only the costs of its own constraints, and only "
                            "its owner those of a private one")
            chosen = tuple(within(values[v], size) for v, size in zip(self.scope, self._sizes))
            return self._listed.get(chosen, self._unlisted)
        cell = 0
        for variable, size in zip(self.scope, self._sizes):
            cell = cell * size + within(values[variable], size)
        return self._cells[cell]

    def costs_of(self, free: int, values: Values) -> list[float]:
        """The cost for each value of the variable `free`, given those of the others."""
        count = self._sizes[self.scope.index(free)]
        if self._cells is None:
            others = {v: values[v] for v in self.scope if v != free}
            return [self.cost({**others, free: value}) for value in range(count)]
        first, stride = 0, 0
        for variable, size in zip(self.scope, self._sizes):
            if variable == free:
                first, stride = first * size, 1
            else:
                first, stride = first * size + within(values[variable], size), stride * size
        return self._cells[first:first + count * stride:stride]


class RowsByValue(dict[int, list[float]]):
    """A binary constraint's costs for one variable, by the other's value, made on demand."""

    def __init__(self, constraint: Constraint, free: int, other: int) -> None:
        self._constraint, self._free, self._other = constraint, free, other

    def __missing__(self, value: int) -> list[float]:
        row = self[value] = self._constraint.costs_of(self._free, {self._other: value})
        return row


def _cost(cost: int) -> float:
    return FORBIDDEN if cost == c.FORBIDDEN_COST else cost


def within(value: int, size: int) -> int:
    """One of a variable's values. A truth is the value 0 or 1, as it is when it indexes a list."""
    if type(value) is int and 0 <= value < size:
        return value
    return whole("a variable's value", int(value) if is_switch(value) else value, 0, size - 1)


@dataclass(frozen=True)
class Variable:
    name: str
    domain: Sequence[int | str]  # the values as the file has them
    neighbours: tuple[int, ...]


def variable_of(variable: Any) -> Variable:
    domain = variable.domain.contents
    values: Sequence[int | str] = range(domain.size)
    if domain.words:
        values = [os.fsdecode(word) for word in domain.words[:domain.size]]
    elif domain.numbers:
        values = domain.numbers[:domain.size]
    return Variable(os.fsdecode(variable.name), values,
                    tuple(variable.neighbours[:variable.neighbour_count]))
