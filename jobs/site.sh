# shellcheck shell=bash
# This file holds all that differs between clusters. Edit it, or a copy that QPFORGE_SITE names.
# A variable that is already set in the environment wins.

: "${QPFORGE_ACCOUNT:=}"   # empty: your default
: "${QPFORGE_PARTITION:=}" # empty: the cluster's default
: "${QPFORGE_MODULES:=}"   # the modules that qpforge was built with, such as "gcc openmpi hdf5"

# The command that starts the ranks, such as "srun --mpi=pmi2 --kill-on-bad-exit=1" or "mpirun". If it is empty, srun is
# used, with the --mpi that suits the program.
: "${QPFORGE_LAUNCHER:=}"
: "${QPFORGE_PROGRAM:=$QPFORGE_JOBS/../build/qpforge}" # if this file is missing: the installed qpforge
: "${QPFORGE_STRESS:=qpforge-stress}"

# On Lustre, `lfs setstripe` gets these options for each new instance. "none" leaves the folder's striping in force.
: "${QPFORGE_STRIPING:=--stripe-count -1 --stripe-size 4M}"

# How jobs/submit sizes a job.
: "${QPFORGE_NODE_CORES:=}" # empty: ask SLURM
: "${QPFORGE_NODE_MIB:=}"   # empty: ask SLURM
: "${QPFORGE_MAX_NODES:=64}"
: "${QPFORGE_AIM_MINUTES:=10}"  # ranks are added until the job should take no longer
: "${QPFORGE_MAX_MINUTES:=720}" # the longest time limit to ask for; longer work requeues itself
: "${QPFORGE_MAX_REQUEUES:=20}"
