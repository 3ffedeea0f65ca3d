#!/bin/sh
# A whole study without leaving Python.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
python=/usr/bin/python3
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || skip "Python cannot load a sanitized library"
$python -c 'import importlib.util as it; assert all(map(it.find_spec, ["cloudpickle", "networkx", "pandas"]))' 2>/dev/null ||
    skip "Debian's Python packages are absent"

export PYTHONPATH="$build_dir/python" PYTHONDONTWRITEBYTECODE=1
$python "$source_dir/tests/python/test_notebooks.py"
$python "$source_dir/tests/python/test_classes.py"
