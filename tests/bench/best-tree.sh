#!/bin/sh
# The fastest tree's airtime against the least that any tree allows.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
cmake --build "$build_dir" --target bench-best-tree >/dev/null
bench-best-tree
