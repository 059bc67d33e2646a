# shellcheck shell=bash
# Sizes a job from `qpforge plan`, for jobs/submit.

# shellcheck source=jobs/limits.sh
source "$QPFORGE_JOBS/limits.sh"

# plan_recipe RANKS OPTIONS...: prints the plan for the options of a job that generates, as lines NAME=INTEGER.
# shellcheck disable=SC2154 # sort_options sets these variables.
plan_recipe() {
  local plan
  sort_options "${@:2}"
  plan=$(QPFORGE_ALONE=1 "$QPFORGE_PROGRAM" plan --shell --mpi-ranks "$1" ${exported:+"--export=$exported"} "${recipe[@]}") ||
    exit
  ! has_switch --no-verify || plan=${plan/verify_memory_bytes/unused}
  echo "$plan"
}

# Reads plans, and prints three maxima over them: MiB for a rank, seconds in all, and seconds for the export alone.
# The planned memory gets a quarter more, and 192 MiB for MPI and for the buffers of a striped file system.
largest_needs() {
  awk -F = '$1 ~ /memory_bytes$/ && $2 > bytes { bytes = $2 }
            $1 == "seconds" { total = $2 }
            $1 == "export_seconds" { total += $2; if ($2 > exporting) exporting = $2 }
            total > seconds { seconds = total }
            END { printf "%.0f %.0f %.0f\n", 1.25 * bytes / 1048576 + 192, seconds, exporting }'
}

# integer_in JSON NAME: prints the first number of that name, rounded, however the JSON is laid out.
integer_in() { [[ $1 =~ \"$2\"[[:space:]]*:[[:space:]]*([-+.eE0-9]+) ]] && LC_ALL=C printf '%.0f\n' "${BASH_REMATCH[1]}"; }

doublings_up_to() {
  local count
  for ((count = 1; count < $1; count *= 2)); do echo "$count"; done
  echo "$1"
}

divide_up() { echo $((($1 + $2 - 1) / $2)); }

# Prints as much of $1 minutes as a job may have.
time_limit() { smaller $((${asked[time-min]:-0} > $1 ? ${asked[time-min]:-0} : $1)) "$max_minutes"; }

# Calls survey_nodes, and then adapts its figures to the user's options.
survey_as_asked() {
  survey_nodes "$1"
  if [[ ${asked[threads-per-core]} || ${asked[hint]} =~ ^(nomultithread|compute_bound|memory_bound) ]]; then
    core_cpus=1 node_cpus=$(smaller "$node_cpus" $((node_cores * ${asked[threads-per-core]:-1})))
    node_cores=$node_cpus
  elif [[ ${asked[hint]} == multithread ]] || ((${asked[ntasks-per-core]:-1} > 1)); then
    core_cpus=1 node_cores=$node_cpus
  fi
  ((${asked[mem]:-0} == 0)) || node_mib=${asked[mem]}
  ((${asked[mem-per-cpu]:-0} == 0)) || cpu_mib=${asked[mem-per-cpu]}
  [[ ! ${asked[nodes]} ]] || min_nodes=${asked[nodes]} max_nodes=${asked[nodes]}
}

# lay_out RANKS MIB: sets $nodes, $per_node and a rank's $cpus, on as few nodes as will do. Fails if they do not fit.
# A rank gets a whole core, and more where memory comes only with CPUs.
lay_out() {
  local ranks=$1 mib=$2 least_cpus=1 room
  [[ ! $cpu_mib ]] || least_cpus=$(divide_up "$mib" "$cpu_mib")
  cpus=${asked[cpus-per-task]:-$(($(divide_up "$least_cpus" "$core_cpus") * core_cpus))}
  ((${asked[mem-per-cpu]:-0} == 0)) || mib=$((cpus * cpu_mib))
  room=$(smaller "$node_cores" $((node_cpus / cpus)) $((node_mib / mib)))
  nodes=$(divide_up "$ranks" "${asked[ntasks-per-node]:-$((room > 0 ? room : 1))}")
  nodes=$(smaller $((nodes > min_nodes ? nodes : min_nodes)) "$max_nodes")
  per_node=${asked[ntasks-per-node]:-$(divide_up "$ranks" "$nodes")}
  # If the user asks for more ranks than there are cores, the ranks share cores.
  [[ ${asked[cpus-per-task]} ]] || ((per_node * cpus <= node_cpus)) || cpus=$least_cpus
  ((${asked[mem-per-cpu]:-0} == 0 || mib >= $2)) || return
  ((! qos_cpus || nodes * per_node * cpus <= qos_cpus)) || return
  ((nodes >= min_nodes && nodes * per_node >= ranks && per_node * mib <= node_mib)) &&
    { [[ ${asked[overcommit]} ]] || ((per_node * cpus <= node_cpus)); }
}

# Prints the counts of ranks to try: $1, or doublings of the least that the partition and the user's options allow.
rank_counts() {
  local count step=$((min_nodes * ${asked[ntasks-per-node]:-1}))
  if [[ ${asked[nodes]} && ${asked[ntasks-per-node]} && ! ${asked[ntasks]} ]]; then
    echo "$step"
  elif [[ $1 ]]; then
    echo "$1"
  else
    for count in $(doublings_up_to $((max_nodes * ${asked[ntasks-per-node]:-$node_cores} / step))); do
      echo $((count > 0 ? count * step : step))
    done
  fi
}

# choose_size PLANNER [RANKS]: sets $chosen if a size fits, and $nearest to the size with the least memory a node.
# The ranks double until the job is short enough, for as long as that still shortens it and enough nodes are up.
choose_size() {
  local ranks plans mib seconds exporting nodes per_node cpus fits size best_seconds least_mib
  for ranks in $(rank_counts "$2"); do
    plans=$("$1" "$ranks") || exit
    read -r mib seconds exporting < <(largest_needs <<<"$plans")
    if lay_out "$ranks" "$mib"; then fits=1; else fits=; fi
    size="--nodes=$nodes --ntasks-per-node=$per_node --mem=$((per_node * mib))M"
    size+=" --time=$(time_limit $((10 + seconds / 30)))"
    ((cpus == 1)) || size+=" --cpus-per-task=$cpus"
    if ((nodes * per_node >= ranks && (! least_mib || per_node * mib < least_mib))); then
      nearest=$size least_mib=$((per_node * mib))
    fi
    [[ $fits ]] || continue
    [[ ! $chosen ]] || ((5 * seconds < 4 * best_seconds && (nodes <= nodes_up || nodes == min_nodes))) || continue
    chosen=$size best_seconds=$seconds export_seconds=$exporting
    ((seconds > 60 * QPFORGE_AIM_MINUTES)) || break
  done
}

# size_job PLANNER [RANKS]: prints sbatch's options. `PLANNER R` prints the plans of the job's recipes on R ranks.
size_job() {
  local partitions partition each=() chosen export_seconds nearest misfit remedy='choose another partition'
  partitions=$(chosen_partitions)
  # For a list of partitions, look for a size that suits them all, and then for one that suits any of them.
  [[ $partitions != *,* ]] || IFS=, read -ra each <<<"$partitions"
  for partition in "$partitions" "${each[@]}"; do
    survey_as_asked "$partition"
    choose_size "$@"
    [[ $chosen ]] || continue
    ((export_seconds <= 60 * ${asked[time]:-$max_minutes})) ||
      echo "qpforge: warning: the export may take $((export_seconds / 60)) minutes, which is more than this job may have," \
        "and it cannot be resumed" >&2
    echo "$chosen"
    return
  done
  misfit="fit $max_nodes nodes of $node_cores cores and $node_mib MiB${qos_cpus:+ within a QOS of $qos_cpus CPUs}${2:+ as $2 ranks}"
  # A user who chose the layout may know of larger nodes, so this only warns, and SLURM decides.
  if [[ $nearest && ${asked[memory]}${asked[nodes]}${asked[ntasks-per-node]}${asked[cpus-per-task]} ]]; then
    echo "qpforge: warning: with your options, this may not $misfit; it needs $nearest" >&2
    echo "$nearest"
  else
    ((max_nodes < QPFORGE_MAX_NODES)) || remedy="raise QPFORGE_MAX_NODES in the site's settings"
    fail "this does not $misfit; ${2:+change the number of ranks, }$remedy, or generate with --no-verify" 3
  fi
}

# size_shard MIB MINUTES: prints sbatch's options for one process that would like that much, or as much as it may have.
size_shard() {
  local nodes per_node cpus mib
  survey_as_asked
  mib=$(smaller "$1" "$node_mib")
  [[ ! ${asked[mem-per-cpu]} ]] || mib=1
  lay_out 1 "$mib"
  ((nodes == 1)) || printf '%s ' "--nodes=$nodes"
  ((cpus == 1)) || printf '%s ' "--cpus-per-task=$cpus"
  echo "--mem=${mib}M --time=$(time_limit "$2")"
}
