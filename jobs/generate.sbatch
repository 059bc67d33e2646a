#!/bin/bash
# Generates one instance on all tasks. Takes the options of `qpforge generate`, and --export FILE.mps[.gz|.zst]:
#   sbatch --nodes=8 --ntasks-per-node=32 jobs/generate.sbatch -o huge.h5 --config jobs/recipes/huge.cfg
#SBATCH --job-name=qpforge-generate
#SBATCH --output=%x-%j.log
#SBATCH --time=60
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${QPFORGE_JOBS:=$PWD/jobs}/common.sh" || exit 2
generate "$@"
