"""A family's problem. The generators are not in the library, so the program runs them."""
import tempfile
from pathlib import Path

from ._arguments import Settings, mapping, whole
from ._problem import Problem
from ._program import limit_options, run_program, single_settings


def generate(family: str, *, seed: int = 1, settings: Settings | None = None,
             memory_limit: float = 0, time_limit: float = 0, **keywords: object) -> Problem:
    """The problem of `dcopnet generate`. A further keyword is a setting, with `_` for `-`."""
    given = {**mapping("`settings`", settings),
             **{key.replace("_", "-"): value for key, value in keywords.items()}}
    seed = whole("a seed", seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.json")
        run_program("generate", f"--seed={seed}", f"--output={path}", *single_settings(given),
                    *limit_options(memory_limit, time_limit), "--", family)
        return Problem.read(path, seed=seed)
