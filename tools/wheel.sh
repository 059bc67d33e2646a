#!/usr/bin/env bash
# Builds a wheel that holds every library it needs, for this Python and a glibc at least as new as this machine's.
# Usage: tools/wheel.sh [FOLDER]   (dist)
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
output=$(realpath -m "${1:-$root/dist}")
cd "$root"
tools/setup.sh --python --no-mpi >&2
PATH=$(realpath "${QPFORGE_VENV:-.venv}")/bin:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Debian keeps each package's licence in one place. Those named here are headers, compiled into our own code.
copy_licences() {
  local package=$1 folder=$2 name path owners=(libeigen3-dev nlohmann-json3-dev librandom123-dev)
  cp "$(python -c 'from importlib.metadata import files; print(next(f for f in files("nanobind") if f.name == "LICENSE").locate())')" \
    "$folder/nanobind"
  if ! command -v dpkg-query >/dev/null; then
    echo "$0: without dpkg the libraries' licences cannot be found; add them before you pass the wheel on" >&2
    return
  fi
  while read -r name _ path _; do
    compgen -G "$package/qpforge.libs/${name%%.*}-*" >/dev/null || continue
    path=$(realpath "$path")
    owners+=("$(dpkg-query --search "*${path#/usr}" | sed -n '1s/:.*//p')")
  done < <(ldd build-python/qpforge)
  for name in "${owners[@]}"; do cp "/usr/share/doc/$name/copyright" "$folder/$name"; done
}

pip wheel --quiet --disable-pip-version-check --no-deps --no-build-isolation --wheel-dir "$work/plain" \
  --config-settings "build-dir=$root/build-python" ./tools/python
auditwheel repair --wheel-dir "$work/repaired" "$work"/plain/*.whl 2>"$work/log" || { cat "$work/log" >&2 && exit 1; }
wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl >/dev/null
package=$(echo "$work"/unpacked/*)
licences=$(echo "$package"/*.dist-info)/licenses
mkdir -p "$licences" "$output"
copy_licences "$package" "$licences"
wheel pack --dest-dir "$output" "$package" >/dev/null
echo "$output/$(basename "$work"/repaired/*.whl)"
