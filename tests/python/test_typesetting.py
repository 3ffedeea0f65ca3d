"""Holds tables to the page in pdfLaTeX, and to a terminal's width. cli/typesetting.sh runs it."""
import fcntl
import json
import os
import pty
import re
import struct
import subprocess
import termios
import unicodedata
from collections import Counter
from pathlib import Path

SWEEP = """instances: {family: random, agents: 8, density: 0.5}
seeds: 3
algorithms: [dpop, dsa, mgm, async-dsa]
networks: {name: delay, delay-mean: [0, 5, 20, 100], loss: [0, 0.05, 0.2]}
settings: {budget-ms: 1000, rounds: 20}
"""
LONG_NAME = "WWW_an_asynchronous_and_damped_variant_of_MAXIMUM_SUM_with_a_very_long_name"
AWKWARD = f"""instances: {{family: random, agents: 6, density: 0.5}}
seeds: 3
algorithms: [dpop, {{name: dsa, rounds: 9, label: "{LONG_NAME}"}},
             {{name: mgm, rounds: 9, label: "[Ωmega] 100% & 中文 #1"}}]
trees: [max-degree, h1]
networks: estimate
"""
TINY = "instances: {family: random, agents: 4, density: 1}\nseeds: 2\nsettings: {budget-ms: 50}\n"
SMALL = {"variants": TINY + """algorithms: [dsa, {name: dsa, dsa-variant: a}]
networks: [{name: delay, delay-mean: 5, label: LAN (d=5 ms)}, {name: ideal, label: k = 2}]""",
         "default": TINY + "algorithms: [dsa, mgm]\nnetworks: [delay, {name: delay, loss: 0.1}]",
         "sample": TINY + "algorithms: [dsa, mgm]\nnetworks: estimate\nns3-sample: 1"}
# Rows of texts and large numbers, too many for a page and too wide for one.
LARGE = ("WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 70) "
         "SELECT '行 e\u0301 ' || i AS name, "
         + ", ".join(f"-{k}00000000000 - i AS number_{k}" for k in range(1, 10))
         + ", 'a sentence that goes on for longer than many a line is wide' AS remark FROM c")
LARGE_NUMBERS = {f"-{k * 10 ** 11 + i}" for k in range(1, 10) for i in range(1, 71)}


def program(*arguments, status=0):
    done = subprocess.run(["dcopnet", *arguments], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def latex(*arguments):
    return program("query", *arguments, "--format=latex")


def check_pages(tables):
    """LaTeX's article has the narrowest columns and the lowest page of the usual classes."""
    floats = []
    for number, table in enumerate(tables):
        Path(f"t{number}.tex").write_text(table)
        centimetres = max(map(float, re.findall(r"fits ([0-9.]+) cm", table)))
        kind = "table" if centimetres <= 8.5 else "table*"
        floats.append(rf"\begin{{{kind}}}\caption{{One\\two}}\gdef\room{{{centimetres}cm}}"
                      rf"\centering\input{{t{number}}}\end{{{kind}}}\clearpage")
    Path("paper.tex").write_text("\n".join([
        r"\documentclass[twocolumn]{article}\usepackage{booktabs}",
        r"\AddToHook{env/tabular/before}{\setbox0\hbox\bgroup}",
        r"\AddToHook{env/tabular/after}{\egroup",
        r"  \typeout{box \number\wd0:\number\dimexpr\room\relax}\leavevmode\box0}",
        r"\begin{document}", *floats, r"\end{document}"]))
    done = subprocess.run(["pdflatex", "-halt-on-error", "-draftmode", "paper.tex"],
                          stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    log = Path("paper.log").read_text(errors="replace")
    assert not re.findall("Overfull.*|.*too large.*|Missing character.*", log), log
    boxes = re.findall(r"^box (\d+):(\d+)", log, re.MULTILINE)
    assert len(boxes) == "".join(tables).count(r"\begin{tabular}")
    assert all(0 < int(width) <= int(room) for width, room in boxes), boxes


def check_sweep(table):
    """Each cell has the mean, the margin and the doubts of its row in JSON."""
    assert "fits 8.5 cm." in table and table.count(r"\begin{tabular}") == 1
    assert "budget-ms=1000; rounds=20 except for dpop, min-fill" in table.partition("\n")[0]
    assert "Value by loss" in table and r"Algorithm & 0 & 0.05 & 0.2 \\" in table
    cells, delay = {}, None
    for line in table.splitlines():
        delay = (re.findall(r"delay-mean = (\d+)", line) or [delay])[0]
        name, *row = line.removesuffix(r" \\").split(" & ")
        cells.update({(name, loss, delay): cell for loss, cell in zip(["0", "0.05", "0.2"], row)})
    rows = json.loads(program("query", "sweep.db", "ranking", "--json"))
    assert any(row["left_out"] and row["n"] for row in rows) and any(row["warned"] for row in rows)
    for row in rows:
        delay, loss = re.search(r"delay-mean=(\S+) loss=(\S+)", row["network"]).groups()
        cell = cells[row["algorithm"].replace(" rounds=20", ""), loss, delay]
        if row["value"] is None:
            assert cell == r"--\rlap{$^{\dagger}$}"
            continue
        numbers = list(map(float, re.findall(r"[0-9.]+", cell)))
        margin = row["plus_minus"]
        roundings = [float(f"{margin or 0:.{digits}g}") for digits in (2, 3, 4)]
        assert numbers[1:] == [] if margin is None else numbers[1] in roundings, (cell, row)
        assert abs(numbers[0] - row["value"]) <= (margin / 20 if margin else 0.05), (cell, row)
        assert [mark in cell for mark in [r"\dagger", r"\ddagger", r"\textbf"]] == [
            row["left_out"] > 0, row["warned"] > 0, row["rank"] == 1], (cell, row)


def check_rivals():
    """Rounding keeps their order, labels stay whole, and no row or column loses its name."""
    means = latex("sweep.db", "SELECT column1 AS algorithm, column2 AS value, column3 AS plus_minus"
                  " FROM (VALUES ('a', 180.7, 90), ('b', 183.7, 104), ('c', 181.2, 0),"
                  " ('d', 1234, 567))")
    assert re.findall(r"& (\d+) .+ (\d+) ", means) == [
        ("181", "90"), ("184", "104"), ("181", "0"), ("1230", "570")]

    table = latex("variants.db", "ranking")
    assert r"Algorithm & LAN (d=5 ms) & k = 2 \\" in table, table
    assert table.count("\ndsa") == 2, table
    table = latex("variants.db", "ranking", "--where=seed = 1")
    assert "where seed = 1" in table.partition("\n")[0] and r"\ast" not in table
    assert "& default & loss=0.1 " in latex("default.db", "ranking")
    alone = latex("variants.db", "ranking", "--where=dsa_variant = 'a'", "--columns=value")
    assert r"\pm" in alone and r"\textbf" not in alone
    counted = program("query", "default.db", "SELECT count(*) FROM results", "--where=loss > 0")
    assert counted.split()[-1] == "4"
    assert r"\ast" in latex("sample.db", "ranking")


def check_latex():
    tables = {name: latex("sweep.db", name)
              for name in ["ranking", "deadlines", "summary", "metrics", "statuses", "energy"]}
    check_sweep(tables["ranking"])
    assert r"\dagger" in tables["deadlines"] and "Part " not in tables["deadlines"]

    large = latex("sweep.db", LARGE)
    assert set(re.findall(r"-\d{12}", large)) == LARGE_NUMBERS
    parts = re.findall(r"Part (\d+) of (\d+)", large)
    assert parts[1:] and parts == [(str(i + 1), str(len(parts))) for i in range(len(parts))]

    awkward = latex("awkward.db", "ranking")
    assert "fits 8.5 cm." in awkward and "p vs." in awkward and awkward.count(r"\toprule") == 1
    runtimes = latex("sweep.db", "ranking", "--columns=runtime_ms", "--width=page")
    assert "Runtime (ms) by delay-mean" in runtimes and "fits 17.5 cm" in runtimes
    check_rivals()
    alone = latex("awkward.db", "ranking", "--columns=runtime_ms,plus_minus", "--width=30")
    assert "Value, margin" in alone and r"\pm" not in alone
    check_pages([*tables.values(), large, awkward, runtimes,
                 *(latex("awkward.db", name) for name in ["deadlines", "savings", "reproduce"]),
                 latex("awkward.db", "summary", "--width=5"),
                 latex("sweep.db", "deadlines", "--columns=all"),
                 program("correlate", "sweep.db", "--format=latex")])


def on_terminal(width, *arguments, variables=None):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    output = b""
    with subprocess.Popen(["dcopnet", *arguments], stdout=theirs, stderr=subprocess.DEVNULL,
                          env=environment | (variables or {})) as child:
        os.close(theirs)
        try:
            while chunk := os.read(ours, 65536):
                output += chunk
        except OSError:  # which is how a terminal tells that its other end has closed
            pass
    os.close(ours)
    assert child.returncode == 0
    return output.decode()


def line_widths(text):
    return [sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
                for c in line) for line in text.splitlines()]


def check_terminal():
    for width, *arguments in [(80, "query", "sweep.db", "ranking"), (60, "correlate", "sweep.db"),
                              (40, "query", "awkward.db", "ranking"), (60, "list", "networks"),
                              (20, "query", "sweep.db", LARGE), (50, "query", "sweep.db", LARGE)]:
        shown, piped = on_terminal(width, *arguments), program(*arguments)
        assert max(line_widths(shown)) <= width < max(line_widths(piped)), shown
        wanted, got = (Counter(re.findall(r"(?<!\S)-?\d[0-9.]*(?!\S)", text))
                       for text in (piped, shown))
        assert not wanted - got, (arguments, wanted - got)
    assert len(program("query", "sweep.db", LARGE).splitlines()) == 71
    narrow = on_terminal(200, "run", "sweep.yaml", "--db=sweep.db", "--dry-run",
                         variables={"COLUMNS": "44"})
    assert max(line_widths(narrow)) <= 44, narrow
    names = "SELECT column1 AS name, 1 AS x FROM (VALUES ('中文'), ('e\u0301'), ('abcde'))"
    assert line_widths(program("query", "sweep.db", names)) == [8] * 4


def check_columns():
    def headings(*arguments):
        return program("query", "sweep.db", *arguments).splitlines()[2].split()

    assert "value_margin" in headings("ranking")
    assert "runtime_ms_margin" in headings("summary", "--format=markdown")
    assert {"gap_percent_margin", "chance_percent_low"} <= set(headings("deadlines"))
    assert headings("ranking", "--columns=n,plus_minus") == ["n", "value_margin"]
    assert "instances" in headings("ranking", "--columns=all")
    rows = json.loads(program("query", "sweep.db", "ranking", "--columns=network,value_margin",
                              "--json"))
    assert list(rows[0]) == ["network", "plus_minus"]
    part = latex("sweep.db", "ranking", "--where=loss = 0")
    assert "Value by delay-mean" in part and "loss=0" in part.partition("\n")[0]
    delays = [int(re.search(r"delay-mean=(\d+)", row["network"])[1]) for row in rows]
    assert delays == sorted(delays)
    assert "nearest known column is 'pearson'" in program("correlate", "sweep.db",
                                                          "--columns=person", status=2)
    assert "Table 1" not in program("correlate", "sweep.db", "--columns=method,pearson")
    assert "--format latex" in program("query", "sweep.db", "ranking", "--width=page", status=2)


def main():
    for name, scenario in [("sweep", SWEEP), ("awkward", AWKWARD), *SMALL.items()]:
        Path(f"{name}.yaml").write_text(scenario)
        program("run", f"{name}.yaml", f"--db={name}.db")
    check_latex()
    check_terminal()
    check_columns()


if __name__ == "__main__":
    main()
