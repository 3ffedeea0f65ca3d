"""Holds the saved queries and the report to pandas. cli/tables.sh runs it, and may name seeds.

With --quick it gives dcopnet two of the studies, without the slow comparisons with pandas."""
import html
import json
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas

import expected_tables
from expected_tables import contestants, curve_point, judge, known_until, optimum_point
from random_study import PERIOD_STARTS, Study

TEXTS = ["instances", "instance", "network", "algorithm", "method", "tree", "on", "family", "pair",
         "metric", "phase", "status", "run", "note"]
KEYS = [*TEXTS, "deadline_s", "agents"]


def program(*arguments):
    done = subprocess.run(["dcopnet", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def agree(got, wanted):
    if pandas.isna(got) or pandas.isna(wanted) or isinstance(wanted, str):
        return got == wanted or (pandas.isna(got) and pandas.isna(wanted))
    return math.isclose(got, wanted, rel_tol=1e-6, abs_tol=1e-5)


def check_rows(what, got, wanted):
    def key(row):
        return [str(float(row[name]) if isinstance(row[name], int | float) else row[name])
                for name in [*KEYS, "warned"] if not pandas.isna(row.get(name))]

    got = sorted(({k: v for k, v in row.items() if k != "command"} for row in got), key=key)
    wanted = sorted(({k: getattr(v, "item", lambda: v)() for k, v in row.items()}
                     for row in wanted), key=key)
    assert list(map(key, got)) == list(map(key, wanted)), f"{what}: other rows"
    for ours, theirs in zip(got, wanted):
        assert ours.keys() == theirs.keys(), (what, ours.keys() ^ theirs.keys())
        wrong = {name: (ours[name], theirs[name]) for name in ours
                 if not agree(ours[name], theirs[name])}
        assert not wrong, (what, key(ours), wrong)


def check_queries(runs, options, is_quick):
    saved = [query["name"] for query in json.loads(program("list", "queries", "--json"))["queries"]]
    assert saved == sorted(expected_tables.QUERIES), "a saved query has no second computation"
    questions = [([name], compute) for name, compute in expected_tables.QUERIES.items()]
    asked_ms = [150, 2000, 9000]
    questions += [(["deadlines", "--at=0.15,2,9"],
                   lambda runs: expected_tables.deadlines(runs, asked_ms)),
                  (["correlations", "--by-agents"],
                   lambda runs: expected_tables.correlations(runs, True))]
    for question, compute in questions:
        got = json.loads(program("query", "study.db", *question, "--json", *options))
        if not is_quick:
            check_rows(question, got, compute(runs))

    rows = json.loads(program("query", "study.db", "SELECT run, optimum, best_known FROM selected",
                              "--json", *options))
    check_rows("optima", rows, runs[["run", "optimum", "best_known"]].to_dict("records"))


def typeset(name, options):
    """A saved query's headings and rows in LaTeX, without its title."""
    return program("query", "study.db", name, "--format=latex", *options).partition("\n")[2]


def check_report_tables(runs, options, page):
    of_correlate = expected_tables.correlation_tables(runs)
    printed = json.loads(program("correlate", "study.db", "--json", *options))
    assert printed.keys() == of_correlate.keys()
    for name in printed:
        check_rows(f"correlate's {name}", printed[name], of_correlate[name])
    own = {"warnings": [dict(method=method, runs=len(own), warning="doubt")
                        for method, own in runs[runs.warning.notna()].groupby("method")],
           "versions": [dict(dcopnet_version=0, ns3_version=None, fidelity=None, runs=len(runs),
                             warned=runs.warning.count())], **of_correlate}
    names = {path.stem for path in Path("figures").glob("*.md")}
    assert names >= {"ranking", "deadlines", "summary", "energy", "estimate-error", *own}, names
    headings = [[html.unescape(cell) for cell in re.findall("<th(?: class=n)?>([^<]*)", row)]
                for row in re.findall("<thead><tr>(.*)</tr>", page)]
    for name in names:
        if name in own:
            check_rows(name, pandas.read_csv(f"figures/{name}.csv").to_dict("records"), own[name])
            continue
        assert Path(f"figures/{name}.csv").read_text() == program(
            "query", "study.db", name, "--format=csv", *options), name
        assert Path(f"figures/{name}.md").read_text().partition("\n")[2] == program(
            "query", "study.db", name, "--format=markdown", *options).partition("\n")[2], name
        latex = typeset(name, options)
        assert Path(f"figures/{name}.tex").read_text().partition("\n")[2] == latex, name

        # The page has the headings that LaTeX has. Only a heading starts with a capital.
        heads = " ".join(re.findall(r"toprule(.*?)midrule", latex, re.DOTALL))
        words = set(re.findall(r"\b[A-Z]\w+", heads))
        assert words and any(words <= set(re.findall(r"\w+", " ".join(row)))
                             for row in headings), f"the page lacks the headings of {name}: {words}"


def check_changes(runs, points):
    """Gives the points of the algorithms."""
    optimum, step = points[points.series == "optimum"], points.x.max() / 200
    assert len(optimum) or runs.groupby("instance_id").mean_optimum.count().min() == 0
    for point in optimum.to_dict("records"):
        wanted = optimum_point(runs, point["x"])
        assert all(agree(point[k], wanted[k]) for k in wanted), (point, wanted)
    for start, x in zip(PERIOD_STARTS[1:], sorted(set(points.x[points.has_change == 1]))):
        assert -1e-9 < x - start < step, (start, x)
    return points[points.series != "optimum"]


def check_curves(runs, asks_gap):
    runs = contestants(runs)
    for axis, clock in enumerate(["time", "nclo"]):
        paths = list(Path("figures").glob(f"quality-{clock}{'-gap' * asks_gap}-[0-9]*.csv"))
        assert paths
        for path in paths:
            points = pandas.read_csv(path)
            instances, conditions = points.title[0].split("; ")[:2]
            own = runs[(runs.instances == instances) & (runs.conditions == conditions)]
            ends = {name: known_until(runs, axis) for name, runs in own.groupby("entrant")}
            is_relative = asks_gap and not own.changing.any()
            assert points.has_change.any() <= own.changing.any()
            points = check_changes(own, points) if own.changing.any() else points
            if is_relative:
                is_true_gap = points.measure[0] == "distance from the optimum (%)"
                assert is_true_gap == ("above the best known" not in points.title[0])
                own = own[own.optimum.notna() == is_true_gap]
            assert set(points.series) == set(own.entrant), f"{path}: a method is missing"
            assert is_relative or own.sense.nunique() == 1
            for name, curve in points.groupby("series"):
                assert curve.x.max() <= ends[name] * (1 + 1e-12), f"{path}: {name} goes on too far"
                for point in curve.iloc[[0, len(curve) // 2, -1]].to_dict("records"):
                    wanted = curve_point(own[own.entrant == name], point["x"], axis, is_relative)
                    assert all(agree(point[k], wanted[k]) for k in wanted), (path, point, wanted)


def check_headlines(runs, page):
    """Each kind of instance counts for the method, or the tie, that is first in `ranking`."""
    keys = [runs.entrant, runs.run_label]
    is_sampled = (runs.network == "ns3").groupby(keys).transform("sum") < (
        runs.network == "estimate").groupby(keys).transform("sum")
    runs = contestants(runs[~(is_sampled & (runs.network == "ns3"))])
    for network, own in runs.groupby("conditions"):
        leaders = []
        for _, contest in own.groupby("instances"):
            table = expected_tables.Standings(contest, contest.sense * contest.answer,
                                              -contest.feasible_share)
            firsts = [name for name in table.order if table.ranks[name] == 1]
            if firsts and len(table.order) > 1 and all(table.differences(name, firsts[0])
                                                       for name in firsts):
                names = " and ".join(firsts) if len(firsts) < 3 else f"{len(firsts)} methods"
                leaders.append(names if len(firsts) == 1 else f"a tie of {names}")
        sentence = re.search(f"Best answers on {network}: (.*)", page)
        assert bool(sentence) == bool(leaders), network
        for name in leaders:
            wanted = rf"\b{leaders.count(name)} go(es)? to {name}[;.]" if leaders[1:] else name
            assert re.search(wanted, sentence[1]), (wanted, sentence[1])


def check_study(seed, is_quick):
    Path("study.db").unlink(missing_ok=True)
    shutil.copy("empty.db", "study.db")
    study = Study("study.db", seed)
    scenario = [None, "first"][seed % 2]
    runs, options = judge(study, scenario), [f"--scenario={scenario}"] if scenario else []
    check_queries(runs, options, is_quick)

    is_relative = seed % 3 != 0
    shutil.rmtree("figures", ignore_errors=True)
    program("report", "study.db", "-o", "page.html", "--figures=figures", *options,
            *["--relative"] * is_relative)
    page = Path("page.html").read_text()
    check_report_tables(runs, options, page)
    if not is_quick:
        check_curves(runs, is_relative)
        check_headlines(runs, page)


def main():
    Path("s.yaml").write_text("instances: {family: random, agents: 2, density: 1}\n")
    program("run", "s.yaml", "--db=empty.db")
    subprocess.run(["sqlite3", "empty.db", "DELETE FROM timings; DELETE FROM solves; DELETE FROM "
                    "scenario_runs; DELETE FROM instances; DELETE FROM methods"], check=True)
    # Each plot's points are checked. Drawing hundreds of plots would take most of the time.
    Path("bin").mkdir()
    Path("bin/gnuplot").symlink_to(shutil.which("true"))
    os.environ["PATH"] = f"{Path('bin').absolute()}:{os.environ['PATH']}"
    seeds = [int(word) for word in sys.argv[1:] if word != "--quick"]
    for seed in seeds or ([2, 3] if "--quick" in sys.argv else [1, 2, 3]):
        print("seed", seed, flush=True)
        check_study(seed, is_quick="--quick" in sys.argv)


if __name__ == "__main__":
    main()
