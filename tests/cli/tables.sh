#!/bin/sh
# Every saved query and every table of the report, against pandas on random databases.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
/usr/bin/python3 -c 'import pandas, scipy' 2>/dev/null || skip "Debian's pandas or SciPy is absent"
/usr/bin/python3 -B "$source_dir/tests/python/test_tables.py" "$@"
