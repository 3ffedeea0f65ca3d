"""Presents a subclass of Algorithm to the runtime as a dcop_algorithm."""
import contextlib
import copy
import ctypes
import errno
import io
import math
import os
import signal
import struct
import sys
import time
import traceback
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import _structs as c
from ._algorithm import Algorithm, Option, RunIsOver, Setup, Trait
from ._arguments import (MOST_INT, FilePath, encoded, finite, is_list, mapping, printable,
                         setting_text, whole)
from ._carried import Carried, lend_modules_of
from ._constraint import Constraint, RowsByValue, variable_of
from ._errors import Error, Fault, UsageError
from ._fork import flush_output, fork
from ._library import lib, read_settings
from ._memory import MemoryWatch
from ._modules import FolderFirst, check_unshadowed, own_modules
from ._structs import CHOICE, INTEGER, MECHANISMS, NO_LONGJMP, REAL, SWITCH, TEXT
from ._unpickle import new_module_name, reader_for

ENDLESS_ROUNDS = 2**31 - 2
RESERVE_BYTES = 2**22

# A view of the whole address space reads a dcop_message in less than half the time of ctypes.
_MEMORY = memoryview((ctypes.c_char * sys.maxsize).from_address(0))
_read_message = struct.Struct(c.MESSAGE_FORMAT).unpack_from


def _option_row(name: str, option: Option) -> c.Option:
    kinds = {bool: SWITCH, int: INTEGER, float: REAL, str: CHOICE if option.choices else TEXT}
    if type(option.default) not in kinds:
        raise Error(f"the default of the option '{name}' must be a bool, int, float or str")
    if not (is_list(option.choices) and all(isinstance(choice, str) and "|" not in choice
                                            for choice in option.choices)):
        raise Error(f"the choices of the option '{name}' must be a list of names without '|'")
    least, most = (limit if limit in (-math.inf, math.inf)
                   else finite(f"a limit of the option '{name}'", limit)
                   for limit in (option.least, option.most))
    return c.Option(encoded(name, "an option's name"), kinds[type(option.default)],
                    encoded(setting_text(option.default)), least, most,
                    encoded("|".join(option.choices)) or None,
                    encoded(option.help, f"the help of the option '{name}'"))


def _options_of(algorithm: type[Algorithm]) -> dict[str, Option]:
    options = {name: option if isinstance(option, Option) else Option(option)
               for name, option in mapping("`options`", algorithm.options).items()}
    if algorithm.anytime:
        options["anytime"] = Option("none", "answer with the best assignment found",
                                    choices=["none", *MECHANISMS])
    if algorithm.anytime == "aam":
        options["aam-contexts"] = Option(100, "contexts that aam keeps; 0 for all", 0, 1e6)
    return options


def _check_class(algorithm: type[Algorithm]) -> None:
    title = algorithm.__name__
    if not isinstance(getattr(algorithm, "name", None), str):
        raise Error(f"the class {title} needs a `name`")
    if not is_list(algorithm.kinds) or not all(
            isinstance(kind, str) and "|" not in kind for kind in algorithm.kinds):
        raise Error(f"the `kinds` of {title} must be a list of names without '|'")
    if algorithm.anytime not in (None, *MECHANISMS):
        raise Error(f"the `anytime` of {title} must be 'als', 'aam' or None")
    whole(f"the `traits` of {title}", algorithm.traits, 0, MOST_INT)
    whole(f"the `publication_window` of {title}", algorithm.publication_window, 0, MOST_INT)
    if algorithm.default_rounds is not None:
        whole(f"the `default_rounds` of {title}", algorithm.default_rounds, 0, ENDLESS_ROUNDS)


def _describe(failure: BaseException) -> str:
    """The exception, after the last line of the user's own that it passed."""
    frames = [frame for frame in traceback.extract_tb(failure.__traceback__)
              if os.path.dirname(frame.filename) != os.path.dirname(__file__)]
    place = f"{frames[-1].filename}:{frames[-1].lineno}: " if frames else ""
    return f"{place}{type(failure).__name__}: {failure}"


def _set_error(error: c.Error, fault: Fault, message: str) -> None:
    error.fault = fault
    error.message = printable(message)[:1000]


def _index_constraints(instance: Algorithm) -> None:
    instance._binary_rows, instance._other_constraints = [], []
    for constraint in instance.constraints:
        if constraint.is_private and not constraint.is_known:
            continue
        if constraint.is_small_pair:
            other = sum(constraint.scope) - instance.id
            instance._binary_rows.append((other, RowsByValue(constraint, instance.id, other)))
        else:
            instance._other_constraints.append(constraint)


class Plugin:
    """It serves one run at a time. An exception ends that run, and stays in `failure`."""

    def __init__(self, algorithm: type[Algorithm], prints_tracebacks: bool = False) -> None:
        _check_class(algorithm)
        self.algorithm = algorithm
        self.prints_tracebacks = prints_tracebacks
        self.failure: BaseException | None = None
        self.is_in_callback = False  # Ctrl-C is raised only then; ctypes would swallow it
        self._options = _options_of(algorithm)
        self._kind_numbers = {kind: number for number, kind in enumerate(algorithm.kinds)}
        self._instances: dict[int, Algorithm] = {}  # by the address of their dcop_agent
        self._loans = contextlib.ExitStack()
        self._memory = MemoryWatch(math.inf)
        self._reserve = b""  # let go at a failure, so that there is room to report a lack of memory
        self._unpickle = reader_for(algorithm.__module__)
        self._is_forked = False  # a real agent's process ends without flushing Python's output
        self.fork = c.ForkCallback(self._fork)

        rows = [_option_row(name, option) for name, option in self._options.items()]
        if algorithm.default_rounds:
            rows.append(c.Option(b"rounds", INTEGER, None, 1, 1e9, None,
                                 b"stop after so many; %d unless budget-ms or budget-nclos is set"
                                 % algorithm.default_rounds))
        description = c.Algorithm(
            name=encoded(algorithm.name),
            citation=encoded(algorithm.citation, "`citation`") or None,
            summary=encoded((algorithm.__doc__ or "").strip().partition("\n")[0]),
            options=(c.Option * (len(rows) + 1))(*rows), kinds=encoded("|".join(algorithm.kinds)),
            traits=int(algorithm.traits) | NO_LONGJMP | (Trait.ANYTIME if algorithm.anytime else 0),
            prepare=c.PrepareCallback(self._prepare),
            start=c.StepCallback(self._callback("start", self._start)),
            message=c.MessageCallback(self._callback("message", self._message)))
        # The runtime schedules an algorithm that has `drained` differently.
        if algorithm.drained is not Algorithm.drained:
            description.drained = c.StepCallback(self._callback("drained", self._drained))
        if algorithm.timer is not Algorithm.timer:
            description.timer = c.TimerCallback(self._callback("timer", self._timer))
        if algorithm.link_free is not Algorithm.link_free:
            description.link_free = c.StepCallback(self._callback("link_free", self._link_free))
        if algorithm.changed is not Algorithm.changed and callable(algorithm.changed):
            description.changed = c.MessageCallback(self._callback("changed", self._changed))
        self.entry = c.PluginEntry(c.PLUGIN_INTERFACE, ctypes.pointer(description))

    def close(self) -> None:
        """Ends a run. The user may have kept its instances, whose addresses are now worthless."""
        for instance in self._instances.values():
            vars(instance).pop("_agent", None)
        self._instances.clear()
        self._loans.close()

    def _fork(self) -> int:
        """As the system's fork, for dcop_request. If this raised, ctypes would give any number."""
        try:
            child = fork()
        except BaseException as failure:
            ctypes.set_errno(getattr(failure, "errno", None) or errno.EAGAIN)
            return -1
        self._is_forked = child == 0
        # Whole lines do not mix with other agents', and outlast a kill within the step.
        if self._is_forked and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.closed:
            sys.stdout.reconfigure(line_buffering=True, write_through=False)
        return child

    def _read_settings(self, setup: c.Setup) -> dict[str, Any]:
        texts = read_settings(setup.settings)
        settings: dict[str, Any] = {
            name: texts[name] == "on" if isinstance(option.default, bool)
            else type(option.default)(texts[name]) for name, option in self._options.items()}
        if self.algorithm.default_rounds:
            if "rounds" not in texts and setup.may_stall:
                raise UsageError("with operation-ns below 1 a round may take no time and never "
                                 "reach budget-ms, so set rounds too")
            usual = ENDLESS_ROUNDS if setup.has_budget else self.algorithm.default_rounds
            settings["rounds"] = int(texts.get("rounds", usual))
        return settings

    def _prepare(self, setup: Any, error: Any) -> bool:
        self.close()
        self._wire_sizes: dict[tuple[int, int], int] = {}
        try:
            self._loans.enter_context(lend_modules_of(self.algorithm))
            problem = setup.contents.problem.contents
            self._reserve = bytes(RESERVE_BYTES)
            tables: dict[int, Any] = {}
            self._constraints = {
                ctypes.addressof(constraint): Constraint(constraint, tables)
                for constraint in problem.constraints[:problem.constraint_count]}
            variables = [variable_of(v) for v in problem.variables[:problem.variable_count]]
            run = setup.contents
            run.publication_window = self.algorithm.publication_window
            self._setup = Setup(variables, list(self._constraints.values()),
                                self._read_settings(run), run.has_budget, run.lossy,
                                run.time_budget / 1e6 if run.time_budget >= 0 else None,
                                run.nclo_budget if run.nclo_budget >= 0 else None, run.broadcasts,
                                run.may_change)
            self._addresses = {known: address for address, known in self._constraints.items()}
            self._views_differ = run.may_change or any(it.is_private for it in self._addresses)
            self._domain_sizes = [len(variable.domain) for variable in variables]
            self._memory = MemoryWatch(setup.contents.memory_limit)
            self.is_in_callback = True
            self._shared = self.algorithm.prepare(self._setup)
            self._memory.look()
        except Error as refusal:
            fault = Fault.BAD_USAGE if isinstance(refusal, UsageError) else Fault.BAD_INPUT
            _set_error(error.contents, fault, str(refusal))
            return False
        except BaseException as failure:
            fault, message = self._note(failure, "prepare")
            _set_error(error.contents, fault, f"{self.algorithm.name}: {message}")
            return False
        finally:
            self.is_in_callback = False
            if self._is_forked:
                flush_output()
        mechanism = MECHANISMS.get(self.algorithm.anytime or "")
        return not mechanism or bool(lib.anytime_prepare(setup, mechanism, error))

    def _note(self, failure: BaseException, callback: str) -> tuple[Fault, str]:
        self.is_in_callback = False
        self._reserve = b""
        self.failure = failure
        if self.prints_tracebacks:
            frames = failure.__traceback__
            while frames and frames.tb_frame.f_code.co_filename == __file__:
                frames = frames.tb_next
            traceback.print_exception(type(failure), failure, frames)
        message = f"in the callback `{callback}`, {_describe(failure)}"
        if isinstance(failure, MemoryError):
            return Fault.OUT_OF_MEMORY, f"{message.removesuffix(': ')}; {self._memory}"
        return Fault.SYSTEM_FAULT, message

    def _callback(self, name: str, step: Callable[..., None]) -> Callable[..., None]:
        """Makes a callback for C, which no exception may leave."""
        def guarded(agent: int, state: int, argument: int | None = None) -> None:
            try:
                self.is_in_callback = True
                if isinstance(self.failure, KeyboardInterrupt):
                    raise self.failure
                step(agent, argument)
                if time.monotonic() >= self._memory.due:
                    self._memory.look()
                self.is_in_callback = False
            except RunIsOver:
                self.is_in_callback = False
            except BaseException as failure:
                fault, message = self._note(failure, name)
                getattr(lib, "raise")(agent, fault, b"%s", printable(message))
            if self._is_forked:
                flush_output()
        return guarded

    def _start(self, address: int, _: None) -> None:
        agent = c.Agent.from_address(address)
        variable = agent.variable.contents
        if address in self._instances:
            vars(self._instances[address]).pop("_agent", None)
        instance = self._instances[address] = self.algorithm()
        instance._agent = address
        instance._domain_sizes = self._domain_sizes
        instance._kind_numbers = self._kind_numbers
        instance.id = agent.id
        instance.variable_count = agent.variable_count
        instance.variable = self._setup.variables[agent.id]
        instance.domain_size = len(instance.variable.domain)
        instance.neighbours = instance.variable.neighbours
        instance.constraints = [self._constraints[ctypes.addressof(constraint.contents)]
                                for constraint in variable.constraints[:variable.constraint_count]]
        instance._addresses = self._addresses
        if self._views_differ:
            instance.constraints = [copy.copy(shared) for shared in instance.constraints]
            for constraint in instance.constraints:
                self._refresh(constraint)
        instance._wire_sizes = self._wire_sizes
        instance._anytime_is_on = lib.anytime_is_on(address)
        _index_constraints(instance)
        instance.settings = self._setup.settings
        instance.shared = self._shared
        if agent.node:
            node = agent.node.contents
            instance.parent = node.parent if node.parent >= 0 else None
            instance.children = tuple(node.children[:node.child_count])
            instance.separator = tuple(node.separator[:node.separator_size])
        instance.start()

    def _refresh(self, constraint: Constraint) -> None:
        """Takes the table that the variable of this step believes in."""
        constraint._take_costs(c.Constraint.from_address(self._addresses[constraint]), {})

    def _changed(self, agent: int, address: int) -> None:
        instance = self._instances[agent]
        for constraint in instance.constraints:
            self._refresh(constraint)
        _index_constraints(instance)
        place = instance.constraints.index(self._constraints[address])
        instance.changed(instance.constraints[place])

    def _message(self, agent: int, address: int) -> None:
        sender, kind, start, size = _read_message(_MEMORY, address)
        data = self._unpickle(_MEMORY[start:start + size])
        self._instances[agent].message(sender, self.algorithm.kinds[kind], data)

    def _drained(self, agent: int, _: None) -> None:
        self._instances[agent].drained()

    def _timer(self, agent: int, tag: int) -> None:
        self._instances[agent].timer(tag)

    def _link_free(self, agent: int, _: None) -> None:
        self._instances[agent].link_free()


def algorithm_in(path: FilePath) -> type[Algorithm]:
    """Runs a file as a module, and gives the one algorithm that it defines."""
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as failure:
        raise Error(f"cannot load the plugin {path}: {failure.strerror}") from None

    # Pickle finds the classes of messages by their module's name, so it must be registered.
    module = types.ModuleType(new_module_name())
    module.__file__ = os.fspath(path)
    sys.modules[module.__name__] = module
    folder = os.path.dirname(os.path.abspath(path))
    if folder not in sys.path:
        sys.path.append(folder)
    exec(compile(source, module.__file__, "exec"), vars(module))

    if isinstance(carried := vars(module).get("carried"), Carried):
        return carried.algorithm
    found = {item for item in vars(module).values()
             if isinstance(item, type) and issubclass(item, Algorithm)
             and item.__module__ == module.__name__ and "name" in vars(item)}
    if len(found) != 1:
        raise Error(f"{path}: a plugin defines one subclass of dcopnet.Algorithm with a `name`, "
                    f"and this has {len(found)}")
    return found.pop()


_loaded: list[tuple[Plugin, Any]] = []  # keeps what the program points to


def _module_table(path: str, newly_loaded: set[str]) -> Any:
    """The plugin's own modules, as an array of dcop_module_file."""
    modules = own_modules(Path(path), newly_loaded)
    check_unshadowed(Path(path), modules)
    texts = [os.fsencode(text) for pair in sorted(modules.items()) for text in pair]
    return (ctypes.c_char_p * (len(texts) + 2))(*texts)


def load_for_program(path_address: int, is_restored: int, entry_address: int,
                     modules_address: int, fork_address: int, error_address: int) -> None:
    """What `dcopnet --plugin FILE.py` calls. It fills in the three pointers, or the error."""
    # The program's standard output is for its answer, and it ends without flushing Python's.
    sys.stdout = sys.stderr
    # Importing `signal` has taken Ctrl-C over, and it would go unheard outside of callbacks.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Cached bytecode misses an edit that keeps a module's size and falls in the same second.
    sys.dont_write_bytecode = True
    path = os.fsdecode(ctypes.string_at(path_address))
    if is_restored:
        sys.meta_path.insert(0, FolderFirst(Path(path).absolute().parent))
    before = set(sys.modules)
    try:
        plugin = Plugin(algorithm_in(path), prints_tracebacks=True)
        modules = _module_table(path, set(sys.modules) - before)
    except BaseException as failure:
        message = str(failure) if isinstance(failure, Error) else _describe(failure)
        if isinstance(failure, SyntaxError):
            message = f"{failure.filename}:{failure.lineno}: {failure.msg}"
        elif isinstance(failure, ImportError):
            message += f" in {sys.executable}; DCOPNET_PYTHON can name another interpreter"
        _set_error(c.Error.from_address(error_address), Fault.BAD_INPUT,
                   message if path in message else f"{path}: {message}")
    else:
        _loaded.append((plugin, modules))
        ctypes.c_void_p.from_address(entry_address).value = ctypes.addressof(plugin.entry)
        ctypes.c_void_p.from_address(modules_address).value = ctypes.addressof(modules)
        ctypes.c_void_p.from_address(fork_address).value = ctypes.cast(plugin.fork,
                                                                       ctypes.c_void_p).value
