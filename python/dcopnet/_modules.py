"""Finds the modules of its own that a plugin imports, since they decide its results too."""
import ast
import importlib.machinery
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path

from ._errors import Error

SUFFIXES = [".py", *importlib.machinery.EXTENSION_SUFFIXES]


def is_own(path: Path) -> bool:
    """Whether it is neither Python's, nor installed as a package, nor part of dcopnet."""
    foreign = [Path(sysconfig.get_path("stdlib")), Path(__file__).parent]
    return (not {"site-packages", "dist-packages"} & set(path.parts)
            and not any(path.resolve().is_relative_to(folder.resolve()) for folder in foreign))


def _imports_in(path: Path, package: list[str]) -> Iterator[list[str]]:
    """Each module that the source may import, also inside a function, as its name's parts."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):
        return  # It is an extension module, or importing it would fail.
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[:len(package) + 1 - node.level] if node.level else []
            start += node.module.split(".") if node.module else []
            yield from ([*start, alias.name] for alias in node.names)


def _file_of(parts: list[str], folders: list[Path]) -> tuple[Path, Path] | None:
    """The module's path from the folder that has it, and its whole path."""
    for folder in folders:
        for stem in (Path(*parts, "__init__"), Path(*parts)):
            for suffix in SUFFIXES:
                name = stem.with_name(stem.name + suffix)
                if (folder / name).is_file():
                    return name, folder / name
    return None


class FolderFirst:
    """An entry of `sys.meta_path`. Its folder comes first, whatever is then done to `sys.path`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def find_spec(self, name: str, path: object = None,
                  target: object = None) -> importlib.machinery.ModuleSpec | None:
        # A submodule has its package's path, and is found there as usual.
        return None if path else importlib.machinery.PathFinder.find_spec(name, [str(self.folder)])


def own_modules(plugin: Path, newly_loaded: Iterable[str]) -> dict[Path, Path]:
    """From each module's path below its folder to its whole path. The plugin has been run.

    `newly_loaded` names the modules that this brought in, some of which no source may mention.
    """
    folders = [finder.folder for finder in sys.meta_path if isinstance(finder, FolderFirst)]
    folders += [Path(folder).absolute() for folder in sys.path]
    waiting = [*_imports_in(plugin, []), *(name.split(".") for name in newly_loaded)]
    seen: set[tuple[str, ...]] = {()}
    found: dict[Path, Path] = {}
    while waiting:
        parts = waiting.pop()
        if tuple(parts) in seen:
            continue
        seen.add(tuple(parts))
        waiting.append(parts[:-1])
        file = _file_of(parts, folders)
        if file and is_own(file[1]) and not file[1].samefile(plugin):
            found[file[0]] = file[1]
            waiting += _imports_in(file[1], list(file[0].parent.parts))
    return found


def check_unshadowed(plugin: Path, modules: dict[Path, Path]) -> None:
    """Python has one module of a name, so a plugin would get another plugin's in silence."""
    for name, path in modules.items():
        beside = plugin.absolute().parent / name
        if beside.is_file() and beside.read_bytes() != path.read_bytes():
            raise Error(f"it would import {path} in place of {beside}; give one another name")
