#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing, and builds build/qpforge and the library.
#   --python  also makes the Python environment at ${QPFORGE_VENV:-.venv}, with the solvers
#   --tests   also installs and builds what the tests need (implies --python)
#   --lint    also installs the linters (implies --python)
#   --petsc   also installs PETSc, for the test of its example (implies --python)
# CMAKE_ARGS is passed on to CMake, and CMAKE_BUILD_PARALLEL_LEVEL sets the number of compilers.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

packages=(g++ cmake ninja-build libeigen3-dev libopenmpi-dev openmpi-bin libhdf5-openmpi-dev
  libboost-program-options-dev librandom123-dev libxxhash-dev libfmt-dev nlohmann-json3-dev libmatio-dev zlib1g-dev
  dpkg-dev file)
targets=(qpforge_program qpforge_library)
python=false
for option in "$@"; do
  case $option in
    --python) ;;
    --tests)
      packages+=(catch2 coinor-clp hdf5-tools libtmglib-dev git make procps)
      # These start system services, so they are only installed for the one user who can run their tests.
      if ((EUID == 0)); then packages+=(slurmctld slurmd slurm-client munge iproute2); fi
      targets=(all)
      ;;
    --lint) packages+=(clang-format clang-tidy shellcheck) ;;
    --petsc) packages+=(libpetsc-real-dev pkg-config) ;;
    *)
      echo "usage: $0 [--python] [--tests] [--lint] [--petsc]" >&2
      exit 2
      ;;
  esac
  python=true
done
if $python; then packages+=(python3 python3-venv); fi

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

make_python_environment() {
  local venv=${QPFORGE_VENV:-.venv}
  # The copy records what the environment was made for.
  if cmp -s tools/python/pyproject.toml "$venv/pyproject.toml"; then return; fi
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check --editable 'tools/python[solvers,dev]'
  cp tools/python/pyproject.toml "$venv/"
}

install_packages
build
if $python; then make_python_environment; fi
