"""The library's faults as exceptions, and its notes as warnings."""
import enum
import os
import sys
import traceback
import warnings


class Fault(enum.IntEnum):
    """As dcop_fault in dcop/error.h."""
    BAD_INPUT = 1
    BAD_USAGE = 2
    OUT_OF_MEMORY = 3
    OUT_OF_TIME = 4
    DEADLOCKED = 5
    UNDELIVERED = 6
    SYSTEM_FAULT = 7


class Error(Exception):
    """Bad input, or a run that failed. `fault` says which, as "bad-input" or "deadlocked"."""
    fault: str = "bad-input"


class UsageError(Error, ValueError):
    """An unknown name, or a value that a setting does not take."""
    fault = "bad-usage"


def error_of(fault: int, message: str) -> Error:
    error = UsageError(message) if fault == Fault.BAD_USAGE else Error(message)
    error.fault = Fault(fault).name.lower().replace("_", "-")
    return error


class Note(UserWarning):
    """What a reader assumed or left out, what a file could not hold, or a remark of a campaign."""


def warn(text: str) -> None:
    """Gives a Note from the user's own line, however deep in the package this is called."""
    level = 1
    for frame, _ in traceback.walk_stack(sys._getframe()):
        if os.path.dirname(frame.f_code.co_filename) != os.path.dirname(__file__):
            break
        level += 1
    warnings.warn(text, Note, stacklevel=level)
