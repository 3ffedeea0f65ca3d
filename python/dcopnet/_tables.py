"""Checks what `Problem.from_arrays` and `from_graph` are given, and makes tables of it."""
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from . import _structs as c
from ._arguments import MOST_INT, MOST_INT64, finite, is_list, mapping, whole
from ._costs import MOST_DECIMALS, Costs, costs_of, tabled
from ._errors import Error, UsageError, warn

NS_IN_A_MS = 10**6

Scope = tuple[Any, ...]
# A function of values can be tabled only once the sizes of all domains are known.
CostsOrFunction = Costs | Callable[..., Any]
Tables = list[tuple[Scope, CostsOrFunction]]


def tables_of(constraints: Any) -> Tables:
    pairs = constraints.items() if isinstance(constraints, Mapping) else constraints
    tables = []
    for pair in pairs if is_list(pairs) else [pairs]:
        try:
            scope, costs = pair
            scope = tuple(scope) if isinstance(scope, tuple | list) else (scope,)
            hash(scope)
        except (TypeError, ValueError):
            raise UsageError("a constraint is a pair of its variables and its costs, "
                             f"not {pair!r}") from None
        is_ready = isinstance(costs, Costs) or callable(costs)
        tables.append((scope, costs if is_ready else costs_of(scope, costs)))
    return tables


def all_tables(constraints: Any, private: Any) -> tuple[Tables, list[str | None]]:
    """The shared constraints and then the private ones, and the name of each one's agent."""
    tables = tables_of(constraints)
    keepers: list[str | None] = [None] * len(tables)
    for agent, own in mapping("`private`", private).items():
        tables += tables_of(own)
        keepers += [str(agent)] * (len(tables) - len(keepers))
    return tables, keepers


def check_owners(owners: Mapping[Any, Hashable], sizes: Mapping[Any, int], tables: Tables,
                 keepers: list[str | None]) -> None:
    for variable in owners:
        if variable not in sizes:
            raise Error(f"there is no variable {variable!r} to give an owner")
    for (scope, _), keeper in zip(tables, keepers):
        if keeper is not None and keeper not in (str(owners.get(v, v)) for v in scope):
            raise Error(f"the constraint on {scope} cannot be private to {keeper!r}, which is the "
                        "agent of none of its variables")


def time_of(what: str, ms: Any) -> int:
    return round(min(finite(what, ms, 0) * NS_IN_A_MS, MOST_INT64))


def changes_of(changes: Any, tables: Tables,
               keepers: list[str | None]) -> list[tuple[int, int, CostsOrFunction]]:
    """Each change's time in ns, the number of its constraint, and its costs."""
    if not is_list(changes):
        raise UsageError(f"`changes` must be a list of (ms, variables, costs), not {changes!r}")
    numbers: dict[tuple[Any, str | None], list[int]] = {}
    for number, ((scope, _), keeper) in enumerate(zip(tables, keepers)):
        numbers.setdefault((scope, keeper), []).append(number)

    found = []
    for change in changes:
        if not isinstance(change, tuple | list) or len(change) not in (3, 4):
            raise UsageError("a change is (ms, variables, costs), and then the agent of a private "
                             f"constraint, not {change!r}")
        [(scope, costs)] = tables_of([change[1:3]])
        keeper = str(change[3]) if len(change) == 4 and change[3] is not None else None
        matches = numbers.get((scope, keeper), [])
        whose = "shared" if keeper is None else f"private to {keeper!r}"
        if len(matches) != 1:
            raise Error(f"a change needs one constraint that is {whose} and on {scope}, in that "
                        f"order, but there are {len(matches)}")
        found.append((time_of("the time of a change", change[0]), matches[0], costs))
    return found


def _is_lopsided(costs: CostsOrFunction) -> bool:
    return isinstance(costs, Costs) and not costs.is_symmetric()


def edge_tables(graph: Any, costs: Any) -> Tables:
    """An undirected graph may name an edge's ends in either order, whichever was typed. A function
    is told that order. A matrix is not, so it can come out turned round.
    """
    edges = list(graph.edges(data=True))
    if callable(costs):
        return tables_of(((a, b), costs(a, b)) for a, b, _ in edges)
    if not isinstance(costs, str):
        first = tables_of(((a, b), costs) for a, b, _ in edges[:1])
        if first and not graph.is_directed() and _is_lopsided(first[0][1]):
            warn("the matrix is not symmetric, and its rows go to the end that graph.edges names "
                 "first, which may not be the one that was typed first; a DiGraph keeps that order")
        return [((a, b), first[0][1]) for a, b, _ in edges]

    tables: Tables = []
    for a, b, attributes in edges:
        if costs not in attributes:
            raise UsageError(f"the edge ({a!r}, {b!r}) has no attribute {costs!r}")
        matrix = attributes[costs]
        tables += tables_of([((a, b), matrix(a, b) if callable(matrix) else matrix)])
        if not (graph.is_directed() or callable(matrix)) and _is_lopsided(tables[-1][1]):
            raise Error(f"the edge ({a!r}, {b!r}): an edge's matrix that is not symmetric needs a "
                        "DiGraph, since an undirected graph forgets which end the rows are for")
    return tables


def sizes_of(tables: Tables, domains: Mapping[Any, int]) -> dict[Any, int]:
    sizes = {variable: whole(f"the number of values of {variable!r}", size, 1, MOST_INT)
             for variable, size in domains.items()}
    for scope, costs in tables:
        if not isinstance(costs, Costs):
            continue
        if costs.forbidden.ndim != len(scope):
            raise Error(f"the costs of {scope} must be numbers, with an axis for each variable")
        for variable, size in zip(scope, costs.forbidden.shape):
            if sizes.setdefault(variable, size) != size:
                raise Error(f"{variable!r} has {sizes[variable]} values, but {size} in {scope}")
            if not 0 < size <= MOST_INT:
                raise Error(f"{variable!r} cannot have {size} values")
    return sizes


def with_functions_tabled(tables: Tables, sizes: Mapping[Any, int]) -> list[tuple[Scope, Costs]]:
    """A function that serves many constraints is tabled once for each shape."""
    made: dict[tuple[int, tuple[int, ...]], Costs] = {}
    ready = []
    for scope, costs in tables:
        if not isinstance(costs, Costs):
            for variable in scope:
                if variable not in sizes:
                    raise Error(f"the constraint on {scope} is a function, so `domains` must give "
                                f"the number of values of {variable!r}")
            key = id(costs), tuple(sizes[variable] for variable in scope)
            if key not in made:
                made[key] = tabled(scope, costs, key[1])
            costs = made[key]
        ready.append((scope, costs))
    return ready


def decimals_of(tables: list[tuple[Scope, Costs]]) -> int:
    for scope, costs in tables:
        if costs.decimals is None:
            raise Error(f"the costs of {scope} have more than {MOST_DECIMALS} decimals; "
                        "give `decimals` to round them")
    return max((costs.decimals or 0 for _, costs in tables), default=0)


def point_of(agent: Any, at: Any) -> c.Point:
    metres = list(at) if is_list(at) and not isinstance(at, set | frozenset) else []
    if len(metres) not in (2, 3):
        raise UsageError(f"the position of {agent!r} must be two or three numbers, not {at!r}")
    return c.Point(*[finite(f"a coordinate of {agent!r}", number) for number in metres])
