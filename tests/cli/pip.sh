#!/bin/sh
# pip installs the package from a git URL, a built checkout or beside an installed dcopnet.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"
python=/usr/bin/python3
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || skip "Python cannot load a sanitized library"
$python -c 'import setuptools, wheel, pip' 2>/dev/null || skip "Debian's Python packages are absent"

dcopnet generate random --agents 5 --density 0.5 -o p.json
cp "$source_dir/python/examples/dsa.py" .
wanted=$(dcopnet solve p.json --network ns3 --json | jq .runtime_ms)
wanted_of_plugin=$(dcopnet solve p.json --plugin dsa.py --algorithm py-dsa --set rounds=2 --network ns3 --json | jq .runtime_ms)
unset DCOPNET_BUILD DCOPNET_PYTHON PYTHONPATH
PATH=/usr/bin:/bin

# The sources may be no repository, or have changes that none holds yet.
mkdir checkout
tar -C "$source_dir" --exclude=./.git --exclude='./build*' --exclude=./results --exclude=./tests \
    --exclude=./docs --exclude=./python/build -c . | tar -C checkout -x
git -C checkout init --quiet
git -C checkout add .
git -C checkout -c user.name=test -c user.email=test@example.org commit --quiet -m sources
url="git+file://$scratch/checkout#subdirectory=python"

$python -m venv --system-site-packages --without-pip environment
pip="$scratch/environment/bin/python -m pip install --no-index --no-build-isolation --no-cache-dir --no-compile"
solve='import dcopnet; print(dcopnet.solve("p.json", network="ns3").runtime_ms)'

# shellcheck disable=SC2086 # a command with its options
{
    refuses 1 "sudo apt install cmake g++ " env CC=/nowhere/cc $pip "$url"
    contains refused.err "/nowhere/cc"
    contains refused.err " libns3-dev "

    # Compiling the same sources once more would take minutes. All else is done as for a user.
    launcher=$source_dir/tests/support/reuse-object.sh
    FINISHED_BUILD=$build_dir CMAKE_C_COMPILER_LAUNCHER=$launcher CMAKE_CXX_COMPILER_LAUNCHER=$launcher \
        $pip "$url" >pip.log 2>&1 || fail "$(cat pip.log)"

    DCOPNET_BUILD=$build_dir CC=/nowhere/cc $pip --target copied checkout/python >pip.log 2>&1 || fail "$(cat pip.log)"
    rm -r checkout/python/build
    PATH=$build_dir/bin:$PATH CC=/nowhere/cc $pip --target leaning checkout/python >pip.log 2>&1 || fail "$(cat pip.log)"
}
rm -rf checkout

contains environment/lib/python3*/site-packages/dcopnet-*.dist-info/WHEEL "-linux_"
same "$(PATH=/nowhere environment/bin/python -c "$solve")" "$wanted"
# A plugin has the environment's interpreter, also when the environment is not active.
echo 'import sys; assert sys.prefix.endswith("/environment")' >>dsa.py
same "$(environment/bin/dcopnet solve p.json --plugin dsa.py --algorithm py-dsa --set rounds=2 --network ns3 --json | jq .runtime_ms)" \
    "$wanted_of_plugin"

same "$(PATH=/nowhere PYTHONPATH=copied $python -c "$solve")" "$wanted"
same "$(PATH=$build_dir/bin PYTHONPATH=leaning $python -c "$solve")" "$wanted"
[ ! -e leaning/bin/dcopnet ] || fail "a package without the program hides the installed one"
