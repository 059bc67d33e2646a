#!/bin/bash
# Boots the node $1 on the network of start_slurm.sh.
# Run this as the first process of new host name, mount and process namespaces: killing it kills the whole node.
set -eu
((BASHPID == 1))
PATH=$PATH:/usr/sbin

hostname "$1"
# Each node gets its own copy of what real nodes do not share, so MPI has only the network between them.
mount -t tmpfs none /dev/shm
mount -t tmpfs none /run/local
mkdir /run/local/spool
nice -n -15 slurmd -b # On a busy machine slurmd must still answer in time. Jobs do not inherit that.
echo started
sleep infinity &
wait
