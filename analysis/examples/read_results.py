#!/usr/bin/env python3
"""Prints each tree's mean actual runtime from a dcopnet database."""
import sqlite3
import sys

database: sqlite3.Connection = sqlite3.connect(sys.argv[1])
query: str = "SELECT tree, avg(actual_ms) FROM results WHERE actual_ms NOT NULL GROUP BY tree"
for tree, actual_ms in database.execute(query):
    print(f"{tree}: {actual_ms:.1f} ms")
