#!/bin/sh
# The Python package's structs, constants and signatures are those of the headers.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
[ -x /usr/bin/python3 ] || skip "Debian's Python is absent"
compiler=$(sed -n 's/^CMAKE_C_COMPILER:[A-Z]*=//p' "$build_dir/CMakeCache.txt")
PYTHONPATH=$build_dir/python /usr/bin/python3 -B "$source_dir/tests/python/test_structs.py" "${compiler:-cc}"
