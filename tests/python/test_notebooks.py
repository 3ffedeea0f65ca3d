"""Problems, dicts, frames and displays, against the program and brute force."""
import contextlib
import html
import io
import itertools
import math
import os
import pickle
import pty
import sqlite3
import subprocess
import unittest
import warnings
from fractions import Fraction
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import networkx
import numpy

import dcopnet
from dcopnet import Algorithm, Error, Problem, UsageError, _progress

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures/problems"
MARKUP = "<b>&\"it's\": #$x$\\ \u2028\U0001f600"


def setUpModule():
    warnings.simplefilter("ignore", dcopnet.Note)


def assignments(problem):
    names = [variable.name for variable in problem.variables]
    for values in itertools.product(*(variable.domain for variable in problem.variables)):
        yield dict(zip(names, values))


class Problems(unittest.TestCase):
    def test_generate_equals_the_command(self):
        for family, settings in [("random", {"most_cost": 9, "agents": numpy.int64(6)}),
                                 ("tracking", {"duration_ms": 2000})]:
            dcopnet.generate(family, seed=3, **settings).save("ours.json")
            subprocess.run(["dcopnet", "generate", family, "--seed=3", "-o", "theirs.json",
                            *(f"--set={key.replace('_', '-')}={value}"
                              for key, value in settings.items())], check=True, capture_output=True)
            self.assertEqual(Path("ours.json").read_text(), Path("theirs.json").read_text())
        with self.assertRaisesRegex(UsageError, "agentz"):
            dcopnet.generate("random", agentz=3)

    def test_values_and_tables_are_those_that_were_given(self):
        for entries, maximise in itertools.product(
                [[3, -1, 0, 7], ["0.1", "0.2", "-2.25", 4], [2**60 + 1, math.inf, 5, -2**59 - 1],
                 ["0.5", math.inf, 1, 2]], [False, True]):
            exact = [Fraction(entry) if entry != math.inf else None for entry in entries]
            given = [float(entry) if isinstance(entry, str) else entry for entry in entries]
            matrix = [given[:2], given[2:]]
            problem = Problem.from_arrays({("x", "y"): matrix}, maximise=maximise,
                                          private={"z": {("z", "y"): matrix}})
            forbidden = -math.inf if maximise else math.inf
            for constraint in problem.constraints:
                self.assertEqual(constraint.costs.ravel().tolist(),
                                 [forbidden if entry == math.inf else entry for entry in given])
            self.assertEqual([(it.scope, it.owner) for it in problem.constraints],
                             [(("x", "y"), None), (("z", "y"), "z")])
            values = []
            for it in assignments(problem):
                terms = exact[2 * it["x"] + it["y"]], exact[2 * it["z"] + it["y"]]
                total = None if None in terms else sum(terms)
                wanted = total and (int(total) if total.denominator == 1 else float(total))
                self.assertEqual(problem.value(it), wanted)
                values += [wanted] if wanted is not None else []
            result = dcopnet.solve(problem)
            self.assertEqual(repr(problem.value(result.assignment)), repr(result.value))
            self.assertEqual(result.value, (max if maximise else min)(values))

    def test_a_files_value_is_the_sum_of_its_constraints_within_its_bound(self):
        Path("bounded.wcsp").write_text("b 3 3 3 9\n3 3 2\n0 2 0\n2 0 1 4 2\n0 1 0\n2 2 7\n"
                                        "2 1 2 3 1\n1 1 1\n")
        bounded = Problem.read("bounded.wcsp")
        self.assertEqual((bounded.constant, bounded.bound), (2, 9))
        for problem in [bounded, Problem.read(FIXTURES / "lamps.yaml")]:
            domains = {variable.name: variable.domain for variable in problem.variables}
            sense, values = -1 if problem.objective == "max" else 1, []
            for it in assignments(problem):
                terms = [rule.costs[tuple(domains[v].index(it[v]) for v in rule.scope)]
                         for rule in problem.constraints]
                self.assertEqual(terms, [rule.value(it) for rule in problem.constraints])
                total = problem.constant + sum(terms)
                if sense * total >= sense * problem.bound:
                    self.assertIsNone(problem.value(it))
                else:
                    self.assertAlmostEqual(problem.value(it), total)
                    values.append(problem.value(it))
            result = dcopnet.solve(pickle.loads(pickle.dumps(problem)))
            self.assertEqual([problem.value(result.assignment), result.value],
                             [sense * min(sense * value for value in values)] * 2)

    def test_changing_costs_are_those_at_the_end(self):
        problem = Problem.from_arrays({"x": [1, 2]}, changes=[(5, "x", [30, 20]), (9, "x", [7, 8])])
        result = dcopnet.solve(problem, "dsa")
        self.assertEqual((problem.value(result.assignment), result.value), (7, 7))
        early = dcopnet.solve(problem, "dsa", settings={"budget-ms": 9})
        self.assertEqual(problem.at(early.periods[-1]["start_ms"]).value(early.assignment),
                         early.value)

    def test_a_bad_assignment_is_refused(self):
        problem = Problem.from_arrays({(0, "y"): [[1, 2], [3, 4]]})
        self.assertEqual(problem.value({0: numpy.int64(1), "y": True}), 4)
        self.assertIsNone(problem.value(None))
        for assignment, cause in [({0: 0}, "no value for 'y'"), ({0: 0, "y": 2}, "2 is not among"),
                                  ({0: 0, "y": 0, "z": 0}, "no variable 'z'"), ([0, 0], "mapping")]:
            with self.assertRaisesRegex(UsageError, cause):
                problem.value(assignment)

    def test_functions_are_tabled(self):
        problem = Problem.from_arrays(
            {("x", "y"): lambda x, y: math.inf if x == y else 10 * x + y + 0.5, "y": [0, 0, 0]},
            domains={"x": 2}, changes=[(5, "y", lambda y: y == 1)])
        self.assertEqual(problem.constraints[0].costs.tolist(),
                         [[math.inf, 1.5, 2.5], [10.5, math.inf, 12.5]])
        self.assertEqual(problem.at(5).constraints[1].costs.tolist(), [0, 1, 0])
        path = Problem.from_graph(networkx.path_graph(3), lambda a, b: lambda x, y: b * x - y,
                                  domain=2)
        self.assertEqual(path.constraints[1].costs.tolist(), [[0, -1], [2, 1]])
        for function, size, cause in [(abs, None, "`domains` must give"), (abs, 10**8, "limit"),
                                      (lambda x: 1 / x, 2, r"failed at \(0,\): ZeroDivision"),
                                      (lambda x: None, 2, "gave None")]:
            with self.assertRaisesRegex(Error, cause):
                Problem.from_arrays({"x": function}, domains=size and {"x": size})

    def test_a_problem_and_a_result_show_the_programs_picture(self):
        problem = Problem.from_arrays({(MARKUP, "y"): numpy.eye(2)},
                                      positions={MARKUP: (0, 0), "y": (3, 4)})
        problem.save("drawn.json")
        subprocess.run("dcopnet solve drawn.json --picture drawn.svg".split(), check=True,
                       capture_output=True)
        result = pickle.loads(pickle.dumps(dcopnet.solve(problem)))
        self.assertIn(Path("drawn.svg").read_text(), result._repr_html_())
        for shown, fact in [(problem, "constraints"), (result, "optimal")]:
            texts = list(ElementTree.fromstring(shown._repr_html_()).itertext())
            self.assertTrue(MARKUP in texts and fact in texts, texts)
        for settings in [{"distances": "sampled"}, {"agents": 2500, "degree": 3}]:
            self.assertNotIn("<svg", dcopnet.generate("random", **settings)._repr_html_())


class Scenarios(unittest.TestCase):
    def test_a_dict_is_the_same_scenario_as_its_yaml(self):
        Path("files").mkdir()
        dcopnet.generate("random", agents=4).save("files/p[1].json")
        Path("same.yaml").write_text("""
            instances: [{family: random, agents: [4, 5]}, {files: 'files/p[[]1].json'}]
            seeds: 2..3
            algorithms: [dpop, {name: dsa, rounds: [2, 4]}]
            networks: {name: delay, delay-mean: [0.1, 2], overtaking: off}
            optimum-effort: 0""")
        runs = dcopnet.run("same.yaml", "same.db")["ran"]
        counts = dcopnet.run({
            "name": MARKUP, "description": "null\n- a: b",
            "instances": [{"family": "random", "agents": numpy.arange(4, 6)},
                          Path("files/p[1].json")],
            "seeds": range(2, 4),
            "algorithms": ("dpop", {"name": "dsa", "rounds": numpy.linspace(2, 4, 2)}),
            "networks": {"name": "delay", "delay-mean": [numpy.float32(0.1), 2],
                         "overtaking": numpy.False_},
            "optimum-effort": 0}, "same.db")
        self.assertEqual((counts["scenario"], counts["already_stored"], counts["ran"], runs),
                         (MARKUP, 36, 0, 36))
        self.assertFalse(Path("same.db.inputs").exists())

        frame = dcopnet.results("same.db")
        self.assertEqual(list(frame.columns[-2:]), ["delay-mean", "rounds"])
        self.assertEqual(set(frame["delay-mean"]), {0.1, 2})
        self.assertEqual(list(frame.rounds.isna()), list(frame.algorithm == "dpop"))

        curves = dcopnet.curves("same.db", scenario=MARKUP)
        self.assertLessEqual({"agents", "rounds", "delay-mean", "seed"}, set(curves.columns))
        with contextlib.closing(sqlite3.connect("same.db")) as database:
            for run in frame.itertuples():
                stored = database.execute("SELECT time_ms, value FROM quality WHERE solve_id = ? "
                                          "ORDER BY 1", [run.solve_id]).fetchall()
                self.assertEqual(bool(stored), run.algorithm == "dsa")
                numpy.testing.assert_allclose(curves[curves.run == run.run][["time_ms", "value"]],
                                              stored or [(run.runtime_ms, run.value)])

    def test_problems_are_instances_and_a_report_shows_them(self):
        first, second = (Problem.from_arrays({"x": [cost, 9]}) for cost in (1, 2))
        dcopnet.run({"instances": [first, {"files": [second], "name": "<two>"}]}, "own.db")
        self.assertEqual(sorted(dcopnet.results("own.db").value), [1, 2])
        page = dcopnet.report("own.db", "own.html", at=[1, 2], relative=True).read_text()
        self.assertTrue("<two>" in html.unescape(page) and "<two>" not in page)
        self.assertEqual(dcopnet.run({"instances": first}, Path("own.db").resolve())["ran"], 0)

    def test_a_figure_has_the_means_of_the_frame(self):
        class Idle(Algorithm):
            name = "idle"
            options = {"width": 1}

            def start(self):
                self.assign(self.settings["width"])

        dcopnet.run({"instances": {"family": "random", "agents": 4}, "seeds": 2,
                     "algorithms": {"name": Idle, "label": "NA", "width": [0, 2]},
                     "optimum-effort": 0}, "idle.db")
        means = dcopnet.results("idle.db").groupby("width_setting").value.mean()
        self.assertEqual(list(means.index), [0, 2])
        figure = dcopnet.plot("idle.db", "idle.pdf", x="seed", title="<a> & b", bands=False,
                              y_range=(0, None), width=12)
        self.assertIn("<a> & b", "".join(ElementTree.fromstring(figure._repr_svg_()).itertext()))
        self.assertEqual(list(figure.points.groupby("series").y.mean()), list(means))
        self.assertTrue(Path("idle.pdf").read_bytes().startswith(b"%PDF"))
        last = figure.points.series.iloc[-1]
        self.assertEqual(set(dcopnet.plot("idle.db", x="seed", curves=last).points.series), {last})

    def test_an_error_names_its_key(self):
        family = {"instances": {"family": "random"}}
        for scenario, message in [
                ({}, r"^scenario: 'instances' is missing"),
                ({**family, "seed": 3}, r"^scenario\['seed'\]: .*seeds"),
                ({**family, "algorithms": ["dsa", {"name": "mgm", "rounds": [1, -1]}]},
                 r"^scenario\['algorithms'\]\[1\]\['rounds'\]\[1\]: "),
                ({**family, "algorithms": [int]}, r"^scenario\['algorithms'\]\[0\]: .*subclass"),
                ({**family, "settings": {"loss": print}}, r"\['loss'\]: a builtin.* cannot"),
                ({"instances": [Path("absent.xml")]}, r"\['instances'\]\[0\]: .*current folder")]:
            with self.subTest(message), self.assertRaisesRegex(Error, message):
                dcopnet.run(scenario, "never.db")
        self.assertFalse(list(Path().glob("never.db*")))


class Sleeper(Algorithm):
    name = "sleeper"

    def start(self):
        subprocess.run(["sleep", "0.3"])
        self.assign(0)


class Progress(unittest.TestCase):
    def told(self, work, quiet_seconds=0.0):
        with (mock.patch.multiple(_progress, QUIET_SECONDS=quiet_seconds, MS_BETWEEN_LOOKS=10),
              contextlib.redirect_stderr(io.StringIO()) as told):
            work()
        return told.getvalue()

    def test_long_runs_show_it_where_it_is_wanted(self):
        problem = Problem.from_arrays({"x": [1, 2]})
        busy = dcopnet.generate("random")
        notebook = mock.patch.dict("sys.modules", IPython=mock.Mock())
        scenario = {"instances": problem, "algorithms": Sleeper, "optimum-effort": 0}
        with notebook:
            self.assertRegex(self.told(lambda: dcopnet.run(scenario, "slow.db")),
                             r"\r\d+ s: \[ +\] 0/1.*\rended after \d+ s *\n$")
            self.assertIn(" s: simulated ", self.told(lambda: dcopnet.solve(problem, Sleeper)))
            self.assertEqual(self.told(lambda: dcopnet.solve(problem), quiet_seconds=600), "")
            self.assertEqual(self.told(lambda: dcopnet.solve(busy, "dsa", progress=False)), "")
        self.assertEqual(self.told(lambda: dcopnet.solve(busy, "dsa")), "")
        self.assertRegex(self.told(lambda: dcopnet.solve(
            busy, "dsa", settings={"rounds": 10**9}, time_limit=0.3, progress=True)),
            r"simulated [\d.]+ s, [1-9]\d* messages delivered")

    def test_a_terminals_line_is_erased(self):
        screen, terminal = pty.openpty()
        with (open(terminal, "w") as stream, contextlib.redirect_stderr(stream),
              mock.patch.object(_progress, "QUIET_SECONDS", 0)):
            dcopnet.solve(Problem.from_arrays({"x": [1, 2]}), Sleeper)
        self.assertRegex(os.read(screen, 1000).decode(), r"^\r\d+ s: simulated .*\r +\r$")
        os.close(screen)


if __name__ == "__main__":
    unittest.main()
