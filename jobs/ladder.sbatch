#!/bin/bash
# Runs your MPI solver over sizes and rank counts. Takes the options of `qpforge-ladder`, and needs as many tasks as the
# largest of its --mpi-ranks:
#   sbatch --ntasks=64 --mem=0 jobs/ladder.sbatch -o ladder --sizes 1e6,1e7 --mpi-ranks 16,64 \
#     --command './solve {instance} {solution}' --family obstacle
#SBATCH --job-name=qpforge-ladder
#SBATCH --output=%x-%j.log
#SBATCH --time=60
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${QPFORGE_JOBS:=$PWD/jobs}/common.sh" || exit 2
# shellcheck source=jobs/ladder.sh
source "$QPFORGE_JOBS/ladder.sh"
run_ladder "$@"
