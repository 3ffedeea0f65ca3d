"""What an algorithm in Python is made from. It mirrors dcop/agent.h."""
import ctypes
import enum
import functools
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from ._arguments import MOST_INT, encoded, finite, is_switch, printable, whole
from ._constraint import Constraint, RowsByValue, Values, Variable, within
from ._errors import UsageError
from ._library import lib
from ._message_size import count_numbers
from ._structs import Point

MOST_COUNT = 2**62 - 1


class Trait(enum.IntFlag):
    """What the runtime may assume. docs/extending.md has their effects."""
    COMPLETE = 1 << 0
    NEEDS_TREE = 1 << 1
    ORDER_INDEPENDENT = 1 << 2
    TERMINATES = 1 << 3
    ALLOWS_OVERTAKING = 1 << 4
    ALLOWS_LOSS = 1 << 5
    ANYTIME = 1 << 6
    SWEEPS_TREE = 1 << 8
    ONE_SIDED = 1 << 9


@dataclass(frozen=True)
class Option:
    """A setting, of its default's type. A text with `choices` must be one of them."""
    default: bool | int | float | str
    help: str = ""
    least: float = -1e18
    most: float = 1e18
    choices: Sequence[str] = ()


@dataclass(frozen=True)
class Setup:
    """The whole run, as `prepare` sees it."""
    variables: Sequence[Variable]
    constraints: Sequence[Constraint]
    settings: Mapping[str, Any]
    has_budget: bool
    lossy: bool
    budget_ms: float | None
    budget_nclos: int | None
    broadcasts: bool  # one frame reaches several neighbours, and none acknowledges it
    may_change: bool = False  # costs will change during the run


class RunIsOver(BaseException):
    """Leaves a callback once the run has ended. It is no Exception, so that none catches it."""


_kept = functools.cache(encoded)


def _lasting(name: str) -> bytes:
    """The names of phases and metrics must outlive their run."""
    if not isinstance(name, str):
        raise UsageError(f"the name of a phase or a metric must be a text, not {name!r}")
    return _kept(name)


class _OutsideRun:
    """Stands in for the address of a dcop_agent on an instance that has none."""

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        raise UsageError("only the instance that a run made can act, and only during that run")


class Algorithm:
    """Subclass this. Each variable gets its own instance, and each callback is one step.

    A variable is its number, and a value is its place in the domain.
    """
    name: ClassVar[str]
    citation: ClassVar[str] = ""
    traits: ClassVar[Trait] = Trait(0)
    kinds: ClassVar[Sequence[str]] = ()
    options: ClassVar[Mapping[str, Option | bool | int | float | str]] = {}
    default_rounds: ClassVar[int | None] = None  # gives it the setting `rounds`
    anytime: ClassVar[str | None] = None  # "als" or "aam": gives it the setting `anytime`
    publication_window: ClassVar[int] = 0  # the most links that `publish` occupies; 0 for all

    # The runtime sets these before `start`.
    id: int
    variable: Variable
    variable_count: int
    domain_size: int
    neighbours: tuple[int, ...]
    constraints: list[Constraint]
    settings: Mapping[str, Any]
    shared: Any  # what `prepare` returned
    # Only with Trait.NEEDS_TREE:
    parent: int | None
    children: tuple[int, ...]
    separator: tuple[int, ...]

    _agent: Any = _OutsideRun()
    _domain_sizes: Sequence[int]  # of every variable
    _kind_numbers: Mapping[str, int]
    # A call into the library is slow, so these keep the answers that never change.
    _wire_sizes: dict[tuple[int, int], int]
    _anytime_is_on: bool
    _binary_rows: list[tuple[int, RowsByValue]]  # the other variable of each binary constraint
    _other_constraints: list[Constraint]
    _addresses: Mapping[Constraint, int]

    def __getstate__(self) -> dict[str, Any]:
        """A copy leaves out the address, which the end of the run would leave dangling."""
        return {name: value for name, value in vars(self).items() if name != "_agent"}

    @classmethod
    def prepare(cls, setup: Setup) -> Any:
        """Called once before the start. It may refuse the problem by raising dcopnet.Error."""

    def start(self) -> None:
        """The variable's first step."""

    def message(self, sender: int, kind: str, data: Any) -> None:
        """Called for each message, with a copy of what was sent."""

    def drained(self) -> None:
        """Called after one or more messages, when no other is waiting."""

    def timer(self, tag: int) -> None:
        """Called when a timer is due."""

    def link_free(self) -> None:
        """Called once for `await_link`."""

    def changed(self, constraint: Constraint) -> None:
        """One of `constraints` has new costs. Without this, a change starts a new instance."""

    def send(self, to: int, kind: str, data: Any = None, size: int | None = None) -> None:
        """`size` is in bytes. By default, it is `wire_bytes` of the numbers in `data`."""
        lib.send(self._agent, whole("the variable to send to", to, 0, self.variable_count - 1),
                 *self._pack(kind, data, size))

    def send_to_neighbours(self, kind: str, data: Any = None, size: int | None = None) -> None:
        """The same to every neighbour, in one transmission where the network can broadcast."""
        lib.send_to_neighbours(self._agent, *self._pack(kind, data, size))

    def publish(self, kind: str, data: Any = None, size: int | None = None) -> None:
        """The same, but it waits while the link is busy, where a newer one replaces it."""
        lib.publish(self._agent, *self._pack(kind, data, size))

    def await_link(self) -> None:
        """Calls `link_free` once, when no publication of this variable waits or occupies a link."""
        lib.await_link(self._agent)

    def _pack(self, kind: str, data: Any, size: int | None) -> tuple[int, bytes, int, int]:
        if not isinstance(kind, str) or kind not in self._kind_numbers:
            raise UsageError(f"{kind!r} is not among the kinds of {self.name}: {list(self.kinds)}")
        if size is None:
            counts = count_numbers(data)
            size = self._wire_sizes.get(counts)
            if size is None:
                size = self._wire_sizes[counts] = self.wire_bytes(*counts)
        else:
            size = whole("a size", size)
        content = pickle.dumps(data, pickle.HIGHEST_PROTOCOL)
        return self._kind_numbers[kind], content, len(content), size

    def wire_bytes(self, costs: int, integers: int) -> int:
        """The wire model's size for a message of so many costs and small integers."""
        return int(lib.wire_bytes(self._agent, whole("the number of costs", costs),
                                  whole("the number of integers", integers)))

    def set_timer(self, ms: float, tag: int = 0) -> None:
        """Calls `timer` once, so long after the end of this step."""
        lib.set_timer_after(self._agent, round(min(finite("a delay", ms, 0) * 1e6, 2**62)),
                            whole("a tag", tag, -MOST_INT - 1, MOST_INT))

    def now(self) -> float:
        """The agent's own clock in milliseconds, with the work of this step so far."""
        return float(lib.now(self._agent) / 1e6)

    def nclo(self) -> int:
        """The agent's count of non-concurrent logic operations, which budget-nclos limits."""
        return int(lib.nclo(self._agent))

    def position(self) -> tuple[float, float, float] | None:
        """Where the agent is now, as x, y and z in metres. None if the layout has no positions."""
        point = Point()
        is_known = lib.position(self._agent, ctypes.byref(point))
        return (point.x, point.y, point.z) if is_known else None

    def charge(self, operations: int, checks: int = 0) -> None:
        """Counts work. Operations take time; constraint checks only add to the NCCC count."""
        self._charge(whole("a count of operations", operations, 0, MOST_COUNT),
                     whole("a count of checks", checks, 0, MOST_COUNT))

    def _charge(self, operations: int, checks: int) -> None:
        lib.charge(self._agent, operations, checks)
        if lib.run_is_over(self._agent):
            raise RunIsOver

    def check(self, constraint: Constraint, values: Values) -> float:
        """Looks up a cost, and counts one operation and one check."""
        self._charge(1, 1)
        return constraint.cost(values)

    def local_costs(self, values: Values) -> list[float]:
        """For each own value, the sum of the own constraints, given the neighbours' values.

        A constraint is left out, and is no work, if its costs are another agent's secret or if a
        mapping of values lacks one of its variables.
        """
        try:
            rows = [by_value[values[other]] for other, by_value in self._binary_rows]
            for constraint in self._other_constraints:
                rows.append(constraint.costs_of(self.id, values))
        except KeyError:
            rows = [constraint.costs_of(self.id, values) for constraint in self.constraints
                    if constraint.is_known
                    and all(v == self.id or v in values for v in constraint.scope)]
        checks = self.domain_size * len(rows)
        self._charge(checks, checks)
        return list(map(sum, zip(*rows))) if rows else [0] * self.domain_size

    def reveal(self, constraint: Constraint, values: Values | None = None) -> None:
        """Notes that this step sends the private cost at these values, or all, to another agent."""
        if constraint not in self.constraints:
            raise UsageError("a variable can reveal only one of its own `constraints`")
        chosen = None if values is None else (ctypes.c_int * len(constraint.scope))(
            *[within(values[v], self._domain_sizes[v]) for v in constraint.scope])
        lib.reveal(self._agent, self._addresses[constraint], chosen)

    def assign(self, value: int) -> None:
        """Takes a value, from the end of this step on."""
        lib.assign(self._agent, within(value, self.domain_size))

    def report(self, value: int) -> None:
        """Makes this value the variable's answer, whatever it holds later."""
        lib.report(self._agent, within(value, self.domain_size))

    def report_together(self, number: int, values: Mapping[int, int]) -> None:
        """Gives some values of the best assignment of that number, as dcop_report_together."""
        for variable, value in values.items():
            variable = whole("a variable", variable, 0, self.variable_count - 1)
            lib.report_together(self._agent, whole("a number", number, -MOST_INT - 1, MOST_INT),
                                variable, within(value, self._domain_sizes[variable]))

    def show(self, value: int, values: Values) -> None:
        """Shows the anytime mechanism this value, with every neighbour's. See dcop/anytime.h."""
        if self._anytime_is_on:
            row = (ctypes.c_int * len(self.neighbours))(
                *[within(values[v], self._domain_sizes[v]) for v in self.neighbours])
            lib.anytime_show(self._agent, within(value, self.domain_size), row)

    def finish(self) -> None:
        """This variable is done. Messages that still come are delivered."""
        lib.finish(self._agent)

    def declare_infeasible(self) -> None:
        lib.declare_infeasible(self._agent)

    def doubt_optimum(self) -> None:
        """States that the answer may not be optimal, despite Trait.COMPLETE."""
        lib.doubt_optimum(self._agent)

    def chance(self) -> float:
        """A number in [0, 1) from this variable's own stream, which depends on the seed alone."""
        return float(lib.chance(self._agent))

    def pick(self, count: int) -> int:
        """One of 0 to count - 1, from the same stream."""
        return int(lib.pick(self._agent, whole("the count to pick from", count, 1, MOST_INT)))

    def phase(self, name: str) -> None:
        """Books this step and the variable's later ones to a phase."""
        lib.phase(self._agent, _lasting(name))

    def count(self, metric: str, amount: float = 1) -> None:
        """Adds to a metric of the run. A truth counts as 1 or 0."""
        lib.count(self._agent, _lasting(metric),
                  finite("an amount", int(amount) if is_switch(amount) else amount))

    def log(self, *things: object) -> None:
        """Writes a line to the run's log, after the simulated time and the variable's name."""
        lib.log(self._agent, b"%s", printable(" ".join(map(str, things))))
