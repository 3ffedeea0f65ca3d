#!/bin/sh
# Every local search on every problem of the corpus: it never beats the optimum, keeps its own
# promises, and does far better than the random values that it starts from.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
need_shared

methods="dsa=als dsa-sdp=none mgm=none mgm2=als max-sum=als async-dsa=none async-dsa-sdp=aam async-mgm=none amdls=aam"
tail -n +2 "$shared_dir/corpus/expected.tsv" >rows
while IFS=$(printf '\t') read -r file _ _ options optimum _; do
    case $optimum in infeasible | [0-9]* | -[0-9]*) ;; *) continue ;; esac
    for method in $methods; do
        printf '{"file": "%s", "optimum": "%s", "answer":' "$file" "$optimum"
        # shellcheck disable=SC2046 # the options are several words
        dcopnet solve "$shared_dir/corpus/$file" $(echo "$options" | grep -vx -- -) --json \
            --algorithm "${method%=*}" --set "anytime=${method#*=}" --set rounds=8 2>notes ||
            fail "$file, $method: $(cat notes)"
        echo '}'
    done
done <rows >answers.json

# Each value becomes its excess over the optimum, or null if it is forbidden.
jq -c '.optimum as $optimum | .answer.objective as $objective
    | def excess: if . == null then null
        elif $optimum == "infeasible" then -1
        else (. - ($optimum | tonumber)) * (if $objective == "max" then -1 else 1 end) end;
    {file, solvable: ($optimum != "infeasible")} + (.answer | {algorithm, status, anytime: .settings.anytime,
        value: (.value | excess), best_seen: (.best_seen | excess), curve: [.quality[].current | excess]})' answers.json >runs

# never WHAT CONDITION
never() {
    same "$1: $(jq -r "select($2) | .file + \" \" + .algorithm" runs | head -n 3)" "$1: "
}
never "better than the optimum" '[.value, .best_seen, .curve[]] | any(. != null and . < -1e-6)'
never "a status that does not fit the value" '(.status == "feasible") != (.value != null)'
# shellcheck disable=SC2016 # for jq
never "a best that is not the best" '.best_seen as $best | .curve | any(. != null and ($best == null or . < $best))'
never "a monotone search got worse" '(.algorithm | IN("mgm", "amdls")) and .curve != (.curve | sort_by(. // infinite) | reverse)'
never "ALS lost the start" '.anytime == "als" and (.value // infinite) > (.curve[0] // infinite)'

jq -s 'map(select(.solvable)) | group_by(.algorithm) | map({algorithm: .[0].algorithm, files: length,
    feasible: map(select(.value != null)) | length,
    optimal: map(select(.value != null and .value < 1e-6)) | length,
    feasible_at_start: map(select(.curve[0] != null)) | length,
    optimal_at_start: map(select(.curve[0] != null and .curve[0] < 1e-6)) | length})' runs >tally.json
jq -c '.[]' tally.json
holds tally.json 'length == 9 and all(.files > 50 and .feasible > .feasible_at_start and .optimal > 2 * .optimal_at_start)'
