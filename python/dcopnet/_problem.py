"""Problems: read from a file, or built from arrays or a graph."""
import copy
import ctypes
import functools
import os
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from . import _structs as c
from ._arguments import (MOST_INT, FilePath, Settings, encoded, mapping, setting_texts, switch,
                         whole)
from ._constraint import Variable, variable_of
from ._display import facts_html, picture_of
from ._errors import UsageError, warn
from ._library import c_settings, call, exception_of, lib
from ._stated import Assignment, Number, StatedConstraint, Units, places_of
from ._tables import (NS_IN_A_MS, Tables, all_tables, changes_of, check_owners, decimals_of,
                      edge_tables, point_of, sizes_of, tables_of, time_of, with_functions_tabled)

Constraints = Mapping[Any, Any] | Iterable[tuple[Any, Any]]

READER_SETTINGS = ("positions", "position-unit", "links", "owners", "objective", "colours",
                   "ms-per-metre")


class Problem:
    """Make one with `read`, `from_arrays`, `from_graph` or `dcopnet.generate`.

    It is read-only, and can be pickled.
    """

    def __init__(self, pointer: Any) -> None:
        if not isinstance(pointer, ctypes.POINTER(c.Problem)):
            raise UsageError("make a Problem with Problem.read, from_arrays or from_graph")
        self._pointer = pointer
        self._read_with: dict[str, list[str]] = {}
        self.objective = "max" if pointer.contents.maximise else "min"
        # The end of the process frees it anyway, and the user's own exit handlers may still use it.
        weakref.finalize(self, lib.problem_free, pointer).atexit = False

    def __getstate__(self) -> tuple[bytes, dict[str, Any]]:
        """Copies and pickles get the whole problem, so that each has its own memory."""
        room = ctypes.create_string_buffer(call(lib.problem_pack, self._pointer, None, 0))
        call(lib.problem_pack, self._pointer, room, len(room))
        return room.raw, {name: value for name, value in vars(self).items()
                          if name not in ("_pointer", "variables", "constraints")}

    def __setstate__(self, state: tuple[bytes, dict[str, Any]]) -> None:
        packed, attributes = state
        Problem.__init__(self, call(lib.problem_unpack, packed, len(packed)))
        vars(self).update(attributes)

    @functools.cached_property
    def variables(self) -> list[Variable]:
        problem = self._pointer.contents
        return [variable_of(problem.variables[v]) for v in range(problem.variable_count)]

    @functools.cached_property
    def constraints(self) -> list[StatedConstraint]:
        """In the problem's own sign and scale, and with the costs at the start."""
        return [StatedConstraint(self, number)
                for number in range(self._pointer.contents.constraint_count)]

    @property
    def name(self) -> str:
        return os.fsdecode(self._pointer.contents.name or b"")

    @property
    def constant(self) -> Number:
        """What every assignment's value has besides its constraints."""
        return Units.of(self._pointer).number(self._pointer.contents.constant)

    @property
    def bound(self) -> Number:
        """A value that is this bad or worse is forbidden. It is infinite where there is none."""
        return Units.of(self._pointer).number(self._pointer.contents.bound)

    def value(self, assignment: Assignment | None) -> Number | None:
        """As a Result's `value`: None if the assignment is forbidden, or is None itself.

        Costs that change are those at the end of the problem's duration. See `at` for other times.
        """
        if assignment is None:
            return None
        given = mapping("an assignment", assignment)
        places = places_of(self.variables, given)
        if len(given) > len(places):
            names = {variable.name for variable in self.variables}
            strangers = [key for key in given if str(key) not in names]
            raise UsageError(f"there is no variable {strangers[0]!r}" if strangers
                             else "the assignment names a variable twice")
        problem = self._pointer.contents
        last = (Problem(call(lib.problem_at, self._pointer, problem.duration - 1))
                if problem.change_count else self)
        cost = lib.problem_cost(last._pointer, (ctypes.c_int * len(places))(*places))
        return None if cost == c.FORBIDDEN_COST else Units.of(self._pointer).number(cost)

    def _facts(self) -> dict[str, object]:
        problem = self._pointer.contents
        return {"objective": self.objective, "agents": problem.layout.agent_count,
                "variables": problem.variable_count, "constraints": problem.constraint_count,
                **({"changes": problem.change_count} if problem.change_count else {})}

    def __repr__(self) -> str:
        facts = ", ".join(f"{name}={fact}" for name, fact in self._facts().items())
        return f"<Problem {self.name!r}: {facts}>"

    def _repr_html_(self) -> str:
        return facts_html(f"Problem {self.name}", self._facts(), self.notes,
                          picture_of(lib.problem_draw, self._pointer))

    @property
    def positions(self) -> dict[str, tuple[float, ...]]:
        """Each agent's and relay's x and y, and z if any has a height. Empty with only links."""
        layout = self._pointer.contents.layout
        points = layout.positions[:layout.node_count] if layout.positions else []
        axes = 3 if any(point.z for point in points) else 2
        return {os.fsdecode(name): (point.x, point.y, point.z)[:axes]
                for name, point in zip(layout.names[:layout.node_count], points)}

    @property
    def notes(self) -> list[str]:
        """What was assumed or left out. Each was given as a Note when the problem was made."""
        problem = self._pointer.contents
        return [note.decode(errors="replace") for note in problem.notes[:problem.note_count]]

    @property
    def change_times_ms(self) -> list[float]:
        """When some constraint gets new costs, in order."""
        problem = self._pointer.contents
        changes = problem.changes[:problem.change_count]
        return [time / NS_IN_A_MS for time in sorted({change.time for change in changes})]

    def at(self, ms: float) -> "Problem":
        """The problem with the costs that it has at that time, and with no changes."""
        borrowed = Problem(call(lib.problem_at, self._pointer, time_of("`ms`", ms)))
        borrowed._read_with = self._read_with
        return copy.copy(borrowed)  # the copy has tables of its own, so it may outlive this problem

    def save(self, path: FilePath) -> None:
        """Writes a file, such as a scenario needs. A Note says what its format could not hold."""
        lost = c.Warnings()
        call(lib.problem_write, self._pointer, encoded(path), ctypes.byref(lost))
        for text in lost.texts[:lost.count]:
            warn(text.value.decode(errors="replace"))

    @classmethod
    def _announce(cls, pointer: Any) -> "Problem":
        problem = cls(pointer)
        for note in problem.notes:
            warn(note)
        return problem

    @classmethod
    def read(cls, path: FilePath, settings: Settings | None = None, seed: int = 1) -> "Problem":
        """Reads a file of any known format. The seed places the agents if nothing else does."""
        texts = {key: setting_texts(key, value)
                 for key, value in mapping("`settings`", settings).items()}
        with c_settings(texts) as given:
            pointer = call(lib.problem_read, encoded(path), given, whole("a seed", seed))
        problem = cls._announce(pointer)
        problem._read_with = texts
        return problem

    def _check_read_with(self, texts: Mapping[str, list[str]]) -> None:
        """A setting of the reader comes too late for a problem that was made without it."""
        for key in READER_SETTINGS:
            if key in texts and texts[key] != self._read_with.get(key):
                raise UsageError(f"this Problem was made without that {key}; give the setting to "
                                 "Problem.read, or solve the file's path")

    @classmethod
    def from_arrays(cls, constraints: Constraints = (), *,
                    private: Mapping[Any, Constraints] | None = None,
                    changes: Iterable[tuple[Any, ...]] = (),
                    domains: Mapping[Any, int] | None = None, maximise: bool = False,
                    owners: Mapping[Any, Hashable] | None = None,
                    positions: Mapping[Any, Sequence[float]] | None = None,
                    decimals: int | None = None, seed: int = 1) -> "Problem":
        """Each constraint is a tuple of variables, and an array with an axis for each of them.

        In place of an array it may have a function of their values, which is tabled. An infinite or
        masked entry is forbidden. `domains` gives variables and their sizes ahead of those that the
        arrays show, `owners` their agents, and `positions` the agents' x, y and perhaps z in
        metres. Costs are rounded to `decimals`, which by default is the fewest that hold them
        exactly.

        `private` gives agents further constraints, whose costs only they know. `changes` are
        `(ms, variables, array)` in order of time, with the agent as a fourth item if the constraint
        is private.
        """
        tables, keepers = all_tables(constraints, private)
        later = changes_of(changes, tables, keepers)
        given = tables + [(tables[number][0], costs) for _, number, costs in later]
        sizes = sizes_of(given, mapping("`domains`", domains))
        every_table = with_functions_tabled(given, sizes)
        owners = mapping("`owners`", owners)
        check_owners(owners, sizes, tables, keepers)
        decimals = (decimals_of(every_table) if decimals is None
                    else whole("`decimals`", decimals, 0, 18))
        distinct = {id(costs): (scope, costs) for scope, costs in reversed(every_table)}
        cells = {key: costs.cells(scope, decimals) for key, (scope, costs) in distinct.items()}
        agents = {v: encoded(str(owners.get(v, v))) for v in sizes}
        names = {v: encoded(str(v)) for v in sizes}
        points = [(encoded(str(agent)), point_of(agent, at))
                  for agent, at in mapping("`positions`", positions).items()]
        seed = whole("a seed", seed)

        error = c.Error()
        draft = lib.problem_begin(switch("`maximise`", maximise), ctypes.byref(error))
        numbers = {v: lib.problem_add_variable(draft, names[v], agents[v], size)
                   for v, size in sizes.items()}
        for (scope, costs), keeper in zip(every_table, keepers):
            variables = (ctypes.c_int * len(scope))(*[numbers[v] for v in scope])
            number = lib.problem_add_constraint(draft, len(scope), variables,
                                                cells[id(costs)].ctypes.data)
            if keeper is not None:
                lib.problem_set_owner(draft, number, encoded(keeper))
        for (time, number, _), (_, costs) in zip(later, every_table[len(tables):]):
            lib.problem_add_change(draft, time, number, cells[id(costs)].ctypes.data)
        for agent, point in points:
            lib.problem_place_agent(draft, agent, point)
        lib.problem_set_decimals(draft, decimals)
        pointer = lib.problem_end(draft, seed)
        if not pointer:
            raise exception_of(error)
        return cls._announce(pointer)

    @classmethod
    def from_graph(cls, graph: Any, costs: Callable[[Any, Any], Any] | Any = "costs", *,
                   asymmetric: bool = False, changes: Iterable[tuple[Any, ...]] = (),
                   domain: int | None = None, maximise: bool = False, decimals: int | None = None,
                   seed: int = 1) -> "Problem":
        """A variable for each node of a NetworkX graph, and a constraint for each edge.

        `costs` is one matrix for all edges, a function of an edge's two ends that gives it, or the
        name of the edge attribute that has it. Its rows are for the end that `graph.edges` names
        first, which only a DiGraph keeps as it was typed. A node's attribute "costs" is a unary
        constraint, and "pos" its place in metres. `domain` is the size for a node that no
        constraint gives one. With `asymmetric`, each edge of a DiGraph is private to the node that
        it leaves, and a node's costs to that node. `changes` are as for `from_arrays`.

        A node's costs, and what a function of an edge's ends gives, may be a function of values.
        """
        if not hasattr(graph, "is_directed"):
            raise UsageError(f"a graph must be one of NetworkX, not a {type(graph).__name__}")
        if switch("`asymmetric`", asymmetric) and not graph.is_directed():
            raise UsageError("`asymmetric` needs a DiGraph, with an edge for each side that has "
                             "costs; graph.to_directed() makes one")
        unaries = tables_of(((node,), unary) for node, unary in graph.nodes(data="costs")
                            if unary is not None)
        edges = edge_tables(graph, costs)
        private: dict[Any, Tables] = {}
        for scope, table in unaries + edges if asymmetric else ():
            private.setdefault(scope[0], []).append((scope, table))
        sizes = sizes_of(unaries + edges, {})
        if domain is None and not sizes and unaries + edges:
            raise UsageError("the costs are functions, so give `domain`, the number of values")
        usual = (max([1, *sizes.values()]) if domain is None
                 else whole("`domain`", domain, 1, MOST_INT))
        return cls.from_arrays(
            [] if asymmetric else unaries + edges, private=private, changes=changes,
            domains={node: sizes.get(node, usual) for node in graph.nodes},
            positions={node: at for node, at in graph.nodes(data="pos") if at is not None},
            maximise=maximise, decimals=decimals, seed=seed)
