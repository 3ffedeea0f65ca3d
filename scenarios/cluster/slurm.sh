#!/bin/sh
# Submits a scenario to Slurm as a job array, with a job that merges the shards when all have ended.
# Run it again to resume. dcopnet must be on the PATH, and this folder shared, on every node.
# usage: slurm.sh SCENARIO.yaml DB SHARDS [OPTION]...
# --plugin, --set, --retry-failed, --memory-limit and --time-limit go to `dcopnet run`, and all other
# options to sbatch.
set -eu
case ${1:-} in
--as-shard)
    # dcopnet takes this limit for the machine's memory, so a scenario's memory-limit still holds.
    megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_PER_TASK:-1}))}
    # shellcheck disable=SC3045 # dash and bash have -v. It fails only under a lower limit.
    [ "$megabytes" -eq 0 ] || ulimit -v $((megabytes * 1024)) 2>/dev/null || true
    scenario=$2 database=$3 shards=$4
    shift 4
    exec dcopnet run "$scenario" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
        --db "$database.shards/$SLURM_ARRAY_TASK_ID.db" --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@"
    ;;
--as-merge)
    # An earlier run may have left more shards, of an older scenario. A cancelled task leaves none.
    database=$2 shards=$3
    set --
    for shard in $(seq "$shards"); do
        [ ! -s "$database.shards/$shard.db" ] || set -- "$@" "$database.shards/$shard.db"
    done
    exec dcopnet merge "$database" "$@"
    ;;
esac

if [ $# -lt 3 ]; then
    echo "usage: $0 SCENARIO.yaml DB SHARDS [OPTION]..." >&2
    exit 2
fi
scenario=$1 database=$2 shards=$3
shift 3
case $PWD/$database in
*[%\\]*)
    echo "$0: Slurm takes % and \\ in the path of $database for a pattern, and could not write its logs" >&2
    exit 2
    ;;
esac
# Slurm runs a copy of this script, so the jobs above cannot use the file beside it.
# shellcheck source=options.sh
. "$(dirname "$(readlink -f "$0")")/options.sh"
split_options "$@"
eval "set -- $run_options"
dcopnet run "$scenario" --dry-run "$@" >/dev/null # a faulty scenario fails here, not in the queue
mkdir -p "$database.shards"

eval "set -- $other_options \"\$0\" --as-shard \"\$scenario\" \"\$database\" \"\$shards\" $run_options"
array=$(sbatch --parsable --job-name dcopnet --array "1-$shards" --output "$database.shards/%a.log" "$@")
eval "set -- $other_options"
sbatch --job-name dcopnet-merge --dependency "afterany:${array%%;*}" \
    --output "$database.shards/merge.log" "$@" "$0" --as-merge "$database" "$shards"
