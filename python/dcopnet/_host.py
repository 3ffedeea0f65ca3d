"""One real agent inside the user's own program. It mirrors dcop/host.h."""
import atexit
import contextlib
import ctypes
import os
import threading
import time

from ._algorithm import Algorithm
from ._arguments import FilePath, Settings, encoded
from ._constraint import variable_of
from ._errors import Error
from ._library import c_settings, call, lib
from ._plugin import Plugin
from ._solve import Result, choose_algorithm, opened_log, request_for, result_of

SECONDS_BETWEEN_LOOKS = 0.005


class HostedAgent:
    """What `host` gives. Any thread may use it. Leaving its `with` block closes it."""

    def __init__(self, handle: int, bridge: Plugin | None, trace: FilePath | None,
                 resources: contextlib.ExitStack) -> None:
        self._handle: int | None = handle  # None once the library's agent is freed
        self._bridge, self._trace, self._resources = bridge, trace, resources
        self._lock = threading.RLock()
        self._process = os.getpid()
        self._ending: Result | Error | None = None
        part, agent = lib.host_problem(handle).contents, lib.host_agent(handle)
        self.name: str = os.fsdecode(part.layout.names[agent])
        self._variables = {number: variable_of(variable) for number, variable
                           in enumerate(part.variables[:part.variable_count])
                           if variable.agent == agent}
        self._values: dict[str, int | str | None] = {}
        # The thread must not outlive the interpreter, nor the callbacks that this object keeps.
        atexit.register(self.close)

    @property
    def values(self) -> dict[str, int | str | None]:
        """What each of the agent's own variables would answer now, or None before it has a value.
        """
        with self._lock:
            if self._handle:
                for number, variable in self._variables.items():
                    place = lib.host_value(self._handle, number)
                    self._values[variable.name] = variable.domain[place] if place >= 0 else None
            return dict(self._values)

    @property
    def running(self) -> bool:
        with self._lock:
            return bool(self._handle and lib.host_is_running(self._handle))

    def stop(self) -> None:
        """Asks to end the run on all hosts, as if the time limit had passed. It returns at once."""
        with self._lock:
            if self._handle:
                lib.host_stop(self._handle)

    def wait(self) -> Result:
        """Waits for the end, and gives the result or raises the failure, as often as it is called.

        The first host's result is whole. Another's has None for the values of other agents, and no
        quality over time. Ctrl-C ends only the waiting.
        """
        ending = self._await_ending()
        if isinstance(ending, Error):
            raise ending
        return ending

    def close(self) -> None:
        """Stops the agent if it still runs, and waits for it. Only `wait` tells of a failure."""
        if os.getpid() == self._process:  # a forked copy has no thread to wait for
            self.stop()
            self._await_ending()

    def __enter__(self) -> "HostedAgent":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _await_ending(self) -> Result | Error:
        # A wait in the library would keep the interpreter's lock from callbacks, and miss Ctrl-C.
        while self.running:
            time.sleep(SECONDS_BETWEEN_LOOKS)
        with self._lock:
            if self._ending is None:
                self._ending = self._read_ending()
                self._values = self.values
                handle, self._handle = self._handle, None
                lib.host_free(handle)
                self._resources.close()
                atexit.unregister(self.close)
            return self._ending

    def _read_ending(self) -> Result | Error:
        try:
            return result_of(call(lib.host_wait, self._handle), self._trace)
        except Error as error:
            error.__cause__ = self._bridge.failure if self._bridge else None
            return error


def host(part: FilePath, hosts: FilePath, algorithm: str | type[Algorithm] | None = None, *,
         key: FilePath | None = None, tree: str = "min-fill", seed: int = 1,
         settings: Settings | None = None, plugin: FilePath | None = None,
         trace: FilePath | None = None, log: FilePath | None = None,
         memory_limit: float = 0, time_limit: float = 0) -> HostedAgent:
    """Starts the agent of a file of `dcopnet split` on a thread, as `dcopnet agent` would run it.

    `hosts` is the file of hosts, and `key` by default the file "key" beside the part. The rest is
    as for `solve`. It does not wait for the other agents.
    """
    request = request_for("processes", seed, memory_limit, time_limit)
    request.tree = encoded(tree, "`tree`")
    request.keep_trace = trace is not None and bool(encoded(trace, "`trace`"))
    paths = [encoded(part, "`part`"), encoded(hosts, "`hosts`"),
             None if key is None else encoded(key, "`key`")]
    bridge = choose_algorithm(request, algorithm, plugin)
    if plugin is not None and bridge:
        request.plugin_file = encoded(plugin)
    with contextlib.ExitStack() as resources, c_settings(settings) as request.settings:
        request.log = resources.enter_context(opened_log(log))
        if bridge:
            resources.callback(bridge.close)
        handle = call(lib.host_start, *paths, ctypes.byref(request))
        kept = resources.pop_all()
    return HostedAgent(handle, bridge, trace, kept)
