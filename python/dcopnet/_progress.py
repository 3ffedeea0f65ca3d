"""The line that shows a long run's progress. The waiting thread draws it, so none is started."""
import contextlib
import ctypes
import os
import select
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from . import _structs as c
from ._arguments import switch
from ._library import call, lib

QUIET_SECONDS = 2.0
MS_BETWEEN_LOOKS = 250
# A stream may be None or closed, which is no fault of the run's.
STREAM_FAULTS = (AttributeError, OSError, ValueError)


class Progress:
    """A line on standard error. By default it is wanted in a terminal and in a notebook."""

    def __init__(self, is_wanted: bool | None) -> None:
        self._columns: int | None = None  # only a terminal has them
        with contextlib.suppress(*STREAM_FAULTS):
            if sys.stderr.isatty():
                self._columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        ipython = sys.modules.get("IPython")
        is_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
        self.is_wanted = (self._columns is not None or is_notebook if is_wanted is None
                          else switch("`progress`", is_wanted))
        self._opened = time.monotonic()
        self._shown = ""

    def _replace(self, text: str, end: str = "") -> None:
        # A terminal returns only to the start of its last row, and a notebook erases nothing.
        text = text[:self._columns - 1] if self._columns else text
        with contextlib.suppress(*STREAM_FAULTS):
            sys.stderr.write(f"\r{text:{len(self._shown)}}{end}")
            sys.stderr.flush()
        self._shown = text

    def show(self, state: str) -> None:
        seconds = time.monotonic() - self._opened
        text = f"{seconds:.0f} s: {state}"
        if self.is_wanted and seconds >= QUIET_SECONDS and text != self._shown:
            self._replace(text)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown and self._columns:
            self._replace("", "\r")
        elif self._shown:
            self._replace(f"ended after {time.monotonic() - self._opened:.0f} s", "\n")


def await_output(pipe: Any, meanwhile: Callable[[], None]) -> None:
    """Returns once the pipe has something to read, or is closed."""
    watch = select.poll()
    watch.register(pipe, select.POLLIN)
    while not watch.poll(MS_BETWEEN_LOOKS):
        meanwhile()


@contextlib.contextmanager
def gauge_for(request: c.Request, line: Progress, ticks: bool) -> Iterator[Callable[[], None]]:
    """Gives what shows the request's progress. With `ticks`, the run itself calls that."""
    def show() -> None:
        if request.gauge:
            text = ctypes.create_string_buffer(c.GAUGE_TEXT_SIZE)
            lib.gauge_text(request.gauge, text)
            line.show(text.value.decode())

    tick = c.TickCallback(show) if ticks else None
    request.gauge = call(lib.gauge_new, tick) if line.is_wanted else None
    try:
        yield show
    finally:
        lib.gauge_free(request.gauge)
