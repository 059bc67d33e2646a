#!/bin/bash
# Task I of the array writes the I-th recipe, "NAME OPTIONS...", to FOLDER/NAME.h5:
#   sbatch --array=1-2 jobs/array.sbatch FOLDER "first -n 1e7" "second -n 1e7 --seed 2"
#SBATCH --job-name=qpforge-array
#SBATCH --output=%x-%A_%a.log
#SBATCH --time=60
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${QPFORGE_JOBS:=$PWD/jobs}/common.sh" || exit 2
((SLURM_ARRAY_TASK_ID >= 1 && SLURM_ARRAY_TASK_ID < $#)) || fail "submit this with --array=1-$(($# - 1))"
split_line "${@:SLURM_ARRAY_TASK_ID+1:1}"
generate -o "$1/$name.h5" "${options[@]}"
