"""A real SLURM of three nodes, in namespaces of its own. Several can run side by side."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from cluster.node import Node
from cluster.running import wait_until
from support.program import PROGRAM, ROOT, environment

NAMESPACES = ["--net", "--uts", "--pid", "--mount"]
NODES = ["node1", "node2", "node3"]
# With its defaults, SLURM takes minutes to give a node up.
IMPATIENT = ["SlurmdTimeout=3", "MessageTimeout=2", "TCPTimeout=1", "KillWait=1"]
MPI_BETWEEN_NODES = {
    "OMPI_MCA_btl": "self,vader,tcp",
    "OMPI_MCA_btl_tcp_if_include": "10.77.0.0/24",
    "OMPI_MCA_orte_tmpdir_base": "/run/local",
}


def why_not_available():
    search_path = os.environ["PATH"] + ":/usr/sbin"
    missing = [
        name for name in ("slurmctld", "slurmd", "sbatch", "munged", "ip") if not shutil.which(name, path=search_path)
    ]
    if missing:
        return f"{', '.join(missing)} not installed (Debian: slurmctld slurmd slurm-client munge iproute2)"
    if subprocess.run(["unshare", *NAMESPACES, "--fork", "--mount-proc", "true"], capture_output=True).returncode != 0:
        return "making namespaces is not allowed here; it takes root"
    return None


class Slurm:
    def __init__(self, folder, settings=()):
        """`settings` are more lines for slurm.conf."""
        (folder / "slurm.conf").write_text("".join(f"{line}\n" for line in settings))
        # If the tests run on a real cluster, neither its job nor its settings may leak in.
        foreign = ("SLURM_", "SBATCH_", "QPFORGE_ACCOUNT", "QPFORGE_PARTITION", "QPFORGE_SITE")
        self._environment = {name: value for name, value in environment().items() if not name.startswith(foreign)}
        self._environment |= {"SLURM_CONF": str(folder / "slurm.conf"), "QPFORGE_PROGRAM": str(PROGRAM)}
        self._environment |= MPI_BETWEEN_NODES
        start = Path(__file__).with_name("start_slurm.sh")
        self._holder = subprocess.Popen(
            ["unshare", *NAMESPACES, "--kill-child", "--mount-proc", start, folder, *NODES],
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self._holder.stdout.readline() == "started\n"
        self.root = Path(f"/proc/{self._holder.pid}/root")  # The files as the cluster sees them, with its mounts.
        self.nodes = {name: Node(self, name) for name in NODES}
        wait_until(lambda: self.run("sinfo", "--noheader", "--format=%t").strip() == "idle", pause=0.2)

    def stop(self):
        for node in self.nodes.values():
            node.kill()
        self._holder.communicate(timeout=60)

    def start(self, *line, cwd="/", env=None):
        """Starts a command on the head node."""
        spaces = f"/proc/{self._holder.pid}/ns"
        enter = [
            f"--net={spaces}/net",
            f"--uts={spaces}/uts",
            f"--mount={spaces}/mnt",
            f"--pid={spaces}/pid_for_children",
        ]
        return subprocess.Popen(
            ["nsenter", *enter, "env", f"--chdir={cwd}", *map(str, line)],
            env=self._environment | (env or {}),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, *line, **options):
        command = self.start(*line, **options)
        stdout, stderr = command.communicate(timeout=60)
        assert command.returncode == 0, stderr
        return stdout

    def submit(self, *arguments, **options):
        return self.run(ROOT / "jobs" / "submit", *arguments, **options).strip()

    def outcomes(self, job):
        """Waits for the job, and gives the state, exit status and number of restarts of each of its tasks."""
        wait_until(lambda: not self.run("squeue", "--noheader", f"--jobs={job}"), seconds=200, pause=0.3)
        found = re.findall(
            r"JobState=(\w+).*Restarts=(\d+).* ExitCode=(\d+)", self.run("scontrol", "-o", "show", "job", job)
        )
        return [(state, int(status), int(restarts)) for state, restarts, status in found]
