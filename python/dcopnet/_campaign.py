"""Scenarios and their results. Campaigns are not in the library, so the program runs them."""
import csv
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable
from typing import Any

from ._errors import Fault, error_of
from ._library import FilePath, Settings, installation, setting_text

USAGE_STATUS = 2
ERROR_PREFIX = "dcopnet: error: "


def _output_of(*arguments: FilePath, warns: bool) -> bytes:
    """Runs the program. Its notes and warnings become Python's warnings."""
    environment = {"DCOPNET_PYTHON": sys.executable, **os.environ}
    with tempfile.TemporaryFile("w+", errors="replace") as told:
        with subprocess.Popen([installation()[0], *arguments], stdout=subprocess.PIPE, stderr=told,
                              env=environment) as program:
            try:
                answer = program.communicate()[0]
            except KeyboardInterrupt:
                # It stores the finished runs, and ends its jobs.
                program.send_signal(signal.SIGINT)
                program.communicate()
                raise
        told.seek(0)
        remarks = told.read().strip()

    if program.returncode != 0:
        fault = Fault.BAD_USAGE if program.returncode == USAGE_STATUS else Fault.BAD_INPUT
        raise error_of(fault, remarks.rpartition(ERROR_PREFIX)[2] or "dcopnet died")
    if remarks and warns:
        warnings.warn(remarks, stacklevel=4)
    return answer


def ask_program(*arguments: FilePath) -> Any:
    """Gives the program's JSON."""
    return json.loads(_output_of(*arguments, warns=True))


def run(scenario: FilePath, database: FilePath, *, settings: Settings | None = None,
        plugins: Iterable[FilePath] = (), jobs: int | None = None,
        retry_failed: bool = False) -> dict[str, Any]:
    """Runs the jobs that the database lacks, and gives the counts that `dcopnet run` prints.

    A setting may be a list. `plugins` are files, since each job is a process of its own.
    """
    options = [f"--db={os.fspath(database)}", "--json"]
    for key, value in (settings or {}).items():
        values = value if isinstance(value, list | tuple | range) else [value]
        options.append(f"--set={key}={','.join(map(setting_text, values))}")
    options += [f"--plugin={os.fspath(plugin)}" for plugin in plugins]
    options += [f"--jobs={jobs}"] if jobs is not None else []
    options += ["--retry-failed"] if retry_failed else []
    return dict(ask_program("run", *options, "--", scenario))


def results(database: FilePath, query: str | None = None, *, scenario: str | None = None,
            at: float | Iterable[float] | None = None) -> Any:
    """A pandas frame of the runs that are not outdated, or of a saved query, or of some SQL.

    `at` has the seconds for the saved query "deadlines".
    """
    import pandas
    options = [f"--scenario={scenario}"] if scenario is not None else []
    if at is not None:
        options.append("--at=" + ",".join(map(str, at if isinstance(at, Iterable) else [at])))
    question = [*options, "--", database, query if query is not None else "SELECT * FROM selected"]
    rows = ask_program("query", "--json", *question)
    if query is None:
        columns = "SELECT name FROM pragma_table_info('selected', 'main') ORDER BY cid"
        names = [row["name"] for row in ask_program("query", "--json", "--", database, columns)]
        return pandas.DataFrame(rows, columns=names)
    if rows:
        return pandas.DataFrame(rows)
    # JSON without rows does not name the columns.
    header = _output_of("query", "--format=csv", *question, warns=False).decode(errors="replace")
    return pandas.DataFrame(columns=next(csv.reader(io.StringIO(header)), []))
