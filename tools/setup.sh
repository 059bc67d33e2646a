#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing, and builds build/qpforge and the library.
#   --python  also makes the Python environment at ${QPFORGE_VENV:-.venv}, with the package and the solvers
#   --no-mpi  leaves out MPI and the folder build: for the Python package alone (implies --python)
#   --tests   also installs and builds what the tests need (implies --python)
#   --lint    also installs the linters (implies --python)
#   --petsc   also installs PETSc, for the test of its example (implies --python)
# CMAKE_ARGS is passed on to CMake, and CMAKE_BUILD_PARALLEL_LEVEL sets the number of compilers.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

packages=(g++ cmake ninja-build libeigen3-dev libboost-program-options-dev librandom123-dev libxxhash-dev libfmt-dev
  nlohmann-json3-dev libmatio-dev liblzf-dev zlib1g-dev libzstd-dev liblzma-dev libbz2-dev libzip-dev dpkg-dev file)
targets=(qpforge_program qpforge_library)
python=false
mpi=true
for option in "$@"; do
  case $option in
    --python) ;;
    --no-mpi) mpi=false ;;
    --tests)
      packages+=(catch2 coinor-clp zstd hdf5-tools libtmglib-dev git make procps strace chromium ccache)
      # Some start system services, so these are only installed for the one user who can run their tests.
      if ((EUID == 0)); then packages+=(slurmctld slurmd slurm-client munge iproute2 mmdebstrap); fi
      targets=(all)
      ;;
    --lint) packages+=(clang-format clang-tidy shellcheck) ;;
    --petsc) packages+=(libpetsc-real-dev pkg-config) ;;
    *)
      echo "usage: $0 [--python] [--no-mpi] [--tests] [--lint] [--petsc]" >&2
      exit 2
      ;;
  esac
  python=true
done
if $mpi; then packages+=(libopenmpi-dev openmpi-bin libhdf5-openmpi-dev); fi
if $python; then packages+=(python3 python3-dev python3-venv libhdf5-dev); fi

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here, so nothing is installed. These are needed, by their Debian names: ${packages[*]}" >&2
    return
  fi
  local missing=() as_root=() package
  for package in "${packages[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Without root these cannot be installed, so CMake must find them elsewhere: ${missing[*]}" >&2
      return
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}" >/dev/null
}

build() {
  local arguments=() jobs
  read -ra arguments <<<"${CMAKE_ARGS:-}"
  if [[ ! -f build/CMakeCache.txt ]] && command -v ninja >/dev/null; then arguments+=(-G Ninja); fi
  jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
  cmake -S . -B build --log-level=WARNING "${arguments[@]}"
  cmake --build build --target "${targets[@]}" --parallel "$jobs"
}

# The package's compiled part stays in build-python, so that installing it again compiles only what has changed.
install_python_package() {
  local venv=${QPFORGE_VENV:-.venv} builders=()
  local install=("$venv/bin/pip" install --quiet --disable-pip-version-check)
  local package=(--no-build-isolation --config-settings "build-dir=$PWD/build-python" --editable)
  # The copy records what the environment was made for.
  if cmp -s tools/python/pyproject.toml "$venv/pyproject.toml"; then
    "${install[@]}" --no-deps "${package[@]}" tools/python
    return
  fi
  python3 -m venv "$venv"
  mapfile -t builders < <(grep '^requires = ' tools/python/pyproject.toml | grep -o '"[^"]*"' | tr -d '"')
  "${install[@]}" 'pip>=22.1' "${builders[@]}"
  "${install[@]}" "${package[@]}" 'tools/python[solvers,dev]'
  cp tools/python/pyproject.toml "$venv/"
}

install_packages
# About half of the core is the same with and without MPI, so the package's build can take it from the first.
if $mpi && $python && command -v ccache >/dev/null; then
  export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER-ccache} CCACHE_BASEDIR=$PWD
  export CXX=${CXX:-c++} # pip would call the same compiler g++, and ccache goes by the name.
  export CCACHE_DIR=${CCACHE_DIR:-$PWD/build-ccache}
fi
if $mpi; then build; fi
if $python; then install_python_package; fi
