#!/usr/bin/env bash
# Installs what is missing, builds, and generates and verifies an instance.
# Arguments replace the recipe, as in: tools/quickstart.sh -n 1e5 --preset box
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
"$root/tools/setup.sh"

# Containers often have only root, and one core.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe # The same, for Open MPI 5.
(($# > 0)) || set -- -n 1e6 --eig-max 1e6
instance=$root/build/quickstart.h5
mpirun -n 2 "$root/build/qpforge" generate "$@" -o "$instance" --force --no-verify
mpirun -n 2 "$root/build/qpforge" verify "$instance"
