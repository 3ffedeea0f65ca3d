"""Holds a run to its memory limit. The library counts only what is taken through it."""
import contextlib
import os
import resource
import threading
import time
from collections.abc import Iterator

MIB = 2**20
UNCOUNTED_BYTES = 256 * MIB  # as DCOP_UNCOUNTED_BYTES, which the program allows a run
STACK_BYTES = 8 * MIB


def _bytes_used_and_mapped() -> tuple[int, int]:
    """Of the process's own data: neither counts the pages of files, such as libraries."""
    with open("/proc/self/statm", "rb") as pages:
        _, resident, of_files, _, _, mapped, _ = map(int, pages.read().split())
    return (resident - of_files) * resource.getpagesize(), mapped * resource.getpagesize()


class MemoryWatch:
    """Notices between two steps that the process has grown by more than the limit."""
    SLACK_BYTES = 16 * MIB  # for what the interpreter and the network take beside the algorithm
    SECONDS_BETWEEN_LOOKS = 0.002

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self._most = _bytes_used_and_mapped()[0] + limit + self.SLACK_BYTES
        self.due = 0.0  # in time.monotonic; a look takes longer than most steps

    def look(self) -> None:
        self.due = time.monotonic() + self.SECONDS_BETWEEN_LOOKS
        if _bytes_used_and_mapped()[0] > self._most:
            raise MemoryError

    def __str__(self) -> str:
        return f"the memory limit is {self._limit / MIB:.4g} MiB"


_lock = threading.Lock()
_ceilings: list[int] = []  # the process's own, and then one for each run under way


@contextlib.contextmanager
def held_to(limit: float) -> Iterator[None]:
    """Makes allocations fail well past the limit, which stops a single step that runs away. The
    system's ceiling is for the whole process, so of several runs the highest counts.
    """
    if not limit:
        yield
        return
    spare = UNCOUNTED_BYTES + (os.cpu_count() or 1) * STACK_BYTES
    ceiling = min(_bytes_used_and_mapped()[1] + int(limit) + spare, 2**62)
    with _lock:
        _ceilings.extend([ceiling] if _ceilings
                         else [resource.getrlimit(resource.RLIMIT_DATA)[0], ceiling])
        _apply_ceilings()
    try:
        yield
    finally:
        with _lock:
            del _ceilings[_ceilings.index(ceiling, 1)]
            _apply_ceilings()


def _apply_ceilings() -> None:
    own, *of_runs = _ceilings
    soft = max(of_runs, default=own)
    soft = soft if own == resource.RLIM_INFINITY else min(soft, own)
    resource.setrlimit(resource.RLIMIT_DATA, (soft, resource.getrlimit(resource.RLIMIT_DATA)[1]))
    if not of_runs:
        _ceilings.clear()


def _unlock_in_child() -> None:
    """The thread that held the lock does not exist in a child."""
    global _lock
    _lock = threading.Lock()


os.register_at_fork(after_in_child=_unlock_in_child)
