"""Times a whole `dcopnet solve` against DPOP's UTIL phase in NumPy, on the same tree."""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

Table = tuple[list[int], np.ndarray]  # its variables, and an axis for each
REPEATS = 3


def read_wcsp(path: Path) -> list[Table]:
    words = iter(map(int, path.read_text().split()[1:]))
    variable_count, _, table_count, _ = (next(words) for _ in range(4))
    sizes = [next(words) for _ in range(variable_count)]
    tables: list[Table] = []
    for _ in range(table_count):
        scope = [next(words) for _ in range(next(words))]
        costs = np.full([sizes[v] for v in scope], next(words), dtype=np.int32)
        for _ in range(next(words)):
            cell = tuple(next(words) for _ in scope)
            costs[cell] = next(words)
        tables.append((scope, costs))
    return tables


def util_phase(tables: list[Table], levels: list[int]) -> tuple[int, int]:
    """Gives the optimum and the cells joined. Small tables are added first, which suits NumPy."""
    cells = 0
    for variable in sorted(range(len(levels)), key=lambda v: -levels[v]):
        mine = sorted((t for t in tables if variable in t[0]), key=lambda t: t[1].size)
        tables = [t for t in tables if variable not in t[0]]
        axes = sorted({v for scope, _ in mine for v in scope}, key=lambda v: -levels[v])
        joined = np.zeros((), dtype=np.int32)
        for scope, costs in mine:
            ordered = costs.transpose([scope.index(v) for v in axes if v in scope])
            joined = joined + ordered[tuple(slice(None) if v in scope else None for v in axes)]
        cells += joined.size
        tables.append((axes[1:], joined.min(axis=0)))
    return sum(int(costs) for _, costs in tables), cells


def dcopnet(*arguments: str) -> dict:
    command = ["dcopnet", *arguments, "--tree", "max-degree", "--set", "cell-bytes=4", "--json"]
    timed = ["time", "--output=peak", "--format=%M", *command]
    return json.loads(subprocess.run(timed, check=True, capture_output=True).stdout)


def compare(path: Path) -> str:
    parents = dcopnet("tree", str(path))["parent"]

    def level(name: str) -> int:
        return 0 if parents[name] is None else 1 + level(parents[name])

    tables, levels = read_wcsp(path), [level(name) for name in parents]
    ours = theirs = float("inf")
    for _ in range(REPEATS):
        start = time.perf_counter()
        answer = dcopnet("solve", str(path))
        middle = time.perf_counter()
        optimum, cells = util_phase(tables, levels)
        ours, theirs = min(ours, middle - start), min(theirs, time.perf_counter() - middle)
        if answer["value"] != optimum:
            sys.exit(f"{path}: dcopnet gives {answer['value']}, NumPy {optimum}")
    peak = int(Path("peak").read_text()) * 1024
    return (
        f"{path.stem}: {cells / 1e6:4.0f} M cells; dcopnet {ours * 1e3:4.0f} ms, NumPy "
        f"{theirs * 1e3:4.0f} ms, ratio {theirs / ours:4.1f}; peak {peak / 1e6:3.0f} MB, "
        f"{peak / answer['largest_message_bytes']:.2f} times the largest message at 4 bytes a cell"
    )


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(compare(Path(argument)), flush=True)
