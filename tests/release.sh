#!/bin/sh
# Runs the README's two commands on the committed sources, in a minimal Debian of a named release,
# and fails on any warning of the compiler or of CMake. It needs root and debootstrap.
# usage: tests/release.sh bookworm|trixie|sid [FOLDER]    A FOLDER is kept, and used again.
set -eu
[ $# -ge 1 ] || { sed -n 's/^# usage/usage/p' "$0" >&2 && exit 2; }
release=$1
source_dir=$(cd "$(dirname "$0")/.." && pwd)
root=${2:-$(mktemp -d)}
[ $# -ge 2 ] || trap 'rm -rf --one-file-system "$root"' EXIT

if [ ! -x "$root/usr/bin/apt-get" ]; then
    command -v debootstrap >/dev/null || { echo "Install debootstrap first." >&2 && exit 1; }
    debootstrap --variant=minbase "$release" "$root" >/dev/null
    cp /etc/apt/apt.conf.d/* "$root/etc/apt/apt.conf.d/"
fi
# An installer or a container gives every real system this file, and debootstrap may not.
[ -e "$root/etc/hosts" ] || echo '127.0.0.1 localhost' >"$root/etc/hosts"
rm -rf "$root/dcopnet"
mkdir -p "$root/dcopnet" "$root/shared"
git -C "$source_dir" archive HEAD | tar -x -C "$root/dcopnet"
[ ! -d "$source_dir/../shared" ] || cp -r "$source_dir/../shared/." "$root/shared"

# The mounts are private, so they end with the check.
# shellcheck disable=SC2016 # the inner shell expands them
unshare --mount sh -ec '
    mount -t proc proc "$1/proc"
    mount --rbind /dev "$1/dev"
    env -i PATH=/usr/sbin:/usr/bin HOME=/root LC_ALL=C.UTF-8 chroot "$1" sh -ec "
        cd /dcopnet
        scenarios/quickstart.sh
        cp build/setup.log first-build.log
        tests/run.sh
        build/bin/dcopnet-ns3 --version"' sh "$root"

if grep -E 'warning:|CMake .*Warning' "$root/dcopnet/first-build.log"; then
    echo "$release: the build has warnings" >&2
    exit 1
fi
echo "$release: both commands pass"
