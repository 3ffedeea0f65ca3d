#!/usr/bin/env python3
"""How another solver writes a trace: a asks b a question of 2 kB, and b answers in 200 bytes."""
import json

nodes: list[dict] = [{"name": "a", "x": 0, "y": 0}, {"name": "b", "x": 80, "y": 0}]
steps: list[dict] = [
    {"process": 0, "compute_ns": 1_000_000, "sends": [{"id": 1, "to": 1, "bytes": 2000}]},
    {"process": 1, "needs": [1], "compute_ns": 5_000_000,
     "sends": [{"id": 2, "to": 0, "bytes": 200}]},
    {"process": 0, "needs": [2]},
]
header: dict = {"format": "dcopnet-trace", "version": 1, "order_independent": True, "nodes": nodes}
for record in [header, *steps, {"end": True, "steps": len(steps)}]:
    print(json.dumps(record))
