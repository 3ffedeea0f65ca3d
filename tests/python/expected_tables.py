"""The saved queries a second time, in pandas and SciPy, from docs/results.md."""
import math
import re
from collections import Counter, defaultdict
from fractions import Fraction

import numpy
import pandas
from scipy import stats

from random_study import CUT_OFF

NAN = math.nan


def margin(values):
    values = pandas.Series(values, dtype=float).dropna()
    return stats.t.ppf(0.975, len(values) - 1) * values.sem() if len(values) > 1 else NAN


def ratio(top, bottom):
    return top / bottom if bottom else NAN


def exact(number):
    return None if pandas.isna(number) else Fraction(repr(float(number)))


def joined(*parts, between=", "):
    return between.join(part for part in parts if part)


def mean_optimum(periods, optima, worst):
    lengths = [period["end_ms"] - period["start_ms"] for period in periods]
    values = [optima.get(period["start_ms"], NAN) for period in periods]
    values = [worst if value is None else value for value in values]
    return numpy.average(values, weights=lengths) if periods else NAN


def judge(study, scenario):
    """The runs that count, each with what is known of its problem."""
    runs = study.frame.copy()
    knowledge = {}
    for problem, own in runs[~runs.method_is_outdated].groupby("problem"):
        search = study.searches.get(problem, dict(status=None, value=None))
        claims = [*zip(own.solve_status, own.value), (search["status"], search["value"])]
        seen = pandas.Series([*own.value, *own.best_seen, search["value"]], dtype=float)
        best = seen.min() if own.sense.iloc[0] == 1 else seen.max()
        knowledge[problem] = (best, best if ("optimal", best) in claims else NAN,
                              pandas.isna(best) and any(s == "infeasible" for s, _ in claims))
        if own.changing.any():
            knowledge[problem] = (NAN, NAN, False)
    runs = runs[~runs.outdated & runs.scenarios.map(lambda s: not scenario or scenario in s)].copy()
    for place, name in enumerate(["best_known", "optimum", "infeasible"]):
        runs[name] = [knowledge[problem][place] for problem in runs.problem]

    runs["method"] = list(map(joined, runs.algorithm, runs.tree, runs.network, runs.run_label))
    runs["entrant"] = list(map(joined, runs.algorithm, runs.tree))
    runs["conditions"] = [joined(*pair, between=" ") for pair in zip(runs.network, runs.run_label)]
    runs["has_curve"] = runs.cause.isna() & runs.curve.map(bool)
    runs["answer"] = runs.value.where(runs.cause.isna()
                                      & (runs.runtime_ms.notna() | runs.has_curve))
    runs["last_answer"] = runs.answer
    charged = runs.mean_value * runs.feasible_share + runs.worst * (1 - runs.feasible_share)
    runs["answer"] = runs.answer.where(~runs.changing, charged)
    runs["mean_optimum"] = list(map(mean_optimum, runs.periods, runs.optima, runs.worst))
    runs["finished"] = runs.runtime_ms.notna() | runs.simulated_ms.notna()
    runs["actual_ms"] = runs.runtime_ms.where(runs.network == "ns3")
    for name in ["energy_j", "busiest_energy_j", "active_energy_j"]:
        runs[name] = runs.metrics.map(lambda metrics: metrics.get(name, NAN))
    return runs


def known_until(runs, axis=0):
    """The time, or the NCLOs, beyond which a budget leaves one of these runs unknown."""
    def reach(run):
        if axis == 1:
            return run.nclo if pandas.isna(run.budget_nclos) else run.budget_nclos
        if pandas.isna(run.budget_nclos):
            return run.budget
        last_seen = run.curve[-1][0] if run.curve else 0
        return last_seen if pandas.isna(run.runtime_ms) else run.runtime_ms

    return min(map(reach, runs[runs.stopped_at.notna()].itertuples()), default=math.inf)


def contestants(runs):
    return runs[runs.algorithm.notna() & ~runs.infeasible]


class Standings:
    """Each criterion is a cost for every run, which is NaN where the run has no answer."""

    def __init__(self, runs, *criteria):
        self.costs = [{name: dict(zip(own.instance_id, map(exact, criterion[own.index])))
                       for name, own in runs.groupby("entrant")} for criterion in criteria]
        names = sorted(self.costs[0])
        defeats = {name: sum(self.loses(name, other) for other in names) for name in names}
        self.order = sorted(names, key=defeats.get)
        has_any = any(criterion.notna().any() for criterion in criteria)
        self.ranks = {name: 1 + sum(count < defeats[name] for count in defeats.values())
                      if has_any else NAN for name in names}

    def differences(self, name, other, criterion=0):
        mine, theirs = self.costs[criterion][name], self.costs[criterion][other]
        return [mine[i] - theirs[i] for i in mine if None not in (mine[i], theirs.get(i))]

    def lacking_share(self, name, other, criterion=0):
        both = [self.costs[criterion][name], self.costs[criterion][other]]
        shared = both[0].keys() & both[1].keys()
        mine, theirs = (Fraction(sum(own[i] is not None for i in shared or own), len(shared or own))
                        for own in both)
        return theirs - mine

    def loses(self, name, other):
        for criterion in range(len(self.costs)):
            behind = (self.lacking_share(name, other, criterion)
                      or sum(self.differences(name, other, criterion)))
            if behind:
                return behind > 0
        return False


def mean_value(runs, values):
    return values.mean() if runs.sense.nunique() == 1 else NAN


def tree_time(runs):
    return "left out" if runs.tree.iloc[0] else None


def ranking(runs):
    for (instances, network), contest in contestants(runs).groupby(["instances", "conditions"]):
        table = Standings(contest, contest.sense * contest.answer, -contest.feasible_share)
        for place, name in enumerate(table.order):
            own = contest[contest.entrant == name]
            answered = own[own.answer.notna()]
            above = table.order[max(place - 1, 0)]
            behind = [] if table.lacking_share(name, above) else table.differences(name, above)
            p = stats.ttest_1samp(list(map(float, behind)), 0)[1] if len(set(behind)) > 1 else NAN
            yield dict(instances=instances, network=network, algorithm=name, rank=table.ranks[name],
                       n=len(answered), left_out=len(own) - len(answered),
                       value=mean_value(own, own.answer), p_against_previous=p,
                       plus_minus=margin(own.answer) if own.sense.nunique() == 1 else NAN,
                       runtime_ms=answered.runtime_ms.mean(skipna=False),
                       messages=answered.messages.mean(), tree_time=tree_time(own),
                       warned=own.warning.count())


def changes(runs):
    for (instances, network, name), own in contestants(runs[runs.changing]).groupby(
            ["instances", "conditions", "entrant"]):
        known = own[own.answer.notna() & own.mean_optimum.notna()]
        shortfall = known.sense * (known.answer - known.mean_optimum)
        size = known.mean_optimum.abs()
        recoveries = pandas.Series(
            [0 if period["first_value"] == run.optima.get(period["start_ms"])
             else period["recovery_ms"] for run in own.itertuples() for period in run.periods[1:]],
            dtype=float)
        yield dict(instances=instances, network=network, algorithm=name, n=own.answer.count(),
                   left_out=own.answer.isna().sum(), value=mean_value(own, own.answer),
                   gap_percent=100 * ratio(shortfall.sum(), size.sum()),
                   gap_margin=100 * ratio(margin(shortfall), size.mean()), optima_known=len(known),
                   feasible_percent=100 * own.feasible_share.mean(),
                   recovered_percent=100 * recoveries.notna().mean(),
                   recovery_ms=recoveries.dropna().median(), bytes=own.bytes.mean(),
                   warned=own.warning.count())


def held_at(run, moment, axis=0):
    """What the run would answer at this time, or at so many NCLOs if the axis is 1."""
    if run.has_curve:
        return ([NAN] + [NAN if point[2] is None else point[2]
                         for point in run.curve if point[axis] <= moment])[-1]
    return run.answer if [run.runtime_ms, run.nclo][axis] <= moment else NAN


def gap_of(runs, held):
    """The mean gap in percent, its margin and the ninth decile."""
    runs, held = runs[held.notna()], held.dropna()
    shortfall, size = runs.sense * (held - runs.best_known), runs.best_known.abs()
    percents = sorted((100 * shortfall / size).where(shortfall != 0, 0))
    place = 0.9 * (len(percents) - 1)
    around = percents[math.floor(place):math.ceil(place) + 1]
    is_defined = around and math.isfinite(around[-1])
    return (100 * ratio(shortfall.sum(), size.sum()), 100 * ratio(margin(shortfall), size.mean()),
            numpy.interp(place % 1, [0, 1], [around[0], around[-1]]) if is_defined else NAN)


def wilson(successes, trials):
    return stats.binomtest(int(successes), trials).proportion_ci(method="wilson")


def deadline_row(own, held, ms):
    left_out, answered, proved = own.status.isin(CUT_OFF).sum(), held.count(), own.optimum.notna()
    has_ended = (own.runtime_ms <= ms) | (own.budget <= ms)
    energy = own.energy_j if has_ended[own.energy_j.notna()].all() else own.energy_j * NAN
    percent = 100 if left_out < len(own) else NAN
    return dict(zip(["gap_percent", "gap_margin", "gap_p90", "above_best_known_percent",
                     "above_best_known_margin", "above_best_known_p90"],
                    gap_of(own[proved], held[proved]) + gap_of(own[~proved], held[~proved])),
                n=len(own) - left_out, left_out=left_out, answered=answered,
                chance_percent=percent * answered / len(own),
                chance_low=percent * wilson(answered, len(own)).low,
                chance_high=percent * wilson(answered + left_out, len(own)).high,
                value=mean_value(own, held), energy_j=energy.mean(), energy_margin=margin(energy),
                optima_known=(proved & ~own.status.isin(CUT_OFF)).sum(),
                tree_time=tree_time(own), warned=own.warning.count())


def deadlines(runs, asked=None):
    runs = runs[~runs.changing]
    for (instances, network), contest in contestants(runs).groupby(["instances", "conditions"]):
        budget = contest.budget.max()
        usual = [ms for ms in [100, 1000, 10000, 100000] if not ms >= budget] + [budget]
        last_ms = known_until(contest)
        for ms in [ms for ms in asked or usual if ms <= last_ms]:
            held = pandas.Series([held_at(run, ms) for run in contest.itertuples()], contest.index)
            table = Standings(contest, contest.sense * held)
            for name, own in contest.groupby("entrant"):
                behind = pandas.Series(table.differences(name, table.order[0]), dtype=float)
                yield dict(deadline_row(own, held[own.index], ms), instances=instances,
                           network=network, deadline_s=ms / 1000, algorithm=name,
                           rank=table.ranks[name] if held[own.index].count() else NAN,
                           behind_first=behind.mean(), behind_margin=margin(behind))


def twins_of(runs):
    keys = ["instance_id", "entrant", "run_label"]
    return runs[runs.network == "estimate"].merge(runs[runs.network == "ns3"], on=keys,
                                                  suffixes=["", "_ns3"])


def estimate_error(runs):
    for (instances, network), contest in twins_of(runs).groupby(["instances", "conditions"]):
        both = contest[contest.cause.isna() & contest.cause_ns3.isna()]
        estimated = Standings(both, both.sense * both.answer, both.runtime_ms).ranks
        actual = Standings(both, both.sense * both.answer_ns3, both.runtime_ms_ns3).ranks
        for name, own in contest.groupby("entrant"):
            pairs = both[both.entrant == name]
            at_budget = (pairs.runtime_ms == pairs.budget) & (pairs.runtime_ms_ns3 == pairs.budget)
            timed = pairs[~at_budget]
            error = 100 * (timed.runtime_ms / timed.runtime_ms_ns3 - 1).dropna()
            excess = (pairs.answer - pairs.answer_ns3).dropna()
            size = mean_value(own, pairs.answer_ns3[excess.index].abs())
            yield dict(instances=instances, network=network, algorithm=name, n=len(pairs),
                       left_out=len(own) - len(pairs), timed=len(error), runtime_bias=error.mean(),
                       runtime_median=error.abs().median(), runtime_worst=error.abs().max(),
                       messages_bias=100 * (pairs.messages / pairs.messages_ns3 - 1).mean(),
                       answered=len(excess), value_bias=100 * ratio(excess.mean(), size),
                       value_margin=100 * ratio(margin(excess), size),
                       estimated_rank=estimated.get(name), actual_rank=actual.get(name),
                       warned=(own.warning.notna() | own.warning_ns3.notna()).sum())


def saving(values, baseline):
    """The percentage, its margin by the delta method, and the geometric mean of the factors."""
    pairs = pandas.DataFrame({"x": values, "base": baseline}).dropna()
    share = pairs.x.mean() / pairs.base.mean()
    return (100 * (1 - share), 100 * margin(pairs.x - share * pairs.base) / pairs.base.mean(),
            numpy.exp(numpy.log(pairs.base / pairs.x).mean()), len(pairs))


def savings(runs):
    runs = runs[runs.tree.notna()].assign(entrant=runs.tree)
    runs["setup"] = [joined(joined(run.algorithm, run.network), run.run_label, between=" ")
                     for run in runs.itertuples()]
    for (instances, setup), contest in runs.groupby(["instances", "setup"]):
        ranks = Standings(contest, contest.runtime_ms if setup else contest.depth_ms).ranks
        baseline = contest[contest.tree == "max-degree"]
        for tree, own in contest.groupby("tree"):
            own = own.merge(baseline, "left", "instance_id", suffixes=["", "_base"])
            depth = saving(own.depth_ms, own.depth_ms_base)
            runtime = saving(own.runtime_ms, own.runtime_ms_base)
            if own.run_base.notna().any():
                yield dict(instances=instances, tree=tree, on=setup or None, n=depth[3],
                           left_out=len(own) - (runtime if setup else depth)[3], rank=ranks[tree],
                           depth_ms=own.depth_ms.mean(), depth_saving=depth[0],
                           depth_margin=depth[1], runtime_ms=own.runtime_ms.mean(),
                           runtime_saving=runtime[0], runtime_margin=runtime[1],
                           times_faster=runtime[2], timed=runtime[3],
                           warned=(own.warning.notna() | own.warning_base.notna()).sum())


def fisher_interval(z, weight):
    reach = stats.norm.ppf(0.975) / math.sqrt(weight) if weight > 0 else NAN
    return math.tanh(z - reach), math.tanh(z + reach)


def correlation_row(cell, x, y):
    points = cell.loc[cell.stopped_at.isna(), ["agents", x, y]].dropna()
    r = points[x].corr(points[y]) if len(points) >= 3 else NAN
    low, high = fisher_interval(numpy.arctanh(r), len(points) - 3)
    sizes = [(len(own) - 3, numpy.arctanh(numpy.clip(own[x].corr(own[y]), -0.999999, 0.999999)))
             for _, own in points.groupby("agents") if len(own) > 3 and cell.agents.nunique() > 1]
    weight = sum(weight for weight, _ in sizes)
    z = ratio(sum(weight * z for weight, z in sizes), weight)
    return dict(zip(["within_low", "within_high"], fisher_interval(z, weight)),
                n=len(points), left_out=len(cell) - len(points), pearson=r, ci_low=low,
                ci_high=high, within_sizes=math.tanh(z),
                spearman=points[x].corr(points[y], "spearman") if len(points) >= 3 else NAN)


def correlations(runs, by_agents=False):
    runs = runs[runs.algorithm.notna() & runs.tree.notna()]
    cells = dict(list(runs.groupby(["family", "method", runs.agents * by_agents])))
    pairs = {"depth ~ simulated": ("depth_ms", "simulated_ms"),
             "actual ~ simulated": ("actual_ms", "simulated_ms"),
             "depth ~ actual": ("depth_ms", "actual_ms"), "bytes ~ actual": ("bytes", "actual_ms")}

    def standing(cell):
        return len(cell), ["estimate", "distance", "ns3"].index(cell.network.iloc[0])

    for (family, method, agents), cell in cells.items():
        on_ns3, done = cell.network.iloc[0] == "ns3", cell[cell.finished]
        holders = [other for other in cells.values() if cell.solve.isin(other.solve).all()]
        if not on_ns3 and max(map(standing, holders)) > standing(cell):
            continue
        for pair, (x, y) in list(pairs.items())[:4 if on_ns3 else 1]:
            yield dict(correlation_row(cell, x, y), family=family, method=method, pair=pair,
                       density=cell.density.iloc[0], agents=agents or None, solved=len(done),
                       unsolved=len(cell) - len(done), max_separator=done.width.mean(),
                       largest_message_bytes=done.largest_message_bytes.mean(),
                       largest_message_packets=numpy.ceil(done.largest_message_bytes / 500).mean(),
                       warned=cell.warning.count())


def correlation_tables(runs):
    """The two tables of `correlate` and of the report."""
    rows = pandas.DataFrame(correlations(runs))
    cell = ["family", "method", "density", "agents"]
    figures = ["solved", "unsolved", "max_separator", "largest_message_bytes",
               "largest_message_packets"]
    sizes = rows.drop_duplicates(cell)[[*cell, *figures, "warned"]].rename(
        columns={"solved": "n", "unsolved": "left_out"})
    return {"sizes": sizes.to_dict("records"),
            "correlations": rows.drop(columns=figures).to_dict("records")}


def summary(runs):
    for (instances, method), own in runs.groupby(["instances", "method"]):
        yield dict(instances=instances, method=method, runs=len(own), failed=own.cause.count(),
                   unfinished=((own.status == "stopped") & own.runtime_ms.isna()).sum(),
                   value=mean_value(own, own.answer), depth_ms=own.depth_ms.mean(),
                   simulated_ms=own.simulated_ms.mean(), runtime_ms=own.runtime_ms.mean(),
                   plus_minus=margin(own.runtime_ms), bytes=own.bytes[own.finished].mean(),
                   warned=own.warning.count())


def energy(runs):
    for (instances, method), own in runs.groupby(["instances", "method"]):
        n = own.energy_j.count()
        if n:
            yield dict(instances=instances, method=method, n=n, left_out=len(own) - n,
                       unfinished=(own.energy_j.notna() & own.runtime_ms.isna()).sum(),
                       energy_j=own.energy_j.mean(), energy_margin=margin(own.energy_j),
                       busiest_energy_j=own.busiest_energy_j.mean(),
                       busiest_margin=margin(own.busiest_energy_j),
                       active_energy_j=own.active_energy_j.mean(),
                       active_margin=margin(own.active_energy_j), warned=own.warning.count())


def metrics(runs):
    rows = pandas.DataFrame([(run.instances, run.method, name, value, run.warning)
                             for run in runs.itertuples() for name, value in run.metrics.items()],
                            columns=["instances", "method", "metric", "value", "warning"])
    for (instances, method, metric), own in rows.groupby(["instances", "method", "metric"]):
        yield dict(instances=instances, method=method, metric=metric, n=len(own),
                   mean=own.value.mean(), plus_minus=margin(own.value), warned=own.warning.count())


def phases(runs):
    rows = pandas.DataFrame(
        [(run.instances, run.method, *phase, run.warning)
         for run in runs[runs.runtime_ms.notna()].itertuples() for phase in run.phases],
        columns=["instances", "method", "phase", "end_ms", "messages", "bytes", "warning"])
    for (instances, method, phase), own in rows.groupby(["instances", "method", "phase"]):
        yield dict(own[["end_ms", "messages", "bytes"]].mean(), instances=instances, method=method,
                   phase=phase, n=len(own), warned=own.warning.count())


def planning(runs):
    for (instances, tree), own in runs.groupby(["instances", "tree"]):
        solves = own.drop_duplicates("solve")
        yield dict(instances=instances, tree=tree, n=len(solves), mean_ms=solves.planning_ms.mean(),
                   most_ms=solves.planning_ms.max(), proved=solves.tree_proved.sum(),
                   warned=own.warning.count())


def statuses(runs):
    for (method, status), own in runs.groupby(["method", "status"]):
        yield dict(method=method, status=status, runs=len(own), warned=own.warning.count())


def failures(runs):
    for run in runs[runs.cause.notna()].itertuples():
        yield dict(instance=run.instance, method=run.method, status=run.status, cause=run.cause,
                   warned=int(run.warning is not None))


def notes(runs):
    kinds, rows = defaultdict(list), {}
    for _, own in runs.sort_values("seed").groupby("instance_id", sort=False):
        run, seen = own.iloc[0], Counter()
        for note in run.notes:
            words = re.sub(r"[\d.]", "", note)
            seen[words] += 1
            kinds[run.instances, run.source, words, seen[words]].append((note, own.warning.count()))
    for (instances, *_), found in kinds.items():
        texts, warned = zip(*found)
        row = rows.setdefault((instances, texts[0]), dict(instances=instances, note=texts[0], n=0,
                                                          wordings=0, warned=0))
        row.update(n=row["n"] + len(texts), wordings=max(row["wordings"], len(set(texts))),
                   warned=row["warned"] + sum(warned))
    return rows.values()


def reproduce(runs):
    """tests/cli/commands.sh runs the commands."""
    for run in runs.itertuples():
        yield dict(run=run.run, instance=run.instance, warned=int(run.warning is not None))


def curve_point(runs, x, axis, is_relative):
    """The mean, its margin and the percentage answered of one method's runs."""
    held = pandas.Series([held_at(run, x * (1 + 1e-12), axis) for run in runs.itertuples()],
                         runs.index)
    y, reach = gap_of(runs, held)[:2] if is_relative else (held.mean(), margin(held))
    return dict(y=y, margin=reach if held.notna().all() else NAN,
                answered_percent=100 * held.notna().mean(),
                final_percent=100 * runs.last_answer.notna().mean())


def optimum_point(runs, x):
    """The same for the periods' optima."""
    optima = pandas.Series([own[max(start for start in own if start <= x * (1 + 1e-12))]
                            for own in runs.groupby("instance_id").optima.first()], dtype=float)
    return dict(y=optima.mean(), margin=NAN)


QUERIES = {"changes": changes,
           "correlations": correlations, "deadlines": deadlines, "energy": energy,
           "estimate-error": estimate_error, "failures": failures, "metrics": metrics,
           "notes": notes, "phases": phases, "planning": planning, "ranking": ranking,
           "reproduce": reproduce, "savings": savings, "statuses": statuses, "summary": summary}
