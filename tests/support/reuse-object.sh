#!/bin/sh
# A compiler launcher for CMake. It takes the object that the build in $FINISHED_BUILD has made of
# the same source, and compiles only what that lacks.
set -eu
previous=
for word; do
    [ "$previous" != -o ] || object=$word
    previous=$word
done
root=$PWD
while [ -n "$root" ] && [ ! -e "$root/CMakeCache.txt" ]; do root=${root%/*}; done
finished=$FINISHED_BUILD${PWD#"$root"}/$object
[ -e "$finished" ] || exec "$@"
exec cp "$finished" "$object"
