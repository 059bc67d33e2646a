#!/bin/bash
# Usage: start_slurm.sh FOLDER NODE...
# Runs a SLURM controller and a network for those nodes, with its logs in FOLDER, until standard input closes.
# Settings that are in FOLDER/slurm.conf already are kept.
# Run this as the first process of new network, host name, mount and process namespaces: they keep it off the machine's
# network, and end all that it started when it ends. start_node.sh boots a node.
set -eu
((BASHPID == 1))
cd "$1"
nodes=("${@:2}")
PATH=$PATH:/usr/sbin

renice -n -15 $$ >/dev/null 2>&1 || true # On a busy machine the daemons must still answer in time.
mount -t tmpfs none /run
mkdir /run/local /run/state
mount --make-rshared / # The nodes see what is mounted here later. The machine does not.

hostname head
ip link set lo up
ip link add switch up type bridge
ip address add 10.77.0.254/24 dev switch
printf '127.0.0.1 localhost\n10.77.0.254 head\n' >hosts
number=0
for node in "${nodes[@]}"; do
  address=10.77.0.$((++number))
  echo "$address $node" >>hosts
  ip netns add "$node"
  ip link add "$node" up master switch type veth peer name eth0 netns "$node"
  printf 'link set lo up\naddress add %s/24 dev eth0\nlink set eth0 up\n' "$address" | ip -netns "$node" -batch -
done
printf '%s: files\n' passwd group hosts >nsswitch.conf # There is no name server to ask.
mount --bind hosts /etc/hosts
mount --bind nsswitch.conf /etc/nsswitch.conf

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --force --key-file="$PWD/munge.key" --socket=/run/munge --pid-file=/run/munge.pid \
  --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"

# A requeued job waits for cred_expire, and 5 is the least.
cat >>slurm.conf <<END
ClusterName=test
SlurmctldHost=head
SlurmUser=root
AuthInfo=socket=/run/munge,cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=100000
SlurmdParameters=config_overrides
PropagatePrioProcess=1
ReturnToService=2
MailProg=/bin/true
StateSaveLocation=/run/state
SlurmctldPidFile=/run/slurmctld.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/%n.log
SlurmdPidFile=/run/local/slurmd.pid
SlurmdSpoolDir=/run/local/spool
TmpFS=/run/local
NodeName=$(IFS=, && echo "${nodes[*]}") CPUs=8 RealMemory=32000
PartitionName=main Nodes=ALL Default=YES
END
# With SLURM 22.05 and PMIx 4.2, the default barrier does not wait for other nodes, and MPI_Init then crashes at times.
echo PMIxCollFence=ring >mpi.conf
slurmctld
echo started
cat >/dev/null
