#!/bin/sh
# Runs a scenario as shards under GNU parallel, and merges them. Run it again to resume.
# usage: parallel.sh SCENARIO.yaml DB SHARDS [OPTION OF PARALLEL]...
# For several machines that share this folder, add: --sshlogin HOST,HOST --workdir .
set -eu
if [ $# -lt 3 ]; then
    echo "usage: $0 SCENARIO.yaml DB SHARDS [OPTION OF PARALLEL]..." >&2
    exit 2
fi
scenario=$1 database=$2 shards=$3
shift 3
mkdir -p "$database.shards"
# File names go as arguments, never as part of parallel's template.
for shard in $(seq "$shards"); do
    printf '%s\0' "$scenario" "$shard/$shards" "$database.shards/$shard.db"
done | parallel --null -N 3 "$@" dcopnet run '{1}' --shard '{2}' --db '{3}' --jobs 1
# An earlier run may have left more shards, of an older scenario.
set --
for shard in $(seq "$shards"); do
    set -- "$@" "$database.shards/$shard.db"
done
dcopnet merge "$database" "$@"
