"""A database's rows as pandas frames."""
import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from ._arguments import FilePath, finite, items_of
from ._program import ask_program, run_program, text_of

Deadlines = float | Iterable[float] | None

# `results` has these settings as columns already.
SETTINGS_WITH_COLUMNS = {"agents", "density", "fidelity", "objective"}
RUN_COLUMNS = ["run", "instance", "instance_label", "seed", "algorithm", "tree", "network",
               "algorithm_label", "tree_label", "network_label", "run_label", "method"]
POINT_COLUMNS = ["time_ms", "nclo", "value", "current", "best_seen"]

# As in the report's curves, a run without one of its own is a single step at its end.
POINTS = """
WITH runs AS MATERIALIZED (SELECT * FROM judged_runs WHERE cause IS NULL AND algorithm IS NOT NULL)
SELECT run, time_ms, q.nclo, q.value, current, best_seen
FROM runs CROSS JOIN quality q USING (solve_id)
UNION ALL
SELECT run, coalesce(runtime_ms, last_ms), nclo, iif(changing, value, answer), NULL, NULL
FROM runs WHERE NOT EXISTS (SELECT 1 FROM quality WHERE solve_id = runs.solve_id)
ORDER BY 1, 2"""


def selection_options(scenario: str | None, at: Deadlines = None) -> list[str]:
    options = [f"--scenario={text_of('`scenario`', scenario)}"] if scenario is not None else []
    if at is not None:
        options.append("--at=" + ",".join(str(finite("a deadline", s, 0)) for s in items_of(at)))
    return options


def _rows(database: FilePath, query: str, options: list[str], warns: bool = False) -> Any:
    return ask_program("query", "--json", *options, "--", database, query, warns=warns)


def _runs(database: FilePath, options: list[str]) -> tuple[Any, list[str]]:
    """The selected runs, and the names of the columns that show their swept settings."""
    import pandas
    rows = _rows(database, "SELECT * FROM selected", options, warns=True)
    columns = "SELECT name FROM pragma_table_info('selected', 'main') ORDER BY cid"
    names = [row["name"] for row in _rows(database, columns, [])]
    frame = pandas.DataFrame(rows, columns=names)
    swept = _rows(database, "SELECT name FROM swept_settings ORDER BY name", options)
    used = [{**json.loads(row["instance_settings"]), **json.loads(row["settings"])}
            for row in (rows if swept else ())]
    shown = []
    for name in (row["name"] for row in swept):
        if name in SETTINGS_WITH_COLUMNS:
            shown.append(name)
        else:
            shown.append(f"{name}_setting" if name in (*names, *POINT_COLUMNS) else name)
            frame[shown[-1]] = [settings.get(name) for settings in used]
    return frame, shown


def results(database: FilePath, query: str | None = None, *, scenario: str | None = None,
            at: Deadlines = None) -> Any:
    """A pandas frame of the runs that are not outdated, or of a saved query, or of some SQL.

    The runs have a further column for each swept setting. `at` has the seconds for the saved query
    "deadlines".
    """
    import pandas
    options = selection_options(scenario, at)
    if query is None:
        return _runs(database, options)[0]
    if rows := _rows(database, query, options, warns=True):
        return pandas.DataFrame(rows)
    # JSON without rows does not name the columns.
    header = run_program("query", "--format=csv", *options, "--", database, query, warns=False)
    return pandas.DataFrame(columns=next(csv.reader(io.StringIO(header.decode(errors="replace"))),
                                         []))


def curves(database: FilePath, *, scenario: str | None = None) -> Any:
    """A pandas frame with a row for each point of each run's curve, in order of time.

    `value` holds from `time_ms` and `nclo` on. A row has its run's labels, seed and swept settings.
    A run without a curve is one point at its end, and one that failed has none.
    """
    import pandas
    options = selection_options(scenario)
    runs, swept = _runs(database, options)
    points = pandas.DataFrame(_rows(database, POINTS, options), columns=["run", *POINT_COLUMNS])
    return runs[RUN_COLUMNS + swept].merge(points, on="run")
