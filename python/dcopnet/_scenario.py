"""Writes a scenario's dict as YAML, with one value on a line so that an error can name its key."""
import glob
import json
import numbers
import os
import re
from collections.abc import Mapping
from typing import Any

from ._arguments import is_list, is_switch, items_of, setting_text
from ._errors import Error, UsageError
from ._inputs import Inputs
from ._problem import Problem

Keys = tuple[object, ...]

MOST_DEPTH = 8
PLAIN_WORD = re.compile(r"(?!null$)[a-z][\w./-]*", re.ASCII | re.IGNORECASE)
# The program reads the text from its input, whose name is "-".
PLACE_IN_INPUT = re.compile(r"^-(?::(\d+))?: ")


def _quoted(text: str) -> str:
    if PLAIN_WORD.fullmatch(text):
        return text
    if "\0" in text or text.encode(errors="replace").decode() != text:
        raise UsageError(f"{text!r} is no text that a scenario can hold")
    # JSON's strings are YAML's, except that YAML takes no raw character that does not print.
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08x}"
                   for letter in json.dumps(text, ensure_ascii=False))


def _place(keys: Keys) -> str:
    return "scenario" + "".join(f"[{key!r}]" for key in keys)


class ScenarioText:
    def __init__(self, scenario: Mapping[str, Any], inputs: Inputs) -> None:
        self._inputs = inputs
        self._lines: list[tuple[str, Keys]] = []
        self._add(scenario, (), "", "")

    def yaml(self) -> bytes:
        return "".join(f"{line}\n" for line, _ in self._lines).encode()

    def with_keys_for_lines(self, message: str) -> str:
        def place(match: re.Match[str]) -> str:
            # What the scenario lacks is blamed on its first line, whatever key stands there.
            is_whole = not match[1] or (match[1] == "1" and "'name'" not in message)
            return _place(() if is_whole else self._lines[int(match[1]) - 1][1]) + ": "
        return PLACE_IN_INPUT.sub(place, message).replace("the scenario's folder",
                                                          "the current folder")

    def _add(self, value: Any, keys: Keys, start: str, indent: str) -> None:
        """`start` is what stands before the value on its first line."""
        if len(keys) > MOST_DEPTH:
            raise UsageError(f"{_place(keys)}: no scenario is nested so deeply")
        is_instance = keys[:1] == ("instances",) and all(type(key) is int for key in keys[1:])
        if is_instance and isinstance(value, Problem | os.PathLike):
            text = self._scalar(value, keys, is_file=True)
            self._lines.append((f"{start.rstrip()} {{files: {text}}}", keys))
            return
        if not (isinstance(value, Mapping) or is_list(value)) or isinstance(value, type):
            text = self._scalar(value, keys, is_file="files" in keys[-2:])
            self._lines.append((f"{start.rstrip()} {text}", keys))
            return

        is_map = isinstance(value, Mapping)
        items = list(value.items() if is_map else enumerate(items_of(value)))
        if not items:
            self._lines.append((f"{start.rstrip()} {'{}' if is_map else '[]'}", keys))
        elif start and not start.endswith("- "):
            self._lines.append((start, keys))
        for place, (key, item) in enumerate(items):
            if is_map and not isinstance(key, str):
                raise UsageError(f"{_place(keys)}: a key must be a text, not {key!r}")
            mark = f"{self._scalar(key, keys)}:" if is_map else "- "
            lead = start if place == 0 and start.endswith("- ") else indent
            self._add(item, (*keys, key), lead + mark, indent + "  ")

    def _scalar(self, value: Any, keys: Keys, is_file: bool = False) -> str:
        try:
            if isinstance(value, type) and keys[0] == "algorithms":
                return _quoted(self._inputs.add_class(value))
            if isinstance(value, Problem) and is_file:
                value = self._inputs.add_problem(value)
            # A path that exists is that file, even if it looks like a pattern.
            if isinstance(value, os.PathLike) and is_file and os.path.exists(value):
                return _quoted(glob.escape(os.fsdecode(value)).replace("\\", "\\\\"))
            if isinstance(value, str | bytes | os.PathLike):
                return _quoted(os.fsdecode(value))
            if getattr(value, "ndim", None) == 0:
                value = value[()]
            if value is None:
                return "null"
            # NumPy's ranges give 0.1 + 0.2 with noise in its last bit, and whole numbers as floats.
            if isinstance(value, float) and not value.is_integer():
                value = float(f"{value:.15g}")
            if isinstance(value, numbers.Real) or is_switch(value):
                return setting_text(value).removesuffix(".0")
            raise UsageError(f"a {type(value).__name__} cannot stand here")
        except Error as error:
            error.args = (f"{_place(keys)}: {error}",)
            raise
