"""Runs the program `dcopnet`, for what the library does not do."""
import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from typing import Any

from ._arguments import FilePath, Settings, encoded, finite, mapping, setting_texts
from ._errors import Fault, UsageError, error_of, warn
from ._library import installation
from ._progress import Progress, await_output

USAGE_STATUS = 2
ERROR_PREFIX = "dcopnet: error: "
REMARK_PREFIX = re.compile("^dcopnet: (?:note|warning): ", re.MULTILINE)
LONGEST_ARGUMENT = 2**17 - 1  # bytes, in Linux
LONGEST_BAR = 256  # bytes


def text_of(what: str, given: FilePath) -> str:
    return os.fsdecode(encoded(given, what))


def single_settings(settings: Settings | None) -> list[str]:
    """The options for a command that takes one value of each setting."""
    options = []
    for key, value in mapping("`settings`", settings).items():
        text, *others = setting_texts(key, value)
        if "=" in text_of("a setting's name", key):
            raise UsageError(f"there is no setting {key!r}")
        if others:
            raise UsageError(f"the setting {key!r} takes one value here; dcopnet.run takes a list")
        options.append(f"--set={key}={text}")
    return options


def limit_options(memory_limit: float, time_limit: float) -> list[str]:
    """The limits are in bytes and seconds, and 0 is the default."""
    limits = {"memory-limit": math.ceil(finite("`memory_limit`", memory_limit, 0)),
              "time-limit": finite("`time_limit`", time_limit, 0)}
    return [f"--{name}={limit}" for name, limit in limits.items() if limit]


def _finish(words: list[bytes], given: bytes, environment: Mapping[str, str],
            progress: bool | None) -> tuple[int, bytes, str]:
    """Gives the exit status, the output and the remarks."""
    with (tempfile.TemporaryFile() as source,
          tempfile.TemporaryFile("w+", errors="replace") as told,
          tempfile.NamedTemporaryFile(prefix="dcopnet-") as bar, Progress(progress) as line):
        def show() -> None:
            text = os.pread(bar.fileno(), LONGEST_BAR, 0).partition(b"\n")[0]
            line.show(text.decode(errors="replace") or "working")

        source.write(given)
        source.seek(0)
        variables = {"DCOPNET_PYTHON": sys.executable, **os.environ, **environment,
                     "DCOPNET_PROGRESS_FILE": bar.name}
        with subprocess.Popen([installation()[0], *words], stdin=source if given else None,
                              stdout=subprocess.PIPE, stderr=told, env=variables) as program:
            try:
                await_output(program.stdout, show)
                answer = program.communicate()[0]
            except KeyboardInterrupt:
                # It stores the finished runs, and ends its jobs.
                program.send_signal(signal.SIGINT)
                program.communicate()
                raise
        told.seek(0)
        return program.returncode, answer, told.read().strip()


def run_program(*arguments: FilePath, given: bytes = b"", warns: bool = True,
                environment: Mapping[str, str] | None = None, progress: bool | None = None,
                answers_despite_failure: bool = False) -> bytes:
    """`given` is its input. Its notes and warnings become Python's warnings."""
    words = [encoded(argument) for argument in arguments]
    for word in words:
        if len(word) > LONGEST_ARGUMENT:
            raise UsageError(f"{os.fsdecode(word[:40])}... is too long to pass to dcopnet")
    status, answer, remarks = _finish(words, given, environment or {}, progress)

    cause = ""
    if status != 0:
        remarks, _, cause = remarks.rpartition(ERROR_PREFIX)
    for remark in REMARK_PREFIX.split(remarks) if warns else ():
        if remark.strip():
            warn(remark.strip())
    if status != 0 and not (answers_despite_failure and status > 0 and answer):
        fault = Fault.BAD_USAGE if status == USAGE_STATUS else Fault.BAD_INPUT
        raise error_of(fault, cause or "dcopnet died")
    return answer


def ask_program(*arguments: FilePath, **how: Any) -> Any:
    """Gives the program's JSON."""
    return json.loads(run_program(*arguments, **how))
