#!/bin/sh
# What each release has stored still opens, whole. Never change these files; add the next version's.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"
released=$source_dir/tests/fixtures/released

dcopnet solve "$released/problem-1.json" --json >solved.json
holds solved.json '.value == 133 and .runtime_ms == 380.228588'
dcopnet replay "$released/trace-1.jsonl" --network distance --json >replayed.json
holds replayed.json '.runtime_ms == 380.228588 and .bytes == 696'

sqlite3 old.db <"$released/database-1.sql"
sqlite3 old.db "SELECT name FROM pragma_table_info('results')" >columns
dcopnet merge new.db old.db >/dev/null
for database in old.db new.db; do
    dcopnet query "$database" "SELECT $(paste -s -d , columns) FROM results ORDER BY algorithm, network" --json >rows.json
    holds rows.json 'map(.runtime_ms) == [380.228588, 44.622081, 298.664138, 98.529853] and all(.value == 133)'
    dcopnet report "$database" -o report.html
    contains report.html "Quality over time"
done
