#!/bin/sh
# Installs what is missing, builds, and runs the quick campaign, which writes a report.
# Options go to qpforge-stress, as in: tools/stress.sh --solvers osqp,piqp -o two-solvers
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
"$root/tools/setup.sh" --python --no-mpi
venv=$(cd "$root" && cd "${QPFORGE_VENV:-.venv}" && pwd)
exec "$venv/bin/qpforge-stress" --quick "$@"
