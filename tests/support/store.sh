# shellcheck shell=sh
# Helpers for the tests of campaigns.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

# rows DB: every row that must not depend on when, where or in which order it was run.
rows() {
    for table in results agent_times solve_metrics timing_metrics node_metrics phases quality correlations; do
        sqlite3 "$1" "SELECT '$table', * FROM $table" | sort
    done
}

same_rows() {
    rows "$1" >first.rows
    rows "$2" >second.rows
    [ -s first.rows ] || fail "$1 is empty"
    cmp first.rows second.rows || fail "$1 and $2 differ"
}

# answers DB SQL WANTED
answers() {
    same "$(sqlite3 "$1" "$2")" "$3"
}

# run_of DB CONDITION: the id of one such run.
run_of() {
    sqlite3 "$1" "SELECT run FROM results WHERE $2 LIMIT 1"
}

# runs WANTED ARGUMENT...: dcopnet run does so many jobs.
runs() {
    wanted_jobs=$1
    shift
    dcopnet run "$@" --json >run.json
    holds run.json ".ran == $wanted_jobs"
}
