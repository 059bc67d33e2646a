"""A real one-node SLURM, in namespaces of its own."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from cluster.running import wait_until
from support.program import PROGRAM, ROOT, environment

NAMESPACES = ["--net", "--uts", "--pid", "--mount"]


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
    def __init__(self, folder):
        # On a real cluster, neither its job nor its settings may leak in.
        foreign = ("SLURM_", "SBATCH_", "QPFORGE_ACCOUNT", "QPFORGE_PARTITION", "QPFORGE_SITE")
        self._environment = {name: value for name, value in environment().items() if not name.startswith(foreign)}
        self._environment |= {"SLURM_CONF": str(folder / "slurm.conf"), "QPFORGE_PROGRAM": str(PROGRAM)}
        start = Path(__file__).with_name("start_slurm.sh")
        self._holder = subprocess.Popen(
            ["unshare", *NAMESPACES, "--kill-child", "--mount-proc", start, folder],
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self._holder.stdout.readline() == "started\n"
        self.processes = Path(f"/proc/{self._holder.pid}/root/proc")
        wait_until(lambda: self.run("sinfo", "--noheader", "--format=%t").strip() == "idle", pause=0.2)

    def stop(self):
        self._holder.communicate(timeout=30)

    def run(self, *line, cwd="/", env=None):
        spaces = f"/proc/{self._holder.pid}/ns"
        enter = [
            f"--net={spaces}/net",
            f"--uts={spaces}/uts",
            f"--mount={spaces}/mnt",
            f"--pid={spaces}/pid_for_children",
        ]
        done = subprocess.run(
            ["nsenter", *enter, "env", f"--chdir={cwd}", *map(str, line)],
            env=self._environment | (env or {}),
            capture_output=True,
            text=True,
            timeout=60,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def submit(self, *arguments, **options):
        return self.run(ROOT / "jobs" / "submit", *arguments, **options).strip()

    def outcomes(self, job):
        """Waits for the job, and gives the state, exit status and number of restarts of each of its tasks."""
        wait_until(lambda: not self.run("squeue", "--noheader", f"--jobs={job}"), seconds=200, pause=0.3)
        found = re.findall(
            r"JobState=(\w+).*Restarts=(\d+).* ExitCode=(\d+)", self.run("scontrol", "-o", "show", "job", job)
        )
        return [(state, int(status), int(restarts)) for state, restarts, status in found]
