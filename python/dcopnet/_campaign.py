"""Runs scenarios and the conformance suite. They are not in the library, so the program does."""
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._algorithm import Algorithm
from ._arguments import (FilePath, Settings, is_list, items_of, mapping, printable, setting_texts,
                         switch, whole)
from ._display import table_html
from ._errors import Error, UsageError, warn
from ._inputs import Inputs, inputs_beside
from ._program import ask_program, limit_options, run_program, single_settings, text_of
from ._scenario import ScenarioText

Plugins = Iterable[FilePath | type[Algorithm]]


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
    if "=" in text_of("a setting's name", key):
        raise UsageError(f"there is no setting {key!r}")
    if (is_list(value) or isinstance(value, os.PathLike)) and any("," in text for text in texts):
        raise UsageError(f"a value of {key!r} has a comma, which would part it in two; "
                         "put it into the scenario")
    if key == "seeds" and is_list(value):
        texts = _as_ranges(texts)
    return f"--set={key}={','.join(texts)}"


def run(scenario: FilePath | Mapping[str, Any], database: FilePath, *,
        settings: Settings | None = None, plugins: Plugins = (), jobs: int | None = None,
        retry_failed: bool = False, progress: bool | None = None) -> dict[str, Any]:
    """Runs the jobs that the database lacks, and gives the counts that `dcopnet run` prints.

    A scenario is a YAML file, or a dict with the same keys. A dict may have classes among its
    algorithms and Problems among its instances, which are kept in the folder DATABASE.inputs.
    `plugins` are files or classes, and a setting may be a list. A long run shows its `progress` in
    a terminal or a notebook.
    """
    path = text_of("`database`", database)
    options = [f"--db={path}", "--json"]
    options += [_set_option(*setting) for setting in mapping("`settings`", settings).items()]
    options += [f"--jobs={whole('`jobs`', jobs, 1)}"] if jobs is not None else []
    options += ["--retry-failed"] if switch("`retry_failed`", retry_failed) else []
    with inputs_beside(path) as inputs:
        for plugin in items_of(plugins):
            inputs.add_plugin(plugin)
        written = None
        if isinstance(scenario, Mapping):
            name = printable(Path(path).stem).decode()
            written = ScenarioText({"name": name, **scenario}, inputs)
        operand = "-" if isinstance(scenario, Mapping) else scenario
        try:
            return dict(ask_program("run", *options, *inputs.plugin_options(), "--", operand,
                                    given=written.yaml() if written else b"", progress=progress,
                                    environment=inputs.environment()))
        except Error as error:
            if written:
                error.args = (written.with_keys_for_lines(str(error)),)
            raise


@dataclass(frozen=True)
class Checks:
    """What `check` found. It is true if all passed."""
    algorithm: str
    causes: dict[str, str | None]  # why each check failed, or None where it passed

    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def failures(self) -> dict[str, str]:
        return {name: cause for name, cause in self.causes.items() if cause is not None}

    def __bool__(self) -> bool:
        return self.passed

    def _summary(self) -> str:
        count = len(self.causes)
        return f"{self.algorithm} passed {count - len(self.failures)} of {count} checks"

    def __repr__(self) -> str:
        return "\n".join([self._summary(),
                          *(f"  {name}: {cause}" for name, cause in self.failures.items())])

    def _repr_html_(self) -> str:
        return table_html(self._summary(), {name: "passed" if cause is None else f"failed: {cause}"
                                            for name, cause in self.causes.items()})


def check(algorithm: str | type[Algorithm] | None = None, *, plugin: FilePath | None = None,
          settings: Settings | None = None, memory_limit: float = 0,
          time_limit: float = 0) -> Checks:
    """Puts an algorithm through the conformance suite. A check that fails gives a Note.

    `algorithm` is a name or a class, and by default the plugin's. The limits are for each run.
    """
    options = [*single_settings(settings), *limit_options(memory_limit, time_limit)]
    with tempfile.TemporaryDirectory() as folder, Inputs(Path(folder)) as inputs:
        if plugin is not None:
            inputs.add_plugin(plugin)
        if algorithm is not None:
            name = algorithm if isinstance(algorithm, str) else inputs.add_class(algorithm)
            options.append(f"--algorithm={name}")
        answer = run_program("check", "--json", *options, *inputs.plugin_options(),
                             environment=inputs.environment(), answers_despite_failure=True)
    rows = json.loads(answer)["checks"]
    checks = Checks(rows[0]["algorithm"], {row["check"]: row["cause"] for row in rows})
    if not checks:
        warn(repr(checks))
    return checks
