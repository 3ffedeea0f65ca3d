#!/bin/sh
# Tables fit a paper's column or page in pdfLaTeX, and fit a terminal.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
command -v pdflatex >/dev/null || skip "pdflatex is absent"
python3 -B "$source_dir/tests/python/test_typesetting.py"
