# shellcheck shell=bash
# Lets jobs/submit find, before it queues a job, what would make the job's exports fail.
# shellcheck disable=SC2154 # sort_options sets $output and $exported.

declare -gA tried_endings=()
# For each file system, by its device number: a folder on it, and the bytes that the job will write there.
declare -gA folder_on=() bytes_on=()

# Exports a tiny instance, since only that shows whether this build has the library for the compression.
try_ending() (
  folder=$(mktemp -d) || exit 3
  trap 'rm -r -- "$folder"' EXIT
  export QPFORGE_ALONE=1
  "$QPFORGE_PROGRAM" generate -n 2 -o "$folder/trial.h5" >/dev/null &&
    "$QPFORGE_PROGRAM" export "$folder/trial.h5" -o "$folder/trial.mps$1" >/dev/null
)

# need_room FILE BYTES: counts the bytes against the file system that will hold FILE, unless FILE exists already.
need_room() {
  local folder=$1 device
  [[ ! -e $1 ]] || return 0
  until [[ -d $folder ]]; do folder=$(dirname -- "$folder"); done
  device=$(stat --dereference --format=%d -- "$folder")
  folder_on[$device]=$folder bytes_on[$device]=$((${bytes_on[$device]:-0} + $2))
}

# Takes the options of a job that generates. Refuses an export that must fail, and counts the room that it needs.
check_export() {
  local name value ending
  local -A plan
  sort_options "$@"
  [[ $exported ]] || return 0
  [[ ! -d $exported ]] || fail "$exported is a folder; give --export the name of a file"
  [[ $(realpath -m -- "$exported") != "$(realpath -m -- "$output")" ]] || fail "-o and --export both name $output"
  refuse_to_overwrite_export
  ending=.${exported##*.}
  [[ ${ending,,} == .[mq]ps || ${tried_endings[$ending]} ]] || try_ending "$ending" || exit
  tried_endings[$ending]=1
  while IFS='=' read -r name value; do plan[$name]=$value; done < <(plan_recipe 1 "$@")
  need_room "$output" "${plan[file_bytes]}"
  need_room "$exported" $((plan[export_bytes] + plan[export_scratch_bytes]))
}

# Prints the room that the job needs. Too little is only a warning: the sizes are estimates, and the disk may be
# cleared before the job starts.
report_export_room() {
  local device free need
  for device in "${!bytes_on[@]}"; do
    free=$(($(stat --file-system --format='%a * %S' -- "${folder_on[$device]}")))
    need="the job needs about $(numfmt --to=iec-i --suffix=B "${bytes_on[$device]}") in ${folder_on[$device]}"
    ((bytes_on[$device] <= free)) || need="warning: $need, but only $(numfmt --to=iec-i --suffix=B "$free") is free"
    echo "qpforge: $need" >&2
  done
}
