# shellcheck shell=bash
# Sizes a job from `qpforge plan`, for jobs/submit.

# Sets $node_cores, $node_mib and $max_nodes: the partition's smallest node or, without SLURM, a common one.
survey_nodes() {
  local partition=$QPFORGE_PARTITION cores mib count
  if [[ ! $QPFORGE_NODE_CORES || ! $QPFORGE_NODE_MIB ]]; then
    [[ $partition ]] || partition=$(sinfo --noheader --format=%P 2>/dev/null | sed -n 's/\*$//p')
    read -r cores mib count < <(sinfo --noheader --Node --partition="$partition" --format='%c %m' 2>/dev/null |
      awk 'NR == 1 || $1 < cores { cores = $1 } NR == 1 || $2 < mib { mib = $2 } END { if (NR) print cores, mib, NR }')
  fi
  node_cores=${QPFORGE_NODE_CORES:-${cores:-32}}
  node_mib=${QPFORGE_NODE_MIB:-${mib:-65536}}
  max_nodes=$((count > 0 && count < QPFORGE_MAX_NODES ? count : QPFORGE_MAX_NODES))
}

# plan_recipe RANKS OPTIONS...: prints the plan for the options of `qpforge generate`.
plan_recipe() {
  local plan
  sort_options "${@:2}"
  # shellcheck disable=SC2154 # sort_options sets them
  plan=$(QPFORGE_ALONE=1 "$QPFORGE_PROGRAM" plan --json --ranks "$1" "${recipe[@]}") || exit
  # shellcheck disable=SC2154
  [[ " ${switches[*]} " != *" --no-verify "* ]] || plan=${plan/verify_memory_bytes/unused}
  echo "$plan"
}

# Reads plans, and prints the most MiB a rank and the most seconds of any. A quarter more, and 128 MiB for MPI.
largest_needs() {
  awk -F '[:,]' '/^  "(verify_)?memory_bytes"/ && $2 + 0 > bytes { bytes = $2 + 0 }
                 /^  "seconds"/ && $2 + 0 > seconds { seconds = $2 + 0 }
                 END { printf "%.0f %.0f\n", 1.25 * bytes / 1048576 + 128, seconds }'
}

doublings_up_to() {
  local count
  for ((count = 1; count < $1; count *= 2)); do echo "$count"; done
  echo "$1"
}

# size_job PLANNER [RANKS]: prints sbatch's options. `PLANNER R` prints the plans of the job's recipes on R ranks.
# The ranks double until the job is short enough, for as long as that still shortens it.
size_job() {
  local ranks plans mib seconds per_node nodes chosen best_seconds minutes
  survey_nodes
  for ranks in ${2:-$(doublings_up_to $((max_nodes * node_cores)))}; do
    plans=$("$1" "$ranks") || exit
    read -r mib seconds < <(largest_needs <<<"$plans")
    per_node=$((node_mib / mib < node_cores ? node_mib / mib : node_cores))
    ((per_node > 0)) || continue
    nodes=$(((ranks + per_node - 1) / per_node))
    ((nodes <= max_nodes)) || continue
    [[ ! $chosen ]] || ((5 * seconds < 4 * best_seconds)) || continue
    per_node=$(((ranks + nodes - 1) / nodes))
    minutes=$((10 + seconds / 30 < QPFORGE_MAX_MINUTES ? 10 + seconds / 30 : QPFORGE_MAX_MINUTES))
    chosen="--nodes=$nodes --ntasks-per-node=$per_node --mem=$((per_node * mib))M --time=$minutes" best_seconds=$seconds
    ((seconds > 60 * QPFORGE_AIM_MINUTES)) || break
  done
  [[ $chosen ]] || fail "this does not fit $max_nodes nodes of $node_cores cores and $node_mib MiB${2:+ as $2 ranks}; \
raise QPFORGE_MAX_NODES in the site's settings, or generate with --no-verify" 3
  echo "$chosen"
}
