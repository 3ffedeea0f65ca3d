#!/bin/sh
# The corpus's Python scripts print what its tables expect.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
need_shared
python=/usr/bin/python3
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || skip "Python cannot load a sanitized library"
$python -c 'import networkx, pandas' 2>/dev/null || skip "Debian's Python packages are absent"
export PYTHONPATH="$build_dir/python" PYTHONDONTWRITEBYTECODE=1
folder=$shared_dir/corpus/reported-3
[ -d "$folder" ] || skip "$folder is absent"

awk -F '\t' '$1 ~ /\.py$/ { print $1, $3 }' "$folder/expected.tsv" >scripts
[ -s scripts ] || fail "the table names no script"
while read -r script wanted; do
    case $script in
    edge-order.py)
        refuses 1 "matrix that is not symmetric needs a DiGraph" $python "$folder/$script"
        continue
        ;;
    one-seed.py) wanted='[7]' ;;
    esac
    $python "$folder/$script" >printed 2>"$script.err" || fail "$script: $(cat "$script.err")"
    same "$script: $(sed 's/\.0$//' printed)" "$script: $wanted"
done <scripts
grep -q 'saved-rewards.py:7: Note: .*wcsp' saved-rewards.py.err || fail "save gave no warning: $(cat saved-rewards.py.err)"
