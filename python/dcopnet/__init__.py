"""How long DCOP algorithms take when their agents talk over a radio. See docs/python.md."""
from ._algorithm import Algorithm, Option, Setup, Trait
from ._campaign import Checks, check, run
from ._constraint import FORBIDDEN, Constraint, Variable
from ._errors import Error, Note, UsageError
from ._figures import Figure, plot, report
from ._frames import curves, results
from ._generate import generate
from ._host import HostedAgent, host
from ._problem import Problem
from ._solve import Result, replay, solve
from ._stated import StatedConstraint

__all__ = ["Algorithm", "Checks", "Constraint", "Error", "FORBIDDEN", "Figure", "HostedAgent",
           "Note", "Option", "Problem", "Result", "Setup", "StatedConstraint", "Trait",
           "UsageError", "Variable", "check", "curves", "generate", "host", "plot", "replay",
           "report", "results", "run", "solve"]
