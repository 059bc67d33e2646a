#!/usr/bin/env bash
# Runs checks.py on a real NFS mount: one server and two clients, each a User-mode Linux kernel. Arguments go to pytest.
# Needs root on Debian 12 for x86-64, and tools/setup.sh --tests. QPFORGE_PROGRAM names another program.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../../.."

# The packages are unpacked and not installed, since some would start services on this machine.
packages=(user-mode-linux nfs-kernel-server nfs-common rpcbind libnfsidmap1 libtirpc3 libwrap0 kmod libkmod2 socat strace
  libunwind8)
QPFORGE_NFS_FOLDER=$(mktemp -d)
export QPFORGE_NFS_FOLDER
trap 'rm -rf "$QPFORGE_NFS_FOLDER"' EXIT
(
  cd "$QPFORGE_NFS_FOLDER"
  apt-get download -qq -o APT::Sandbox::User=root "${packages[@]}"
  for package in *.deb; do dpkg --extract "$package" tools; done
)

# The namespaces keep the guests off every other network, and end them when pytest ends.
PATH=$PATH:/usr/sbin unshare --net --pid --fork --mount-proc --kill-child \
  "${QPFORGE_VENV:-.venv}/bin/pytest" tests/cluster/nfs/checks.py -rfEP --basetemp="$QPFORGE_NFS_FOLDER/pytest" "$@"
