# shellcheck shell=bash
# How a batch script starts its ranks.

# Prints the value of srun's --mpi that suits the program's MPI library, if the library's name reveals it.
protocol_of_program() {
  case $(ldd "$QPFORGE_PROGRAM" 2>/dev/null) in
    *libopen-pal* | *libpmix.*) echo pmix ;;
    *libmpi_cray* | */cray/pe/*libmpi* | *libmpi*/cray/pe/*) echo cray_shasta ;;
    *libmpich* | *libmpi.so.12*) echo pmi2 ;;
  esac
}

# Prints the value for srun's --mpi, or nothing if srun's default is best.
choose_protocol() {
  local offered default protocol
  [[ ! $SLURM_MPI_TYPE ]] || return 0
  offered=$(srun --mpi=list 2>&1)
  default=$(scontrol show config 2>/dev/null | awk '$1 == "MpiDefault" && $3 != "none" && $3 != "(null)" { print $3 }')
  protocol=$(protocol_of_program)
  if [[ $protocol ]] && grep -qw "$protocol" <<<"$offered"; then
    [[ $default == "$protocol"* ]] || echo "$protocol"
  elif [[ ! $default ]]; then
    # Any SLURM lists cray_shasta, so it comes last.
    for protocol in pmix pmi2 cray_shasta; do
      grep -qw "$protocol" <<<"$offered" && echo "$protocol" && return
    done
  fi
}

# Prints the count of CPUs in a value of --tres-per-task, such as cpu=4,gres/gpu=1, if it has one.
cpus_among() { [[ ! ,${1,,} =~ ,cpu[:=]([0-9]+) ]] || echo "${BASH_REMATCH[1]}"; }

# Gives srun the CPUs that a rank asked for. From SLURM 23.11 on, srun ignores SRUN_CPUS_PER_TASK, and dies if
# SLURM_CPUS_PER_TASK differs from SLURM_TRES_PER_TASK, as it does once MaxMemPerCPU has raised the first.
pass_on_cpus() {
  local cpus=${SRUN_CPUS_PER_TASK:-$(cpus_among "$SLURM_TRES_PER_TASK")}
  [[ $cpus ]] || return 0
  export SLURM_CPUS_PER_TASK=$cpus # This reaches an srun that mpirun or a wrapper starts.
  [[ ${launcher[0]##*/} != srun || " ${launcher[*]}" =~ \ (-c|--cpus-per-|--tres-per-task) ]] ||
    launcher=("${launcher[0]}" "--cpus-per-task=$cpus" "${launcher[@]:1}")
}

# Sets ${launcher[@]}, and has it hand this script's environment to the ranks.
prepare_launcher() {
  local protocol
  # Without this, srun would pass on only what sbatch's --export names.
  export SLURM_EXPORT_ENV=ALL "${!QPFORGE_@}"
  [[ $SRUN_EXPORT_ENV == ALL* ]] || unset SRUN_EXPORT_ENV
  [[ $QPFORGE_LAUNCHER ]] || protocol=$(choose_protocol)
  read -ra launcher <<<"${QPFORGE_LAUNCHER:-srun ${protocol:+--mpi=$protocol} --kill-on-bad-exit=1}"
  pass_on_cpus
}
