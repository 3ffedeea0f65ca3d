# shellcheck shell=sh
# Shared by the scenario scripts. In a checkout they build dcopnet first; installed, they use the
# installed one. DCOPNET_BUILD names another build folder, and DCOPNET_RESULTS the output folder.
set -eu
scenarios=$(cd "$(dirname "$0")" && { [ -f common.sh ] || cd ..; } && pwd)
if [ -n "${DCOPNET_BUILD:-}" ]; then
    PATH=$DCOPNET_BUILD/bin:$PATH
elif [ -f "$scenarios/../cmake/setup.sh" ]; then
    "$scenarios/../cmake/setup.sh" >&2
    PATH=$scenarios/../build/bin:$PATH
else
    PATH=$scenarios/../../../bin:$PATH
fi
name=$(basename "$0" .sh)
results=${DCOPNET_RESULTS:-results}
database=$results/$name.db

# run_scenario [OPTION]...: runs the YAML file that is named like the script into $database.
run_scenario() {
    mkdir -p "$results"
    dcopnet run "$(dirname "$0")/$name.yaml" --db "$database" "$@" >&2
    case " $* " in *" --dry-run "*) exit ;; esac
    printf 'The results are in %s\n\n' "$database" >&2
}

# ask SAVED-QUERY|SQL [OPTION]...: prints a table about that scenario's runs.
ask() {
    dcopnet query "$database" --scenario "$name" "$@"
    echo
}
