# shellcheck shell=bash
# Records the options that the user gave for sbatch, so that jobs/submit can size the job to suit them.

# The user's values, by each option's full name. Time is in minutes and memory in MiB. ${asked[memory]} names the one
# memory option that counts: mem, mem-per-cpu or mem-per-gpu.
declare -gA asked

# The options that bear on the sizing, each with the variable that sbatch also takes it from.
declare -gA variable_of=(
  [array]=SBATCH_ARRAY_INX [clusters]=SBATCH_CLUSTERS [export]=SBATCH_EXPORT [hint]=SBATCH_HINT
  [mem]=SBATCH_MEM_PER_NODE [mem-per-cpu]=SBATCH_MEM_PER_CPU [mem-per-gpu]=SBATCH_MEM_PER_GPU
  [partition]=SBATCH_PARTITION [qos]=SBATCH_QOS [threads-per-core]=SBATCH_THREADS_PER_CORE
  [cpus-per-gpu]=SBATCH_CPUS_PER_GPU [overcommit]=SBATCH_OVERCOMMIT [reservation]=SBATCH_RESERVATION
  [time]=SBATCH_TIMELIMIT [time-min]='' [cpus-per-task]='' [nodefile]='' [nodelist]='' [nodes]=''
  [ntasks]='' [ntasks-per-core]='' [ntasks-per-gpu]='' [ntasks-per-node]=''
  [tres-per-task]=SBATCH_TRES_PER_TASK
)

# Prints the full name of the option $1, since sbatch takes any abbreviation that is not ambiguous.
full_name() {
  local name=${1/#tasks-per-node/ntasks-per-node} known matches=()
  for known in "${!variable_of[@]}"; do
    [[ $known != "$name"* ]] || matches+=("$known")
  done
  if ((${#matches[@]} == 1)); then echo "${matches[0]}"; else echo "$name"; fi
}

# Prints a time of SLURM's, such as 90, 1:30:00 or 2-12, in minutes; or 0 if it is no such time.
minutes_in() {
  local days=0 hours=0 minutes=0 seconds=0
  if [[ ${1^^} =~ ^(0|-1|INFINITE|UNLIMITED)$ ]]; then
    days=36500
  elif [[ $1 =~ ^[0-9]+-[0-9]+(:[0-9]+){0,2}$ ]]; then
    IFS=-: read -r days hours minutes seconds <<<"$1"
  elif [[ $1 =~ ^[0-9]+(:[0-9]+){2}$ ]]; then
    IFS=: read -r hours minutes seconds <<<"$1"
  elif [[ $1 =~ ^[0-9]+(:[0-9]+)?$ ]]; then
    IFS=: read -r minutes seconds <<<"$1"
  fi
  echo $((10#$days * 1440 + 10#$hours * 60 + 10#0$minutes + (10#0$seconds + 59) / 60))
}

note_option() {
  local name=$1 value=$2
  case $name in
    mem | mem-per-cpu | mem-per-gpu)
      [[ ${value^^} =~ ^([0-9]+)([KMGT]?)B?$ ]] || fail "--$name is '$value'; it must be a size such as 500M or 4G"
      local -A kib=([K]=1 [M]=1024 [G]=$((1 << 20)) [T]=$((1 << 30)))
      unset 'asked[mem]' 'asked[mem-per-cpu]'
      asked[memory]=$name value=$(((10#${BASH_REMATCH[1]} * kib[${BASH_REMATCH[2]:-M}] + 1023) / 1024))
      ;;
    nodes | ntasks | ntasks-per-node | ntasks-per-core | cpus-per-task | threads-per-core)
      # A job that asks for a range of nodes can count only on the least.
      [[ $value =~ ^0*([1-9][0-9]{0,8})([-,][-,:0-9]+)?$ ]] || fail "--$name is '$value'; it must be a whole number from 1"
      [[ $name != nodes || ${BASH_REMATCH[2]} ]] || asked[most-nodes]=${BASH_REMATCH[1]}
      value=${BASH_REMATCH[1]}
      ;;
    tres-per-task)
      asked[tres-cpus]=$(cpus_among "$value")
      [[ ! ${asked[tres-cpus]} ]] || note_option cpus-per-task "${asked[tres-cpus]}"
      ;;
    time | time-min) value=$(minutes_in "$value") ;;
    nodelist | nodefile)
      if [[ $name == nodefile || $value == */* ]]; then
        value=$(grep -v '^#' -- "$value" | paste -sd,)
      fi
      name=nodelist
      ;;
  esac
  asked[$name]=${value:-yes}
}

# Fills $asked from the environment, and then from these long options of sbatch.
note_options() {
  local name variable option
  [[ ! $SLURM_HINT ]] || note_option hint "$SLURM_HINT"
  for name in "${!variable_of[@]}"; do
    variable=${variable_of[$name]}
    [[ ! $variable || ! ${!variable} ]] || note_option "$name" "${!variable}"
  done
  for option; do
    [[ $option != *$'\n'* ]] || fail "an option of sbatch cannot hold a line break"
    [[ $option =~ ^--([^=]+)=?(.*)$ ]] || fail "'$option' is not an option of sbatch"
    note_option "$(full_name "${BASH_REMATCH[1]}")" "${BASH_REMATCH[2]}"
  done
  if [[ ${asked[nodelist]} && ! ${asked[nodes]} ]]; then
    asked[nodes]=$(scontrol show hostnames "${asked[nodelist]}" 2>/dev/null | sort -u | grep -c .) || unset 'asked[nodes]'
  fi
}

# Succeeds if our option $1 must be left out, since sbatch would refuse it beside one of the user's, or prefer it.
is_overridden() {
  case ${1%%=*} in
    --mem) [[ ${asked[memory]} ]] ;;
    --time) [[ ${asked[time]} ]] ;;
    --ntasks-per-node) [[ ${asked[ntasks-per-gpu]} ]] ;;
    --cpus-per-task) [[ ${asked[cpus-per-gpu]}${asked[tres-cpus]} ]] ;;
    *) false ;;
  esac
}
