"""One run: `solve` and `replay`, as the commands of those names."""
import contextlib
import ctypes
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _structs as c
from ._algorithm import Algorithm
from ._arguments import FilePath, Settings, encoded, finite, mapping, setting_texts, switch, whole
from ._display import facts_html, picture_of
from ._errors import Error, UsageError
from ._interrupt import in_child_process, watching
from ._library import c_settings, call, installation, lib
from ._memory import held_to
from ._plugin import Plugin, algorithm_in
from ._problem import Problem
from ._progress import Progress, gauge_for

SHOWN_FIGURES = ("status", "stopped_at", "objective", "value", "mean_value", "violations",
                 "guarantee", "runtime_ms", "messages", "bytes", "lost_messages", "nclo", "width",
                 "seed", "warning")


@dataclass(frozen=True, kw_only=True)
class Result:
    """The keys of the command line's JSON. A figure that a run lacks is None."""
    status: str
    value: float | None = None
    violations: int | None = None
    objective: str | None = None
    algorithm: str | None
    tree: str | None = None
    network: str
    seed: int
    runtime_ms: float | None
    simulated_ms: float | None = None
    warning: str | None
    stopped_at: str | None = None
    messages: int
    bytes: int
    largest_message_bytes: int
    lost_messages: int
    nccc: int | None = None
    nclo: int | None = None
    depth_ms: float | None = None
    width: int | None = None
    util_bytes: float | None = None
    best_seen: float | None = None
    guarantee: float | None = None
    mean_value: float | None = None
    feasible_share: float | None = None
    recovery_ms: float | None = None
    proved_optimal: bool | None = None
    build_ms: float | None = None
    build_messages: int | None = None
    build_bytes: int | None = None
    messages_under_way: int | None = None
    profile: str | None = None
    fidelity: str | None = None
    notes: list[str] = field(default_factory=list)
    metrics: dict[str, float]
    # Among real agents, a value that this host did not learn is None.
    assignment: dict[str, int | str | None] | None = field(repr=False, default=None)
    quality: list[dict[str, Any]] = field(repr=False, default_factory=list)
    periods: list[dict[str, Any]] = field(repr=False, default_factory=list)
    phases: list[dict[str, Any]] = field(repr=False)
    agent_times: list[dict[str, Any]] = field(repr=False)
    node_metrics: list[dict[str, Any]] = field(repr=False, default_factory=list)
    settings: dict[str, str] = field(repr=False)

    def _repr_html_(self) -> str:
        facts = {name: getattr(self, name) for name in SHOWN_FIGURES
                 if getattr(self, name) is not None}
        method = ", ".join(filter(None, [self.algorithm, self.tree, self.network]))
        return facts_html(f"Result of {method}", facts, self.notes, vars(self).get("_picture", ""))


@contextlib.contextmanager
def _simulator_on_path() -> Iterator[None]:
    """The library looks for dcopnet-ns3 on PATH, and must find the one of its own build."""
    before = os.environ.get("PATH", os.defpath)
    os.environ["PATH"] = f"{installation()[0].parent}{os.pathsep}{before}"
    try:
        yield
    finally:
        os.environ["PATH"] = before


@contextlib.contextmanager
def opened_log(path: FilePath | None) -> Iterator[int | None]:
    """The log as a FILE pointer."""
    if path is None:
        yield None
        return
    libc = ctypes.CDLL(None, use_errno=True)
    libc.fopen.restype = libc.fdopen.restype = ctypes.c_void_p
    file = libc.fdopen(os.dup(2), b"w") if path == "-" else libc.fopen(encoded(path), b"we")
    if not file:
        raise Error(f"cannot write {path}: {os.strerror(ctypes.get_errno())}")
    try:
        yield file
    finally:
        libc.fclose(ctypes.c_void_p(file))


def request_for(network: str, seed: int, memory_limit: float, time_limit: float) -> c.Request:
    return c.Request(network=encoded(network, "`network`"), seed=whole("a seed", seed),
                     memory_limit=finite("`memory_limit`", memory_limit, 0),
                     time_limit=finite("`time_limit`", time_limit, 0))


def choose_algorithm(request: c.Request, algorithm: str | type[Algorithm] | None,
                     plugin: FilePath | None) -> Plugin | None:
    """Puts it in the request. For one in Python it gives the bridge, which must outlive the run."""
    if plugin is not None and encoded(plugin, "`plugin`").endswith(b".py"):
        offered = algorithm_in(plugin)
        algorithm = offered if algorithm in (None, offered.name) else algorithm
    elif plugin is not None:
        entry = call(lib.plugin_load, encoded(plugin))
        if algorithm in (None, os.fsdecode(entry.contents.algorithm.contents.name)):
            request.plugin = ctypes.addressof(entry.contents)

    if algorithm is None or isinstance(algorithm, str):
        request.algorithm = encoded(algorithm or "dpop")
        return None
    if not (isinstance(algorithm, type) and issubclass(algorithm, Algorithm)):
        raise UsageError(f"an algorithm is a name or a subclass of Algorithm, not {algorithm!r}")
    bridge = Plugin(algorithm)
    request.plugin, request.fork = ctypes.addressof(bridge.entry), bridge.fork
    return bridge


def result_of(result: int, trace: FilePath | None) -> Result:
    """Reads a dcop_result, and writes its trace if there is a path for it."""
    if trace is not None:
        call(lib.result_write_trace, result, encoded(trace))
    answer = Result(**json.loads(call(lib.result_json, result)))
    # The fields are the JSON's keys, so the picture is none of them.
    vars(answer)["_picture"] = picture_of(lib.result_draw, result)
    return answer


def _carry_out(function: Any, subject: Any, request: c.Request, settings: Settings | None,
               trace: FilePath | None = None) -> Result:
    with c_settings(settings) as request.settings, _simulator_on_path():
        with held_to(request.memory_limit):
            result = call(function, subject, ctypes.byref(request))
        try:
            return result_of(result, trace)
        finally:
            lib.result_free(result)


def solve(problem: Problem | FilePath, algorithm: str | type[Algorithm] | None = None, *,
          tree: str = "min-fill", network: str = "distance", seed: int = 1,
          settings: Settings | None = None, plugin: FilePath | None = None, live: bool = False,
          trace: FilePath | None = None, log: FilePath | None = None,
          memory_limit: float = 0, time_limit: float = 0, progress: bool | None = None) -> Result:
    """Solves a problem, and times that on a network.

    `algorithm` is a name or a class. By default it is the plugin's, or else "dpop". The limits are
    in bytes and seconds. A run that a budget or the time limit stops is a result, and no error.
    A long run shows its `progress` in a terminal or a notebook, unless it has a log.
    """
    request = request_for(network, seed, memory_limit, time_limit)
    request.tree, request.live = encoded(tree, "`tree`"), switch("`live`", live)
    request.keep_trace = trace is not None and bool(encoded(trace, "`trace`"))
    # The problem's reader and the run both read the settings, and a generator would serve only one.
    given = {key: setting_texts(key, value)
             for key, value in mapping("`settings`", settings).items()}
    bridge = choose_algorithm(request, algorithm, plugin)

    # An algorithm keeps a key that a later release has given to the reader.
    own = bridge.algorithm.options if bridge else None
    reading = {key: texts for key, texts in given.items()
               if not (isinstance(own, Mapping) and key in own)}
    if isinstance(problem, Problem):
        problem._check_read_with(reading)

    def work() -> Result:
        posed = problem if isinstance(problem, Problem) else Problem.read(problem, reading, seed)
        with opened_log(log) as request.log:
            return _carry_out(lib.solve, posed._pointer, request, given, trace)

    # Real agents take their steps in other processes, so no callback here would notice Ctrl-C.
    here = bridge if network != "processes" else None
    with (Progress(False if progress is None and log is not None else progress) as line,
          gauge_for(request, line, ticks=here is not None) as show):
        if here is None:
            return in_child_process(work, show)
        with watching(here), contextlib.closing(here):
            return work()


def replay(trace: FilePath, *, network: str = "distance", seed: int = 1,
           settings: Settings | None = None, memory_limit: float = 0,
           time_limit: float = 0, progress: bool | None = None) -> Result:
    """Times a trace file on a network."""
    request = request_for(network, seed, memory_limit, time_limit)
    with Progress(progress) as line, gauge_for(request, line, ticks=False) as show:
        return in_child_process(lambda: _carry_out(lib.replay, encoded(trace), request, settings),
                                show)
