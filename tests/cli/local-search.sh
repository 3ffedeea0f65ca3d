#!/bin/sh
# Every local search runs on every problem of the corpus, and never claims to beat its optimum.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
need_shared

tail -n +2 "$shared_dir/corpus/expected.tsv" >rows
while IFS=$(printf '\t') read -r file _ objective options optimum _; do
    case $optimum in infeasible | [0-9]* | -[0-9]*) ;; *) continue ;; esac
    for method in dsa=als dsa-sdp=none mgm=none mgm2=als max-sum=als \
        async-dsa=none async-dsa-sdp=aam async-mgm=none amdls=aam; do
        # shellcheck disable=SC2046 # the options are several words
        dcopnet solve "$shared_dir/corpus/$file" $(echo "$options" | grep -vx -- -) \
            --algorithm "${method%=*}" --set "anytime=${method#*=}" --set rounds=8 \
            >answer 2>notes || fail "$file, $method: $(cat notes)"
        awk -v optimum="$optimum" -v objective="$objective" '
            $1 == "status" { status = $2 }
            $1 == "value" { excess = (objective == "max" ? -1 : 1) * ($2 - optimum) }
            END { exit !(status == "stopped" ||
                         status == "feasible" && optimum != "infeasible" && excess > -1e-6) }' answer ||
            fail "$file, $method: $(head -n 2 answer), but the optimum is $optimum"
        echo "$file $method" >>ran
    done
done <rows
[ -s ran ] || fail "expected.tsv has no rows with an optimum"
