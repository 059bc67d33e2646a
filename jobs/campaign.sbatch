#!/bin/bash
# Each task of the array runs one shard of a solver campaign. Takes the number of shards, and then the options of
# `qpforge-stress`:
#   sbatch --array=1-16 jobs/campaign.sbatch 16 -o campaign --sizes 10,1e3,1e5 --seeds 1-20
# Give sbatch a smaller --time or --mem where the partition allows less; jobs/submit does that by itself.
#SBATCH --job-name=qpforge-campaign
#SBATCH --output=%x-%A_%a.log
#SBATCH --time=60
#SBATCH --mem=8G
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${QPFORGE_JOBS:=$PWD/jobs}/common.sh" || exit 2
run_resumably "$QPFORGE_STRESS" --shard "${SLURM_ARRAY_TASK_ID:?submit this with --array}/$1" "${@:2}"
