#!/usr/bin/env bash
# Runs the tests that are marked `floors` with the oldest Python, dependencies and solvers that the package allows.
# Needs tools/setup.sh --tests, and micromamba for the Python. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
prefix=$PWD/build-floors project=tools/python/pyproject.toml

# The environment holds a copy of the file that it was made from, so that a change shows.
if ! cmp -s $project "$prefix/pyproject.toml"; then
  rm -rf "$prefix"
  python=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' $project)
  mapfile -t floors < <(sed -n '/^dependencies/,/^dev = /s/^ *"\(.*\)>=\([^,]*\),.*/\1==\2/p' $project)
  micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge "python=$python" pip
  "$prefix/bin/pip" install --quiet --only-binary :all: "${floors[@]}" pytest pytest-timeout pytest-xdist
  cp $project "$prefix/"
fi
CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$PWD CCACHE_DIR=${CCACHE_DIR:-$PWD/build-ccache} CXX=${CXX:-c++} \
  "$prefix/bin/pip" install --quiet --no-deps --force-reinstall --config-settings "build-dir=$prefix-core" ./tools/python
mapfile -t files < <(grep -rl 'mark\.floors' tests --include '*.py')
"$prefix/bin/pytest" "${files[@]}" -m floors --numprocesses auto --maxprocesses 8 "$@"
