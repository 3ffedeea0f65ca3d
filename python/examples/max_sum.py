"""Asynchronous damped Max-sum as a plugin:

    dcopnet solve problem.xml --plugin max_sum.py --algorithm async-max-sum --network delay
"""
from itertools import product
from operator import add

from dcopnet import Algorithm, Constraint, Option, Setup, Trait

# Messages are shifted by their least entry, which an infinite cost would not bear.
PENALTY = 1e9

Message = list[float]


class AsyncMaxSum(Algorithm):
    """Max-sum that never waits: at each tick a variable uses the newest messages that it has."""
    name = "async-max-sum"
    traits = Trait.TERMINATES | Trait.ALLOWS_OVERTAKING | Trait.ALLOWS_LOSS | Trait.ANYTIME
    kinds = ["messages"]
    options = {"damping": Option(0.9, "the weight of the last message in the next", 0, 1),
               "copies": Option(2, "the equal parts that each constraint is split into", 1, 100),
               "tick-ms": Option(20.0, "the time between a variable's rounds", 0.001, 1e9)}
    default_rounds = 100

    @classmethod
    def prepare(cls, setup: Setup) -> tuple[dict[Constraint, int], list[int]]:
        return ({constraint: number for number, constraint in enumerate(setup.constraints)},
                [len(variable.domain) for variable in setup.variables])

    def start(self) -> None:
        """Each variable of a constraint works out that constraint's message to itself."""
        numbers, sizes = self.shared
        self.round = 0
        self.last_round_of = dict.fromkeys(self.neighbours, -1)
        self.rows: dict[int, list[Message]] = {}  # the costs by own value, and then by the others'
        self.heard: dict[int, dict[int, Message]] = {}  # what the others told each constraint
        self.told: dict[int, Message] = {}
        for constraint in self.constraints:
            others = [v for v in constraint.scope if v != self.id]
            columns = [constraint.costs_of(self.id, dict(zip(others, values)))
                       for values in product(*[range(sizes[v]) for v in others])]
            number = numbers[constraint]
            self.rows[number] = [[min(cost, PENALTY) / self.settings["copies"] for cost in row]
                                 for row in zip(*columns)]
            self.heard[number] = {v: [0.0] * sizes[v] for v in others}
            self.told[number] = [0.0] * self.domain_size
        # Without small preferences, the values of a symmetric problem would tie for ever.
        self.preferences = [self.chance() / 1000 for _ in range(self.domain_size)]
        self.timer(0)

    def message(self, sender: int, kind: str, data: tuple[int, dict[int, Message]]) -> None:
        their_round, messages = data
        if their_round > self.last_round_of[sender]:
            self.last_round_of[sender] = their_round
            for number, message in messages.items():
                self.heard[number][sender] = message

    def from_constraint(self, number: int) -> Message:
        sums = list(map(sum, product(*self.heard[number].values())))
        self.charge(len(sums) * self.domain_size, len(sums) * self.domain_size)
        return [min(map(add, row, sums)) for row in self.rows[number]]

    def timer(self, tag: int) -> None:
        received = {number: self.from_constraint(number) for number in self.rows}
        # The copies of a constraint all send the same, so one stands for all.
        terms = [self.preferences, *list(received.values()) * self.settings["copies"]]
        belief = list(map(sum, zip(*terms)))
        self.assign(belief.index(min(belief)))
        self.round += 1
        if self.round > self.settings["rounds"] or not self.neighbours:
            self.finish()
            return

        damping = self.settings["damping"]
        for number, own in received.items():
            fresh = [total - part for total, part in zip(belief, own)]
            least = min(fresh)
            self.told[number] = [damping * old + (1 - damping) * (new - least)
                                 for old, new in zip(self.told[number], fresh)]
        for other in self.neighbours:
            shared = {number: told for number, told in self.told.items()
                      if other in self.heard[number]}
            self.send(other, "messages", (self.round, shared))
        self.set_timer(self.settings["tick-ms"])
