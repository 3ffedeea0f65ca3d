"""Scenarios and their results. Campaigns are not in the library, so the program runs them."""
import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from typing import Any

from ._arguments import (FilePath, Settings, encoded, finite, is_list, items_of, mapping,
                         setting_texts, switch, whole)
from ._errors import Fault, UsageError, error_of, warn
from ._library import installation

USAGE_STATUS = 2
ERROR_PREFIX = "dcopnet: error: "
REMARK_PREFIX = re.compile("^dcopnet: (?:note|warning): ", re.MULTILINE)
LONGEST_ARGUMENT = 2**17 - 1  # bytes, in Linux


def _output_of(*arguments: FilePath, warns: bool) -> bytes:
    """Runs the program. Its notes and warnings become Python's warnings."""
    environment = {"DCOPNET_PYTHON": sys.executable, **os.environ}
    words = [encoded(argument) for argument in arguments]
    for word in words:
        if len(word) > LONGEST_ARGUMENT:
            raise UsageError(f"{os.fsdecode(word[:40])}... is too long to pass to dcopnet")
    with tempfile.TemporaryFile("w+", errors="replace") as told:
        with subprocess.Popen([installation()[0], *words], stdout=subprocess.PIPE, stderr=told,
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

    cause = ""
    if program.returncode != 0:
        remarks, _, cause = remarks.rpartition(ERROR_PREFIX)
    for remark in REMARK_PREFIX.split(remarks) if warns else ():
        if remark.strip():
            warn(remark.strip())
    if program.returncode != 0:
        fault = Fault.BAD_USAGE if program.returncode == USAGE_STATUS else Fault.BAD_INPUT
        raise error_of(fault, cause or "dcopnet died")
    return answer


def ask_program(*arguments: FilePath) -> Any:
    """Gives the program's JSON."""
    return json.loads(_output_of(*arguments, warns=True))


def _text_of(what: str, given: FilePath) -> str:
    return os.fsdecode(encoded(given, what))


def _as_ranges(seeds: list[str]) -> list[str]:
    """To `--set`, a lone number is a count of seeds, and a range is those seeds."""
    ranges: list[list[str]] = []
    for seed in seeds:
        last = ranges[-1][1] if ranges else ""
        if seed.isdecimal() and last.isdecimal() and int(seed) == int(last) + 1:
            ranges[-1][1] = seed
        else:
            ranges.append([seed, seed])
    return [first if ".." in first else f"{first}..{last}" for first, last in ranges]


def _set_option(key: str, value: object) -> str:
    texts = setting_texts(key, value)
    if "=" in _text_of("a setting's name", key):
        raise UsageError(f"there is no setting {key!r}")
    if (is_list(value) or isinstance(value, os.PathLike)) and any("," in text for text in texts):
        raise UsageError(f"a value of {key!r} has a comma, which would part it in two; "
                         "put it into the scenario")
    if key == "seeds" and is_list(value):
        texts = _as_ranges(texts)
    return f"--set={key}={','.join(texts)}"


def run(scenario: FilePath, database: FilePath, *, settings: Settings | None = None,
        plugins: Iterable[FilePath] = (), jobs: int | None = None,
        retry_failed: bool = False) -> dict[str, Any]:
    """Runs the jobs that the database lacks, and gives the counts that `dcopnet run` prints.

    A setting may be a list. `plugins` are files, since each job is a process of its own.
    """
    options = [f"--db={_text_of('`database`', database)}", "--json"]
    options += [_set_option(*setting) for setting in mapping("`settings`", settings).items()]
    options += [f"--plugin={_text_of('a plugin', plugin)}" for plugin in items_of(plugins)]
    options += [f"--jobs={whole('`jobs`', jobs, 1)}"] if jobs is not None else []
    options += ["--retry-failed"] if switch("`retry_failed`", retry_failed) else []
    return dict(ask_program("run", *options, "--", scenario))


def results(database: FilePath, query: str | None = None, *, scenario: str | None = None,
            at: float | Iterable[float] | None = None) -> Any:
    """A pandas frame of the runs that are not outdated, or of a saved query, or of some SQL.

    `at` has the seconds for the saved query "deadlines".
    """
    import pandas
    options = [f"--scenario={_text_of('`scenario`', scenario)}"] if scenario is not None else []
    if at is not None:
        options.append("--at=" + ",".join(str(finite("a deadline", s, 0)) for s in items_of(at)))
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
