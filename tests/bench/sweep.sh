#!/bin/sh
# fidelity=fast and the estimate against fidelity=full, on random layouts, shapes and profiles.
# It takes about ten minutes; CASES=20 is a quick look.
# shellcheck source=../support/radio.sh
. "$(dirname "$0")/../support/radio.sh"

python3 "$source_dir/tests/bench/sweep.py" "${FIRST_SEED:-100}" "${CASES:-80}"
