"""Writes classes and Problems to files, since the program's jobs take nothing else."""
import contextlib
import fcntl
import hashlib
import os
import re
import sys
import tempfile
import urllib.parse
from pathlib import Path
from typing import IO

from ._algorithm import Algorithm
from ._arguments import FilePath
from ._errors import Error, UsageError
from ._modules import is_own
from ._plugin import Plugin
from ._problem import Problem
from ._program import text_of


class Inputs:
    """The plugins and problems of one command. The folder is made only if something needs it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock: IO[str] | None = None
        self._plugins: list[str] = []
        self._classes: dict[str, type[Algorithm]] = {}

    def __enter__(self) -> "Inputs":
        return self

    def __exit__(self, *_: object) -> None:
        if self._lock:
            self._lock.close()

    def _keep(self, name: str, content: bytes) -> Path:
        path = self._folder / name
        try:
            if self._lock is None:
                # A second campaign on the database must not replace the files of the first.
                self._folder.mkdir(exist_ok=True)
                self._lock = open(self._folder / ".lock", "w")
                with contextlib.suppress(OSError):  # Some network file systems have no locks.
                    fcntl.flock(self._lock, fcntl.LOCK_EX)
            if not path.exists() or path.read_bytes() != content:
                path.write_bytes(content)
        except OSError as failure:
            raise Error(f"cannot write {path}: {failure.strerror}") from None
        return path

    def add_plugin(self, plugin: FilePath | type[Algorithm]) -> None:
        if isinstance(plugin, type):
            self.add_class(plugin)
        else:
            self._plugins.append(text_of("a plugin", plugin))

    def add_class(self, algorithm: type[Algorithm]) -> str:
        """Gives its name. The path follows from that, so a new version outdates the old one."""
        if not (isinstance(algorithm, type) and issubclass(algorithm, Algorithm)):
            raise UsageError(f"{algorithm!r} is neither a name nor a subclass of Algorithm")
        Plugin(algorithm)  # refuses a faulty class without a word of files
        name = algorithm.name
        if name not in self._classes:
            try:
                from ._carry import plugin_source
            except ModuleNotFoundError as lack:
                raise Error(f"a class needs the package {lack.name} here: pip install {lack.name}, "
                            f"or apt install python3-{lack.name}") from None
            # A subclass that keeps its base's name is no new version of that base.
            stem = name if "name" in vars(algorithm) else f"{name} {algorithm.__name__}"
            file = urllib.parse.quote_plus(stem, errors="surrogatepass") + ".plugin.py"
            self._plugins.append(str(self._keep(file, plugin_source(algorithm).encode())))
            self._classes[name] = algorithm
        if self._classes[name] is not algorithm:
            raise UsageError(f"two classes have the name {name!r}: {self._classes[name].__name__} "
                             f"and {algorithm.__name__}; give each a `name` of its own")
        return name

    def add_problem(self, problem: Problem) -> Path:
        """The file is named after its content, so that two problems never share one."""
        with tempfile.TemporaryDirectory() as folder:
            problem.save(Path(folder, "problem.json"))
            content = Path(folder, "problem.json").read_bytes()
        stem = re.sub(r"[^\w-]+", "-", problem.name, flags=re.ASCII)[:40].strip("-") or "problem"
        path = self._keep(f"{stem}-{hashlib.sha256(content).hexdigest()[:12]}.json", content)
        return Path(os.path.relpath(path))

    def plugin_options(self) -> list[str]:
        return [f"--plugin={plugin}" for plugin in self._plugins]

    def environment(self) -> dict[str, str]:
        """Lets the program import what a class could import here."""
        folders = [os.path.abspath(folder) for folder in sys.path]
        added = [folder for folder in folders if os.path.isdir(folder) and is_own(Path(folder))]
        if given := os.environ.get("PYTHONPATH"):
            added.append(given)
        return {"PYTHONPATH": os.pathsep.join(added)} if self._classes else {}


def inputs_beside(database: str) -> Inputs:
    return Inputs(Path(os.path.realpath(database) + ".inputs"))
