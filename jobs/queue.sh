# shellcheck shell=bash
# Writes the batch script and hands it to SLURM, for jobs/submit, which sets $size and ${own_options[@]}.
# shellcheck disable=SC2154

# sbatch splits its directives at spaces and cuts them at '#', but not inside quotes.
directive() {
  local escaped=${1//\\/\\\\}
  if [[ $1 =~ ^[-=:,./%@+_[:alnum:]]*$ ]]; then echo "#SBATCH $1"; else echo "#SBATCH \"${escaped//\"/\\\"}\""; fi
}

# Prints those of our options that do not give way to the user's.
ours_among() {
  local option
  for option; do gives_way "$option" || echo "$option"; done
}

# Prints the settings in our environment as commands, since with --export=NONE the job has neither it nor our PATH.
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

# print_script TEMPLATE ARGUMENTS...: that batch script, with our directives after its own and its arguments built in.
print_script() {
  local option ours directives cpus
  # shellcheck disable=SC2046,SC2086 # These are lists of words.
  mapfile -t ours < <(ours_among $(sed -n 's/^#SBATCH //p' "$1") $size \
    ${QPFORGE_ACCOUNT:+"--account=$QPFORGE_ACCOUNT"} ${QPFORGE_PARTITION:+"--partition=$QPFORGE_PARTITION"})
  directives=$(for option in "${ours[@]}" "${own_options[@]}"; do
    directive "$option"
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

# hindrance SCRIPT PARTITION: sets $cause to what keeps the job out of that partition, which has been surveyed.
# --test-only does not look at the limits on time and memory. Faults of other kinds, sbatch reports by itself.
hindrance() {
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
    if ((nodes_out > 0)); then # It says the same of nodes that are only down.
      echo "qpforge: warning: the job may have to wait for nodes that are down or drained" >&2
    else
      cause=${answer##*: }
    fi
  fi
}

# Refuses a job that sbatch might accept and, unless the site sets EnforcePartLimits, leave waiting for ever.
# Partitions are tried one by one, since --test-only can fail a list for its first.
refuse_hopeless() {
  local partitions partition cause
  IFS=, read -ra partitions <<<"$(chosen_partitions)"
  for partition in "${partitions[@]:-}"; do
    survey_nodes "$partition"
    hindrance "$1" "$partition"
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
  refuse_hopeless "$1"
  sbatch --parsable "${own_options[@]}" <<<"$1"
}
