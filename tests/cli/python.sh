#!/bin/sh
# The Python package, as the build has it.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
python=/usr/bin/python3
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || skip "Python cannot load a sanitized library"
$python -c 'import networkx, pandas, pip' 2>/dev/null || skip "Debian's Python packages are absent"
[ "$(wc -l <"$source_dir/python/examples/dsa.py")" -lt 60 ] || fail "the example has grown past 60 lines"

export DCOPNET_BUILD="$build_dir" PYTHONDONTWRITEBYTECODE=1
# A shell starts its background jobs with Ctrl-C ignored, and Python would keep it so.
PYTHONPATH=$build_dir/python env --default-signal=INT $python "$source_dir/tests/python/test_package.py"
PYTHONPATH=$build_dir/python $python "$source_dir/tests/python/test_boundary.py"
PYTHONPATH=$build_dir/python $python "$source_dir/tests/python/test_changes.py"
