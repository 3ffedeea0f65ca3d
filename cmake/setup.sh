#!/bin/sh
# Installs the Debian packages that are missing, and builds into build/.
# usage: cmake/setup.sh [test] [lint] [bench]    (further groups of cmake/packages.txt)
set -eu
cd "$(dirname "$0")/.."

missing=
while read -r package group; do
    case "$package" in '#'* | '') continue ;; esac
    case " $*  " in *" $group "*) ;; *) continue ;; esac
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done <cmake/packages.txt

if [ -n "$missing" ] && command -v apt-get >/dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    echo "Installing with ${as_root:+sudo }apt-get:$missing"
    $as_root apt-get update -qq
    # shellcheck disable=SC2086 # a list of words
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
elif [ -n "$missing" ]; then
    echo "This is not Debian, so nothing is installed. cmake/packages.txt lists what is needed."
fi

echo "Building in $PWD/build"
mkdir -p build
if ! { cmake -S . -B build && cmake --build build --parallel "$(nproc)"; } >build/setup.log 2>&1; then
    tail -n 40 build/setup.log
    exit 1
fi
sed -n '/^Note: /p' build/setup.log
