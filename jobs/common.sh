# shellcheck shell=bash
# What the batch scripts and jobs/submit share. QPFORGE_JOBS names this folder.

fail() {
  echo "qpforge: $1" >&2
  exit "${2:-2}"
}

# shellcheck source=jobs/site.sh
source "${QPFORGE_SITE:-$QPFORGE_JOBS/site.sh}" || fail "cannot read the site's settings"
# Installed scripts prefer the program that came with them: the first on the PATH may be pip's, which has no MPI.
search=$PATH
if [[ $QPFORGE_JOBS == */share/qpforge/jobs ]]; then search=${QPFORGE_JOBS%/share/*}/bin:$PATH; fi
[[ -x $QPFORGE_PROGRAM ]] || QPFORGE_PROGRAM=$(PATH=$search command -v "${QPFORGE_PROGRAM##*/}") ||
  fail "cannot find the program: build it, or set QPFORGE_PROGRAM"
export QPFORGE_PROGRAM
if [[ $QPFORGE_MODULES ]]; then
  read -ra modules <<<"$QPFORGE_MODULES"
  # shellcheck source=/dev/null
  command -v module >/dev/null || source /etc/profile # module is a function, which --export=NONE drops.
  module load "${modules[@]}" || fail "cannot load the modules $QPFORGE_MODULES"
fi
# shellcheck source=jobs/launcher.sh
source "$QPFORGE_JOBS/launcher.sh"
[[ ${submitting-} ]] || prepare_launcher

# Sorts the options of `qpforge generate`, and our --export, into $output, $exported, ${recipe[@]} and ${switches[@]}.
sort_options() {
  output='' exported='' recipe=() switches=()
  while (($#)); do
    case $1 in
      -o | --output) output=$2 && shift ;;
      --output=*) output=${1#*=} ;;
      --export) exported=${2:-nothing} && shift ;;
      --export=*) exported=${1#*=} && : "${exported:=nothing}" ;;
      --force | --no-verify | --wide-indices | --json) switches+=("$1") ;;
      --resume) ;;
      *) recipe+=("$1") ;;
    esac
    shift
  done
  # A bare ending, such as mps.zst, takes the instance's name.
  if [[ $output && $exported =~ ^\.?[mq]ps(\.[a-z]+)?$ ]]; then exported=${output%.h5}.${exported#.}; fi
}

has_switch() { [[ " ${switches[*]} " == *" $1 "* ]]; }

# A finished export is given its instance's time of modification, by which a later run of the job recognises it.
is_exported() { [[ -e $exported && -e $output && ! $exported -nt $output && ! $exported -ot $output ]]; }

refuse_to_overwrite_export() {
  [[ ! -e $exported ]] || is_exported || has_switch --force || fail "$exported exists already; --force overwrites it"
}

# Splits a line of a list into $name and ${options[@]}. Quotes group words, and nothing is expanded.
split_line() {
  local words
  words=$(xargs printf '%s\n' <<<"$1") || fail "cannot read the recipe: $1"
  mapfile -t options <<<"$words"
  name=${options[0]} options=("${options[@]:1}")
  [[ $name && $name != -* && $name != */* ]] || fail "a recipe must start with a name for its file, with no '/': $1"
}

# Lustre fixes a file's stripes when the file is created. So this creates an empty, striped partial file for the output
# $1, which `qpforge generate` then adopts. A partial file that stays unused is removed when this shell exits.
stripe_output() {
  local target=$1 striping
  [[ $QPFORGE_STRIPING != none ]] && command -v lfs >/dev/null || return 0
  [[ ! -L $target ]] || target=$(readlink -m -- "$target")
  [[ $target == /* ]] || target=./$target
  [[ ! -e $target.partial && ! -L $target.partial ]] || return 0
  striped=$target.partial
  # A file that is locked is another job's by now.
  trap '[[ -s $striped || -e $striped.lock ]] || rm -f -- "$striped"' EXIT
  read -ra striping <<<"$QPFORGE_STRIPING"
  lfs setstripe "${striping[@]}" "$striped" ||
    echo "qpforge: warning: $1 is not striped; if it is not on Lustre, set QPFORGE_STRIPING=none" >&2
}

requeue() {
  # The id of an array's last task is also that of the whole array.
  local job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
  job=${job:-$SLURM_JOB_ID}
  # A job that no longer counts as running was cancelled, or SLURM is requeueing it already.
  [[ $(squeue --noheader --jobs="$job" --format=%T) == RUNNING ]] || return
  ((${SLURM_RESTART_COUNT:-0} < QPFORGE_MAX_REQUEUES)) ||
    fail "not finished after $QPFORGE_MAX_REQUEUES requeues; submit it again to go on" 75
  echo "qpforge: requeueing job $job" >&2
  scontrol requeue "$job"
}

# Runs a command that stops on SIGUSR1 with status 75, and requeues the job if it does.
# Returns only if the command succeeded, with $signalled set if the job has been warned meanwhile.
run_resumably() {
  local child status interrupted
  # The warning before the time limit reaches only this shell, and a shell runs traps only while it waits.
  trap 'signalled=1 interrupted=1; kill -USR1 "$child" 2>/dev/null' USR1 TERM
  "$@" &
  child=$! interrupted=1
  while [[ $interrupted ]]; do
    interrupted=
    wait "$child"
    status=$?
  done
  # A signal that comes while the command is still starting kills it. And when a lost node comes back, SLURM can
  # mistake the step of a requeued job for the old one, and kill it. If the signal comes just as the command ends,
  # bash can lose its status, and gives -1 or 127.
  if ((status == 75 || (signalled && (status < 0 || status >= 127)) || (status == 137 && SLURM_RESTART_COUNT > 0))); then
    requeue
    exit 75
  fi
  ((status == 0)) || exit "$status"
}

# Exports $output to $exported. An export cannot be resumed, so after a requeue it starts again.
export_instance() {
  local force=()
  if is_exported; then
    echo "$exported has been exported already"
    return
  fi
  if [[ $signalled ]]; then # No second warning would come before the time limit.
    requeue
    exit 75
  fi
  ! has_switch --force || force=(--force)
  run_resumably "${launcher[@]}" "$QPFORGE_PROGRAM" export --output="$exported" "${force[@]}" -- "$output"
  touch --no-create --reference="$output" -- "$exported"
}

# Generates one instance, given the options of `qpforge generate` and --export. A requeued script starts from the top,
# so this always passes --resume.
generate() {
  sort_options "$@"
  [[ $output ]] || fail "the name of the file to write is missing: -o FILE.h5"
  refuse_to_overwrite_export
  mkdir -p -- "$(dirname -- "$output")" "$(dirname -- "${exported:-.}")" || exit 3
  stripe_output "$output"
  run_resumably "${launcher[@]}" "$QPFORGE_PROGRAM" generate --output="$output" --resume "${switches[@]}" "${recipe[@]}"
  [[ ! $exported ]] || export_instance
}
