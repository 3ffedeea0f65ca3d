#!/bin/sh
# Runs a scenario as shards under GNU parallel, and merges them. Run it again to resume.
# usage: parallel.sh SCENARIO.yaml DB SHARDS [OPTION]...
# --plugin, --set, --retry-failed, --memory-limit and --time-limit go to `dcopnet run`, and all other
# options to parallel.
# For several machines that share this folder, add: --sshlogin HOST,HOST --workdir .
set -eu
if [ $# -lt 3 ]; then
    echo "usage: $0 SCENARIO.yaml DB SHARDS [OPTION]..." >&2
    exit 2
fi
scenario=$1 database=$2 shards=$3
shift 3
# shellcheck source=options.sh
. "$(dirname "$(readlink -f "$0")")/options.sh"
split_options "$@"
mkdir -p "$database.shards"

# The user's words go as arguments, never as part of parallel's template.
eval "set -- $run_options"
words=$(($# + 5))
for shard in $(seq "$shards"); do
    printf '%s\0' "$scenario" --shard "$shard/$shards" --db "$database.shards/$shard.db" "$@"
done | {
    eval "set -- $other_options"
    parallel --null -N "$words" "$@" dcopnet run --jobs 1
}
# An earlier run may have left more shards, of an older scenario.
set --
for shard in $(seq "$shards"); do
    set -- "$@" "$database.shards/$shard.db"
done
dcopnet merge "$database" "$@"
