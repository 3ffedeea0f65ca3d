#!/bin/sh
# Every saved query and every table of the report, against pandas on random databases.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
/usr/bin/python3 -c 'import pandas, scipy' 2>/dev/null || skip "Debian's pandas or SciPy is absent"
# Most of the time goes into pandas, whose answers the plain build is held to. The sanitizers only
# need to see the program do that kind of work.
! grep -qs 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || set -- --quick "$@"
/usr/bin/python3 -B "$source_dir/tests/python/test_tables.py" "$@"
