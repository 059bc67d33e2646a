# shellcheck shell=bash
# Writes the batch script and hands it to SLURM, for jobs/submit, which sets $size and ${own_options[@]}.
# shellcheck disable=SC2154

# Prints the option $1 as a directive. sbatch splits a directive at spaces and cuts it at '#', but not inside quotes.
print_directive() {
  local escaped=${1//\\/\\\\}
  if [[ $1 =~ ^[-=:,./%@+_[:alnum:]]*$ ]]; then echo "#SBATCH $1"; else echo "#SBATCH \"${escaped//\"/\\\"}\""; fi
}

# Prints those of our options that the user's options do not override.
print_not_overridden() {
  local option
  for option; do is_overridden "$option" || echo "$option"; done
}

# Prints our settings as commands, since with --export=NONE the job gets neither our environment nor our PATH.
print_settings() (
  local setting stress
  if [[ $kind == campaign || $kind == ladder ]] && stress=$(command -v "$QPFORGE_STRESS"); then
    export QPFORGE_STRESS=$stress
  fi
  export QPFORGE_JOBS
  for setting in $(compgen -e QPFORGE_); do
    [[ ,${asked[export]} == *,$setting=* ]] || printf 'export %s=%q\n' "$setting" "${!setting}"
  done
)

# print_script TEMPLATE ARGUMENTS...: prints that script, with our directives after its own and the arguments built in.
print_script() {
  local option ours directives cpus
  # shellcheck disable=SC2046,SC2086 # These are lists of words.
  mapfile -t ours < <(print_not_overridden $(sed -n 's/^#SBATCH //p' "$1") $size \
    ${QPFORGE_ACCOUNT:+"--account=$QPFORGE_ACCOUNT"} ${QPFORGE_PARTITION:+"--partition=$QPFORGE_PARTITION"})
  directives=$(for option in "${ours[@]}" "${own_options[@]}"; do
    print_directive "$option"
  done | tac | awk -F = '!seen[$1]++' | tac) # The last of each name wins.
  printf '#!/bin/bash\n%s\n\n' "$directives"
  print_settings
  # prepare_launcher hands this count to srun. SLURM's own will not do: MaxMemPerCPU can raise it above what the job gets.
  cpus=$(sed -n 's/^#SBATCH --cpus-per-task=\([0-9]*\)$/\1/p' <<<"$directives")
  cpus=${cpus:-${asked[cpus-per-task]}}
  if [[ $cpus ]]; then echo "export SRUN_CPUS_PER_TASK=$cpus"; else echo "unset SLURM_CPUS_PER_TASK"; fi
  printf 'set --'
  printf ' %q' "${@:2}"
  printf '\n'
  grep -v '^#' "$1"
}

# find_obstacle SCRIPT PARTITION: sets $cause to what keeps the job out of that partition. Call survey_nodes first.
# sbatch --test-only ignores the limits on time and memory, so they are compared here. sbatch reports other faults.
find_obstacle() {
  local answer
  cause=''
  if ((partition_minutes && ${asked[time-min]:-${asked[time]:-0}} > partition_minutes)); then
    cause="its --time is over the partition's MaxTime of $partition_minutes minutes"
  elif ((qos_minutes && ${asked[time-min]:-${asked[time]:-0}} > qos_minutes)); then
    cause="its --time is over the MaxWall of a QOS, $qos_minutes minutes"
  elif ((partition_mib && ${asked[mem]:-0} > partition_mib)); then
    cause="its --mem is over the partition's MaxMemPerNode of $partition_mib MiB"
  elif ((partition_nodes && ${asked[nodes]:-0} > partition_nodes)); then
    cause="its --nodes are more than the $partition_nodes that the partition has, or allows with MaxNodes"
  elif ((qos_nodes && ${asked[nodes]:-0} > qos_nodes)); then
    cause="its --nodes are more than the $qos_nodes in the MaxTRES of a QOS"
  elif ((${asked[most-nodes]:-$min_nodes} < min_nodes)); then
    cause="its --nodes are fewer than the partition's MinNodes of $min_nodes"
  elif ! answer=$(sbatch --test-only "${own_options[@]}" ${2:+"--partition=$2"} <<<"$1" 2>&1); then
    [[ $answer == *'node configuration is not available'* ]] || return 0
    if ((nodes_out > 0)); then # sbatch says the same when nodes are only down.
      echo "qpforge: warning: the job may have to wait for nodes that are down or drained" >&2
    else
      cause=${answer##*: }
    fi
  fi
}

# Refuses a job that sbatch might accept and, unless the site sets EnforcePartLimits, leave waiting for ever.
# Partitions are tried one by one, since --test-only can fail a list for its first.
refuse_unschedulable() {
  local partitions partition cause
  IFS=, read -ra partitions <<<"$(chosen_partitions)"
  for partition in "${partitions[@]:-}"; do
    survey_nodes "$partition"
    find_obstacle "$1" "$partition"
    [[ $cause ]] || return 0
  done
  [[ ${asked[qos]}${asked[reservation]}${asked[clusters]} ]] ||
    fail "SLURM would never start this job: $cause. Compare your options with 'scontrol show partition'; \
if your QOS lifts the limit, name it with --qos" 3
  echo "qpforge: warning: the job will not start unless a QOS or a reservation lifts this limit: $cause" >&2
}

# Submits the script $1, and prints the job's id. Only on sbatch's command line do options beat SBATCH_* variables.
queue_script() {
  command -v sbatch >/dev/null || fail "there is no sbatch here; --dry-run prints the script" 3
  # From inside another job, these would reach our srun and contradict the new job's own.
  unset SLURM_MEM_PER_{CPU,GPU,NODE} {SLURM,SRUN}_CPUS_PER_TASK SLURM_TRES_PER_TASK
  echo "qpforge: submitting with $(grep -E '^#SBATCH --(array|nodes|ntasks|cpus-per|mem|time)' <<<"$1" | cut -c9- | paste -sd' ')" >&2
  refuse_unschedulable "$1"
  sbatch --parsable "${own_options[@]}" <<<"$1"
}
