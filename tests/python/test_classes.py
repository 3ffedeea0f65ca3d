"""Classes from memory in campaigns: same results, stable keys, and no stale rows."""
import os
import subprocess
import sys
import threading
import unittest
import warnings
from pathlib import Path

import dcopnet
from dcopnet import Algorithm, Error, Trait, UsageError
from dcopnet._carry import plugin_source

HELPERS = """
SHIFT = 0
def shifted(value):
    return value + SHIFT
"""

# It has each kind of thing that a plain pickle loses, or writes differently in each interpreter.
NOTEBOOK = """
import abc, dataclasses, enum, functools, json, sys, typing, warnings
from random import choice
import dcopnet, helpers
from helpers import shifted

START = 1
WORDS = {"red", "green", "blue", "cyan"}

class Mood(enum.Enum):
    CALM = 1
    KEEN = 2

class Pair(typing.NamedTuple):
    mood: Mood
    value: int

@dataclasses.dataclass(frozen=True)
class News:
    pair: Pair
    seen: list = dataclasses.field(default_factory=list)

@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

class Base(dcopnet.Algorithm, abc.ABC):
    name = "base"
    kinds = ["news"]

    class Receipt(list):
        pass

    @functools.cached_property
    def first(self):
        return shifted(START + fibonacci(4) + self.id + helpers.SHIFT) % self.domain_size

    def start(self):
        self.assign(self.first)
        self.send_to_neighbours("news", News(Pair(Mood.KEEN, self.first), self.Receipt()), 40)

class Heavy:
    weight = 5

class Heavier(Heavy):
    pass

class Light:
    weight = 1

class Mine(Heavier, Light, Base):
    name = "mine"
    weight = 1

    def start(self):
        super().start()
        self.send_to_neighbours("news", Sized([choice([7])]))

    def message(self, sender, kind, data):
        if isinstance(data, News) and data.pair.mood is Mood.KEEN and "red" in {"red", "a", "b"}:
            self.count("heard", len(dataclasses.asdict(data)) + len(WORDS) * self.weight)

class Sized(list):
    def __init__(self, items):
        super().__init__(items)
        self.remark = "its size is that of its pickle, which names its module"

warnings.simplefilter("ignore", dcopnet.Note)
"""
RUN = """
counts = dcopnet.run({"instances": {"family": "random", "agents": 5}, "algorithms": [Mine],
                      "optimum-effort": 0}, "mine.db")
print(counts["ran"], counts["outdated"])
"""
SOLVE = """
result = dcopnet.solve(dcopnet.generate("random", agents=5), Mine)
print(result.value, result.bytes, result.metrics["heard"])
"""


def python(*arguments, given=None, hash_seed=1):
    variables = {**os.environ, "PYTHONHASHSEED": str(hash_seed)}
    return subprocess.run([sys.executable, *arguments], input=given, env=variables, text=True,
                          stdout=subprocess.PIPE, check=True).stdout.splitlines()


def asked(database, sql):
    return subprocess.check_output(["dcopnet", "query", "--format=csv", database, sql],
                                   text=True, stderr=subprocess.DEVNULL).splitlines()[1:]


def holding(place, title="holder"):
    class Value(int):
        pass

    class Holder(Algorithm):
        name = title
        kinds = ["value"]
        traits = Trait.TERMINATES

        def start(self):
            self.assign(place)
            self.send_to_neighbours("value", Value(place))
            self.finish()

        def message(self, sender, kind, data):
            assert type(data) is Value and data == place
    return Holder


def setUpModule():
    warnings.simplefilter("ignore", dcopnet.Note)


class Classes(unittest.TestCase):
    def test_rows_equal_solve_and_resume_until_something_changes(self):
        Path("helpers.py").write_text(HELPERS)
        Path("study.py").write_text(NOTEBOOK + RUN + SOLVE + RUN)
        first, solved, again = python("study.py")
        self.assertEqual((first, again), ("1 0", "0 0"))
        figures = ("SELECT results.value, bytes, printf('%.1f', metrics.value) FROM results "
                   "JOIN metrics USING (run) WHERE name = 'heard' AND NOT outdated")
        self.assertEqual([float(figure) for figure in asked("mine.db", figures)[0].split(",")],
                         [float(figure) for figure in solved.split()])

        self.assertEqual(python("-c", "\n\nUNUSED = 5" + NOTEBOOK + RUN, hash_seed=2), ["0 0"])
        changes = ["START = 2", "helpers.SHIFT = 1", "fibonacci = lambda n: 0"]
        self.assertEqual(python("-", given=NOTEBOOK + RUN.join(["", *changes, ""]), hash_seed=3),
                         ["0 0", "1 1", "1 1", "1 1"])
        self.assertEqual(asked("mine.db", "SELECT count(*), sum(outdated) FROM results"), ["4,3"])

        subprocess.run("rm -r helpers.py study.py mine.db.inputs".split(), check=True)
        for run in asked("mine.db", "SELECT run FROM results LIMIT 2"):
            subprocess.run(["dcopnet", "reproduce", "mine.db", run, "--run-stored-code"],
                           env={**os.environ, "DCOPNET_PYTHON": sys.executable}, check=True,
                           capture_output=True)

    def test_two_classes_of_one_function_stay_apart(self):
        problem = dcopnet.Problem.from_arrays({("x", "y"): [[1, 2], [3, 4]]})
        scenario = {"instances": problem, "optimum-effort": 0}
        dcopnet.run({**scenario, "algorithms": [holding(0, "a"), holding(1, "../b c")]}, "two.db")
        self.assertEqual(asked("two.db", "SELECT algorithm, value FROM results ORDER BY 2"),
                         ["a,1", "../b c,4"])
        with self.assertRaisesRegex(UsageError, r"\['algorithms'\]\[1\]: two classes have"):
            dcopnet.run({**scenario, "algorithms": [holding(0), holding(1)]}, "two.db")

    def test_a_failure_names_its_function_and_line(self):
        class Faulty(Algorithm):
            name = "faulty"

            def start(self):
                self.assign(1 // 0)

        Path("plain.yaml").write_text("{instances: {family: random}, algorithms: faulty}")
        dcopnet.run("plain.yaml", "faulty.db", plugins=[Faulty], settings={"optimum-effort": 0})
        self.assertIn("Faulty.start>:2: ZeroDivisionError",
                      asked("faulty.db", "SELECT cause FROM results")[0])

    def test_what_cannot_be_followed_is_refused_with_the_cause(self):
        def importing(self):
            import expected_tables
            return expected_tables

        for member, cause in [(threading.Lock(), "which uses member: cannot pickle"),
                              (lambda self: globals().get("X"), r"calls globals\(\)"),
                              (importing, "imports your module 'expected_tables'")]:
            with self.subTest(cause), self.assertRaisesRegex(Error, f"class Odd.*{cause}"):
                plugin_source(type("Odd", (Algorithm,), {"name": "odd", "member": member}))

    def test_another_pythons_bytecode_is_refused(self):
        Path("old.py").write_text(plugin_source(holding(0)).replace("cpython-3", "cpython-2"))
        with self.assertRaisesRegex(Error, "stored by cpython-2"):
            dcopnet.solve("none.json", plugin="old.py")

    def test_check_tells_what_passed(self):
        checks = dcopnet.check("mgm", settings={"rounds": 3})
        self.assertTrue(checks.passed and checks and len(checks.causes) > 3)

        class Mute(Algorithm):
            name = "<mute>"
            traits = Trait.COMPLETE

        with self.assertWarnsRegex(dcopnet.Note, "<mute> passed"):
            checks = dcopnet.check(Mute)
        self.assertTrue(checks.failures and not checks)
        self.assertIn("&lt;mute&gt;", checks._repr_html_())
        with self.assertRaisesRegex(UsageError, "dpopp"):
            dcopnet.check("dpopp")


if __name__ == "__main__":
    unittest.main()
