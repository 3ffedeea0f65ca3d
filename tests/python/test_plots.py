"""Holds the points of `dcopnet plot` to pandas, and its PDFs to Poppler. cli/plot.sh runs it."""
import io
import itertools
import json
import random
import re
import sqlite3
import subprocess
import sys
import xml.etree.ElementTree as xml
from pathlib import Path

import numpy
import pandas

from expected_tables import margin

DATABASE = sys.argv[1]
LABEL = "Async <DSA> & 100%'s"
PT_IN_A_CM = 72 / 2.54


def output_of(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True)
    assert done.returncode == 0, (words, done.stderr)
    return done.stdout


def points(*options):
    return pandas.read_csv(io.StringIO(output_of("dcopnet", "plot", DATABASE, "-o", "-", *options)))


def read_runs():
    with sqlite3.connect(DATABASE) as connection:
        runs = pandas.read_sql("SELECT * FROM results", connection)
        curves = pandas.read_sql("SELECT * FROM quality ORDER BY time_ms", connection)
    settings = pandas.DataFrame(list(runs.settings.map(json.loads)))
    runs = runs.join(settings[["delay-mean", "loss", "rounds"]])
    unfinished = runs.runtime_ms.isna()
    assert unfinished.any() and runs.optimum.notna().all()
    runs.loc[unfinished, ["value", "messages"]] = numpy.nan
    return runs, dict(list(curves.groupby("solve_id")))


def mean_and_margin(values, runs, is_gap):
    scale = 100 / runs.optimum[values.notna()].mean() if is_gap else 1
    values = values - runs.optimum * is_gap
    return [scale * values.mean(), scale * margin(values)]


def check_sweeps(runs):
    """Each combination of what was swept must be one point, whichever axis or panel shows it."""
    swept = ["delay-mean", "loss", "rounds", "agents"]
    figures = list(itertools.product(swept, [None, *swept], ["value", "gap_percent", "messages"]))
    for x, by, y in random.Random(1).sample([f for f in figures if f[0] != f[1]], 10):
        got = points("--x", x, "--y", y, *(["--by", by] if by else []))
        wanted = [[own[x].iloc[0], own.value.count(), own.value.isna().sum(), own.warning.count(),
                   *mean_and_margin(own["messages" if y == "messages" else "value"], own,
                                    y == "gap_percent")]
                  for _, own in runs[runs[x].notna()].groupby(["method_id", "agents"])]
        rows = got[["x", "n", "left_out", "warned", "y", "margin"]].fillna(-1).round(6)
        wanted = pandas.DataFrame(wanted).astype(float).fillna(-1).round(6)
        assert sorted(rows.values.tolist()) == sorted(wanted.values.tolist()), (x, by, y)
        assert not got.duplicated(["panel", "series", "x"]).any()
        assert not got.series.str.contains(f"{x}=").any()
        assert got.panel.nunique(False) == (runs[by][runs[x].notna()].nunique(False) if by else 1)

    # The names must belong to their own numbers.
    got = points("--x=delay-mean", "--by=loss", "--where=agents = 7", "--curve=async-dsa",
                 "--curve=dpop")
    names = [f"{LABEL} rounds=5", f"{LABEL} rounds=20", "dpop, min-fill"]
    assert list(got.series.unique()) == names
    point = got[(got.panel == "loss=0.05") & (got.x == 8) & (got.series == names[1])]
    own = runs.query("loss == 0.05 and `delay-mean` == 8 and rounds == 20 and agents == 7")
    assert list(point.y) == [own.value.mean()]


def held_at(run, curves, ms):
    if run.solve_id not in curves:
        return run.value if run.runtime_ms <= ms else numpy.nan
    seen = curves[run.solve_id].value[curves[run.solve_id].time_ms <= ms]
    return seen.iloc[-1] if len(seen) else numpy.nan


def check_anytime(runs, curves):
    runs = runs.query("loss == 0 and `delay-mean` == 8 and agents == 7")
    for options, low, high in [([], 0, 400), (["--log-x", "--relative"], 0.4, 400),
                               (["--x-range=10:150"], 10, 150),
                               (["--log-x", "--x-range=2:300"], 2, 300)]:
        got = points("--where=loss = 0 AND delay_mean = 8 AND agents = 7", *options)
        assert numpy.allclose([got.x.min(), got.x.max()], [low, high]), options
        assert got.series.nunique() == 3
        for name, curve in got.groupby("series"):
            own = runs[runs.algorithm_label == name.removesuffix(", min-fill")]
            for point in curve.iloc[::3].itertuples():
                held = pandas.Series([held_at(run, curves, point.x * (1 + 1e-11))
                                      for run in own.itertuples()], own.index)
                y, reach = mean_and_margin(held, own, "--relative" in options)
                assert numpy.allclose([point.y, point.margin],
                                      [y, reach if held.notna().all() else numpy.nan],
                                      equal_nan=True), (options, point)
            finish = own.runtime_ms.mean() if "dpop" in name else numpy.nan
            assert numpy.allclose(curve.finish_x, finish, equal_nan=True), name


def check_pdf(width_cm, *options):
    """No word leaves the page, or touches another. Gives the words."""
    output_of("dcopnet", "plot", DATABASE, "-o", "f.pdf", *options)
    page = xml.fromstring(output_of("pdftotext", "-bbox", "f.pdf", "-")).find(".//{*}page")
    width, height = float(page.get("width")), float(page.get("height"))
    assert abs(width - width_cm * PT_IN_A_CM) < 1.5, (options, width)
    # A box has the font's spare room, and the counts beside points may lie over each other.
    boxes = [(word.text, *[float(word.get(side)) + inset for side, inset in
                           [("xMin", 0.5), ("xMax", -0.5), ("yMin", 1), ("yMax", -1)]])
             for word in page if "/" not in word.text]
    for text, left, right, top, bottom in boxes:
        assert left >= 0 and right <= width and top >= 0 and bottom <= height, (options, text)
    for a, b in itertools.combinations(boxes, 2):
        assert a[2] <= b[1] or b[2] <= a[1] or a[4] <= b[3] or b[4] <= a[3], (options, a, b)
    assert len(pandas.read_csv("f.csv"))
    return " ".join(box[0] for box in boxes)


def strokes(*options):
    """What gnuplot is told to draw: each stroke's style, and its points."""
    Path("spy").mkdir(exist_ok=True)
    Path("spy/gnuplot").write_text("#!/bin/sh\ncat >script\n")
    Path("spy/gnuplot").chmod(0o755)
    output_of("sh", "-c", 'PATH=spy:$PATH exec dcopnet plot "$@"', "sh", DATABASE, "-o", "f.svg",
              *options)
    return re.findall(r"^plot '-' (.*)\n((?:.*\n)*?)e$", Path("script").read_text(), re.M)


def check_looks():
    words = check_pdf(8.5, "--x=delay-mean", "--by=loss", "--log-x", "--where=agents = 5",
                      "--title=@a `b` ${c}_1 " + "is a long title " * 4, "--x-title=delay (ms)")
    assert LABEL in words and "@a `b` ${c}_1" in words and {"8", "40"} < set(words.split()), words
    check_pdf(17.5, "--relative")
    check_pdf(5, "--x=network", "--y=bytes", "--log-y", "--width=5", "--curve=dpop")
    check_pdf(8.5, "--x=bytes", "--y=runtime_ms", "--by=agents", "--where=loss = 0")

    few = ["--x=delay-mean", "--where=agents = 5 AND loss = 0"]
    styles = [style for style, _ in strokes(*few)]
    bands = [place for place, style in enumerate(styles) if "filledcurves" in style]
    assert bands == [0, 1, 2], "a band lies over a line"
    assert "filledcurves" not in str(strokes(*few, "--no-bands"))

    # Twelve curves have bars for bands, and differ in more than their colours.
    many = [style for style, _ in strokes("--x=delay-mean")]
    assert "filledcurves" not in str(many)
    assert len({re.search(r"pt \d+", style)[0] for style in many if "points" in style}) == 12

    options = ["--where=loss = 0 AND delay_mean = 8 AND agents = 7"]
    ring = next(data for style, data in strokes(*options) if "ps 1.25" in style)
    finish = points(*options)[["finish_x", "finish_y"]].max()
    assert numpy.allclose(list(map(float, ring.split())), finish)


def main():
    runs, curves = read_runs()
    check_sweeps(runs)
    check_anytime(runs, curves)
    check_looks()


if __name__ == "__main__":
    main()
