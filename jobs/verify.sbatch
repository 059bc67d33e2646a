#!/bin/bash
# Verifies an instance on all tasks. Takes the arguments of `qpforge verify`:
#   sbatch --nodes=8 --ntasks-per-node=32 jobs/verify.sbatch huge.h5
#SBATCH --job-name=qpforge-verify
#SBATCH --output=%x-%j.log
#SBATCH --time=60

# shellcheck source=jobs/common.sh
source "${QPFORGE_JOBS:=$PWD/jobs}/common.sh" || exit 2
exec "${launcher[@]}" "$QPFORGE_PROGRAM" verify "$@"
