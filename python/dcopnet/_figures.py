"""The report and single figures, as the commands of those names write them."""
import functools
import io
import math
import re
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ._arguments import FilePath, finite, is_list, items_of, setting_text, switch
from ._errors import UsageError
from ._frames import Deadlines, selection_options
from ._program import run_program, text_of

Range = Sequence[float | None] | None


def _switches(**switches: bool) -> list[str]:
    return ["--" + name.replace("_", "-") for name, is_on in switches.items()
            if switch(f"`{name}`", is_on)]


def _texts(**texts: FilePath | None) -> list[str]:
    return [f"--{name.replace('_', '-')}={text_of(f'`{name}`', text)}"
            for name, text in texts.items() if text is not None]


def report(database: FilePath, output: FilePath, *, figures: FilePath | None = None,
           relative: bool = False, scenario: str | None = None, where: str | None = None,
           by_agents: bool = False, at: Deadlines = None) -> Path:
    """Writes the HTML page of `dcopnet report`, whose options these are, and gives its path."""
    path = text_of("`output`", output)
    run_program("report", *_texts(output=path, figures=figures, where=where),
                *selection_options(scenario, at),
                *_switches(relative=relative, by_agents=by_agents), "--", database)
    return Path(path)


class Figure:
    """What `plot` gives. It shows itself in a notebook."""

    def __init__(self, svg: str | None, csv: bytes, subject: str) -> None:
        self.svg = svg  # None if only the points were asked for
        self.subject = subject  # what all its runs share, for a caption; empty without a picture
        self._csv = csv

    @functools.cached_property
    def points(self) -> Any:
        """A pandas frame, with the columns of the figure's CSV."""
        import pandas
        # A curve may be labelled "1" or "NA".
        frame = pandas.read_csv(io.BytesIO(self._csv), dtype={"series": str}, na_values=[""],
                                keep_default_na=False, float_precision="round_trip")
        # The CSV guards a text that a spreadsheet would take for a formula.
        return frame.replace(r"^'(?= *[-=+@\t\r\n])", "", regex=True)

    def _repr_svg_(self) -> str | None:
        # Without a size of its own, it would grow to the width of the window.
        return self.svg and re.sub(r'viewBox="0 0 ([\d.]+) ([\d.]+)"',
                                   r'width="\1pt" height="\2pt" \g<0>', self.svg, count=1)


def _range_text(what: str, ends: Range) -> str | None:
    if ends is None:
        return None
    pair = list(ends) if is_list(ends) else []
    if len(pair) != 2:
        raise UsageError(f"{what} must be a pair, of which either may be None, not {ends!r}")
    return ":".join("" if end in (None, endless) else str(finite(f"an end of {what}", end))
                    for end, endless in zip(pair, (-math.inf, math.inf)))


def plot(database: FilePath, output: FilePath | None = None, *, x: str | None = None,
         y: str | None = None, by: str | None = None, where: str | None = None,
         curves: str | Iterable[str] = (), bands: bool = True, relative: bool = False,
         log_x: bool = False, log_y: bool = False, x_range: Range = None, y_range: Range = None,
         title: str | None = None, x_title: str | None = None, y_title: str | None = None,
         width: str | float | None = None, scenario: str | None = None) -> Figure:
    """The figure of `dcopnet plot`, whose options these are. By default it has the anytime curves.

    `output` ends in .pdf, .svg or .csv. Without it, no file is written.
    """
    options = [*_texts(x=x, y=y, by=by, where=where, title=title, x_title=x_title,
                       y_title=y_title, x_range=_range_text("`x_range`", x_range),
                       y_range=_range_text("`y_range`", y_range),
                       width=None if width is None else setting_text(width)),
               *(f"--curve={text_of('a curve', curve)}" for curve in items_of(curves)),
               *_switches(no_bands=not switch("`bands`", bands), relative=relative, log_x=log_x,
                          log_y=log_y),
               *selection_options(scenario), "--", database]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "figure.svg")
        path = scratch if output is None else Path(text_of("`output`", output))
        ending = path.suffix.lower()
        if ending not in (".pdf", ".svg", ".csv"):
            raise UsageError(f"`output` must end in .pdf, .svg or .csv, not {output!r}")
        subject = run_program("plot", f"--output={path}", *options).decode(errors="replace").strip()
        if ending == ".csv":
            return Figure(None, path.read_bytes(), subject)
        if ending == ".pdf":
            path = scratch
            run_program("plot", f"--output={path}", *options, warns=False)
        return Figure(path.read_text("utf-8", "replace"), path.with_suffix(".csv").read_bytes(),
                      subject)
