#!/bin/bash
# Runs a one-node SLURM with its state in the folder $1, until standard input closes.
# It must be the first process of new network, host name and process namespaces: they keep it off the network, and
# end all that it started when it ends.
set -eu
((BASHPID == 1))
cd "$1"
PATH=$PATH:/usr/sbin

ip link set lo up
ip address add 127.0.0.2/8 dev lo # With no address but 127.0.0.1, getaddrinfo fails.
hostname localhost

mkdir state spool
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --force --key-file="$PWD/munge.key" --socket="$PWD/munge" --pid-file="$PWD/munge.pid" \
  --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"

cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$PWD/munge,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=100000
SlurmdParameters=config_overrides
MailProg=/bin/true
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
NodeName=localhost CPUs=8 RealMemory=32000
PartitionName=main Nodes=localhost Default=YES
END
export SLURM_CONF=$PWD/slurm.conf
slurmctld
slurmd
echo started
cat >/dev/null
