# shellcheck shell=bash
# What jobs/submit and ladder.sbatch need for a ladder.

# Unless QPFORGE_LADDER names it, qpforge-ladder is looked for on the PATH, and then beside qpforge-stress.
QPFORGE_LADDER=$(command -v "${QPFORGE_LADDER:-qpforge-ladder}") ||
  QPFORGE_LADDER=$(command -v "$(dirname -- "$QPFORGE_STRESS")/qpforge-ladder") ||
  fail "cannot find qpforge-ladder: install the Python package, or set QPFORGE_LADDER"
export QPFORGE_LADDER

ladder_need() { integer_in "$needs" "$1"; }

# Prints a ladder's plan for size_job. Each run may use up its limits, beside the time to generate and check. The
# solver's time limit is halved here, since size_job asks for twice the planned time.
plan_ladder() {
  printf 'memory_bytes=%s\n' "$(ladder_need memory_bytes)" "$(ladder_need verify_memory_bytes)" $((solver_mib << 20))
  echo "seconds=$(($(ladder_need runs) * (solver_seconds / 2 + $(ladder_need seconds))))"
}

# size_ladder ARGUMENTS...: refuses bad arguments, and prints sbatch's options.
# shellcheck disable=SC2154 # jobs/submit and survey_as_asked set these variables.
size_ladder() {
  local needs most solver_mib solver_seconds size minutes
  needs=$("$QPFORGE_LADDER" --dry-run "$@") || exit
  most=$(ladder_need ranks) solver_mib=$(ladder_need memory_limit_mib) solver_seconds=$(ladder_need time_limit_seconds)
  [[ $most ]] || fail "$needs" # qpforge-ladder printed no figures, as when it is asked for its help.
  ((${ranks:-most} >= most)) || fail "the ladder goes up to $most ranks, but the job would have only $ranks"
  survey_as_asked
  size=$(size_job plan_ladder "${ranks:-$most}") ||
    fail "a ladder needs room for the most of its --mpi-ranks, each with its --memory-limit" 3
  # Without a --memory-limit the solver's needs are unknown, so the job gets all the memory of its nodes.
  ((solver_mib > 0)) || size+=" --mem=${node_mib}M"
  minutes=${asked[time]:-$max_minutes}
  ((solver_seconds <= 60 * (minutes - 2))) ||
    echo "qpforge: warning: a run that needs its --time-limit of $solver_seconds s cannot end in a job of $minutes minutes" >&2
  echo "$size"
}

# Runs qpforge-ladder with these options inside a job, and requeues the job if the ladder is stopped.
# shellcheck disable=SC2154 # common.sh sets these variables.
run_ladder() {
  local word words=() striping
  for word; do # A requeued job drops --force, to keep what it did before.
    [[ $word == --force && ${SLURM_RESTART_COUNT:-0} != 0 ]] || words+=("$word")
  done
  sort_options "$@"
  if [[ $output && $QPFORGE_STRIPING != none ]] && command -v lfs >/dev/null; then
    read -ra striping <<<"$QPFORGE_STRIPING"
    { mkdir -p -- "$output/instances" && lfs setstripe "${striping[@]}" "$(realpath -- "$output/instances")"; } ||
      echo "qpforge: warning: $output/instances is not striped" >&2
  fi
  run_resumably "$QPFORGE_LADDER" --launcher="${launcher[*]@Q}" "${words[@]}"
}
