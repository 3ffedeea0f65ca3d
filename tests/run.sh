#!/bin/sh
# Installs what is missing, builds, and runs every test. Options go to ctest, as in: -R dpop
set -eu
cd "$(dirname "$0")/.."
cmake/setup.sh test
ctest --test-dir build --parallel "$(nproc)" --output-on-failure "$@"
