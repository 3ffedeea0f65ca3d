"""Makes Ctrl-C work during a long call into the library, which never looks for it."""
import contextlib
import ctypes
import os
import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import TypeVar

from ._errors import Fault, Note, error_of, warn
from ._fork import flush_output, fork
from ._plugin import Plugin
from ._progress import await_output

T = TypeVar("T")

PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl


def in_child_process(work: Callable[[], T], meanwhile: Callable[[], None]) -> T:
    """A child can be ended at any moment, and its crash leaves the interpreter alive. Its notes are
    given here, where the user's filters and handlers are.
    """
    reading, writing = os.pipe()
    parent = os.getpid()
    child = fork()
    if child == 0:
        try:
            # Otherwise a killed interpreter would leave the run, and any real agents, going on.
            _prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
            if os.getppid() != parent:
                os._exit(1)
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            ending: tuple[T | None, Exception | None]
            with warnings.catch_warnings(record=True) as notes:
                warnings.simplefilter("ignore")
                warnings.simplefilter("always", Note)
                try:
                    ending = work(), None
                except Exception as failure:
                    ending = None, failure
            flush_output()
            with open(writing, "wb") as pipe:
                pickle.dump((*ending, [str(note.message) for note in notes]), pipe)
        finally:
            os._exit(0)

    os.close(writing)
    try:
        with open(reading, "rb") as answer:
            await_output(answer, meanwhile)
            content = answer.read()
    except BaseException:
        os.kill(child, signal.SIGKILL)
        raise
    finally:
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status != 0 or not content:
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        raise error_of(Fault.SYSTEM_FAULT, f"the run died: {cause}")
    result, raised, texts = pickle.loads(content)
    for text in texts:
        warn(text)
    if raised:
        raise raised
    return result  # type: ignore[no-any-return]


@contextlib.contextmanager
def watching(plugin: Plugin) -> Iterator[None]:
    """An algorithm in Python runs in this process, where a debugger reaches it. Ctrl-C then ends
    the run in the present callback or the next, and an exception of its own is the error's cause.
    """
    def interrupt(*_: object) -> None:
        plugin.failure = KeyboardInterrupt()
        if plugin.is_in_callback:
            raise plugin.failure

    takes_over = (threading.current_thread() is threading.main_thread()
                  and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    if takes_over:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except Exception as error:
        if not isinstance(plugin.failure, KeyboardInterrupt):
            raise error from plugin.failure
    finally:
        if takes_over:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if isinstance(plugin.failure, KeyboardInterrupt):
        raise plugin.failure
