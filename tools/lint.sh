#!/usr/bin/env bash
# Runs the formatters, the linters and the type checker on all code. Needs tools/setup.sh --tests --lint.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
venv=${QPFORGE_VENV:-.venv}
tracked() { git ls-files -z -- "$@"; }

tracked '*.cpp' '*.hpp' '*.c' | xargs -0 clang-format --dry-run --Werror
tracked '*.sh' '*.sbatch' jobs/submit .ci/run .ci/release | xargs -0 shellcheck --external-sources --source-path=SCRIPTDIR
"$venv/bin/ruff" check --quiet .
"$venv/bin/ruff" format --quiet --check .
"$venv/bin/mypy" --config-file tools/python/pyproject.toml tools/python/src tools/python/scripts tools/benchmark

# One unit a folder: most of clang-tidy's time goes to the headers that the files share.
rm -rf build-lint/CMakeFiles/*.dir # A folder that has gone would leave its unit behind.
cmake -S . -B build-lint -G Ninja --log-level=WARNING -DQPFORGE_PYTHON=ON -DPython_EXECUTABLE="$(realpath "$venv")/bin/python"
find build-lint -name 'unity_*.cxx' -print0 | xargs -0 -n 1 -P "$(nproc)" clang-tidy -p build-lint --quiet \
  --config-file=.clang-tidy --header-filter="^$PWD/(src|include|tests)/" --extra-arg=-w 2> >(grep -v 'warnings generated' >&2)
