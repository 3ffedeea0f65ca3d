"""Holds every figure of every row of a database to what the row's command prints.

cli/commands.sh runs it. With a seed, it first adds a random study to the database.
"""
import json
import math
import os
import random
import sqlite3
import subprocess
import sys
from pathlib import Path

# What a command prints of its request, or of a tree's shape and planning, and no row holds.
NO_FIGURES = {"notes", "height", "parent", "planning_ms"}
# What a row says about its problem and its origin, and no command prints.
NOT_PRINTED = set("""instance family agents density variables constraints density_setting outdated
    cause instance_label algorithm_label tree_label network_label run_label instance_settings
    dcopnet_version ns3_version command run solve_id instance_id method_id optimum best_known
    infeasible problem_id changing worst_value mean_optimum""".split())


def add_random_study(path, seed):
    draw = random.Random(seed)
    listed = json.loads(subprocess.check_output(["dcopnet", "list", "algorithms", "--json"]))
    for study in range(6):
        budget = draw.choice([{"budget-ms": draw.randint(1, 400)},
                              {"budget-nclos": draw.randint(1, 1000)}])
        Path("random.yaml").write_text(json.dumps({
            "instances": draw.choice([{"family": "random", "agents": 5, "objective": "max"},
                                      {"family": "hard-random", "agents": 5, "domain": 3},
                                      {"family": "rlfa", "agents": 4}])
            | ({"asymmetric": "on", "redraw": 0.5, "period-ms": 40, "duration-ms": 200}
               if study == 0 else {}),
            "seeds": [draw.randint(1, 999)],
            "algorithms": ["none", *(a["name"] for a in draw.sample(listed["algorithms"], 5))],
            "trees": draw.choice(["optimal", {"name": "h2", "count-build": "on"}]),
            "networks": draw.sample(["ideal", "estimate", {"name": "delay", "loss": 0.3},
                                     {"name": "ns3", "transport": "udp", "frame-loss": 0.3}], 2),
            "settings": budget}))
        subprocess.run(["dcopnet", "run", "random.yaml", "--db", path], check=True,
                       capture_output=True)


def by_name(rows, label, key, value):
    """Turns rows of a name and a figure into one row for each label."""
    grouped = {}
    for row in rows:
        grouped.setdefault(row[label], {label: row[label]})[key(row)] = row[value]
    return list(grouped.values())


def as_printed(database, row):
    """The row and its lists, under the names of the JSON."""
    def rows(sql):
        return [dict(found) for found in database.execute(sql, dict(row))]

    figures = {name: row[name] for name in row.keys() if name not in NOT_PRINTED}
    settings = json.loads(figures.pop("settings"), parse_int=str, parse_float=str)
    metrics = {m["name"]: m["value"] for m in rows("SELECT * FROM metrics WHERE run = :run")}
    for name in ["build_ms", "build_messages", "build_bytes"]:
        assert metrics.pop(name, None) == row[name]
    for name in ["energy_j", "busiest_energy_j", "revealed"]:
        assert figures.pop(name) == metrics.get(name)
    assert figures.pop("actual_ms") == (row["runtime_ms"] if row["network"] == "ns3" else None)
    figures.update(
        settings=settings, metrics=metrics, proved_optimal=figures.pop("tree_proved") or None,
        assignment=json.loads(row["assignment"] or "null"),
        profile=settings["profile"] if row["network"] == "ns3" else None,
        quality=rows("SELECT time_ms, nclo, current, best_seen, value FROM quality "
                     "WHERE solve_id = :solve_id ORDER BY time_ms"),
        periods=rows("SELECT start_ms, end_ms, first_value, best_value, last_value, mean_value, "
                     "feasible_share, recovery_ms FROM periods WHERE solve_id = :solve_id"),
        phases=rows("SELECT phase, end_ms, compute_ms, messages, bytes FROM phases "
                    "WHERE timing_id = :run"),
        agent_times=by_name(rows("SELECT * FROM agent_times WHERE solve_id = :solve_id"), "agent",
                            lambda found: found["phase"] + "_ms", "compute_ms"),
        node_metrics=by_name(rows("SELECT * FROM node_metrics WHERE timing_id = :run"), "node",
                             lambda found: found["name"], "value"))
    return figures


def agree(stored, printed):
    if isinstance(stored, dict) and isinstance(printed, dict):
        return stored.keys() == printed.keys() and all(agree(stored[k], printed[k]) for k in stored)
    if isinstance(stored, list):
        # Rows are named by their first figure, and only the JSON has them in the run's order.
        ours, theirs = (sorted(rows or [], key=lambda row: next(iter(row.values())))
                        for rows in (stored, printed))
        return len(ours) == len(theirs) and all(map(agree, ours, theirs))
    if isinstance(stored, float) and printed is not None:
        return math.isclose(stored, printed, rel_tol=1e-14)  # the JSON has 15 digits
    return stored == printed


def check_row(database, row):
    done = subprocess.run(row["command"] + " --json", shell=True, capture_output=True, text=True)
    if row["cause"]:
        assert done.returncode == 1 and row["cause"] in done.stderr, (row["command"], done.stderr)
        return
    stored, printed = as_printed(database, row), json.loads(done.stdout)
    printed["proved_optimal"] = printed.get("proved_optimal") or None
    # A run that is stopped before its replay says so by the name of the network that it was on.
    if row["stopped_at"] and printed["network"] == "distance":
        stored.update(network="distance", profile=None, fidelity=None)
    if row["status"] == "planned":
        del printed["largest_message_bytes"]  # a forecast, where no message was sent
        stored = {name: stored[name] for name in printed.keys() - NO_FIGURES}
    # Without a phase, there is no time to give for an agent.
    printed["agent_times"] = [times for times in printed.get("agent_times", []) if len(times) > 1]
    stored.setdefault("agent_times", [])
    wrong = {name: (stored.get(name), printed.get(name))
             for name in (stored.keys() | printed.keys()) - NO_FIGURES
             if not agree(stored.get(name), printed.get(name))}
    assert not wrong, (row["command"], wrong)


def main(path, *seeds):
    for seed in seeds:
        add_random_study(path, int(seed))
    database = sqlite3.connect(path)
    database.row_factory = sqlite3.Row
    rows = database.execute("SELECT * FROM results ORDER BY run").fetchall()
    for row in rows[::int(os.environ.get("DCOPNET_ROW_STRIDE", 1))]:
        check_row(database, row)


if __name__ == "__main__":
    main(*sys.argv[1:])
