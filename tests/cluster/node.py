"""A node of the tests' SLURM, and what can go wrong with it."""

import contextlib
import os
import signal
from pathlib import Path


def send(process_folder, number):
    """Signals the process with that folder in a node's /proc. Its id means nothing outside the node."""
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        descriptor = os.open(process_folder, os.O_RDONLY)
        try:
            signal.pidfd_send_signal(descriptor, number)
        finally:
            os.close(descriptor)


def only_child(process):
    return int(Path(f"/proc/{process}/task/{process}/children").read_text())


class Node:
    def __init__(self, slurm, name):
        self.name = name
        self._slurm = slurm
        self.boot()

    def boot(self):
        own_spaces = ["unshare", "--uts", "--pid", "--kill-child", "--mount-proc", "--propagation=slave"]
        start = Path(__file__).with_name("start_node.sh")
        self._holder = self._slurm.start("nsenter", f"--net=/run/netns/{self.name}", *own_spaces, start, self.name)
        assert self._holder.stdout.readline() == "started\n", self._holder.stderr.read()
        self._first_process = only_child(only_child(self._holder.pid))
        self.processes = Path(f"/proc/{self._first_process}/root/proc")

    def is_alive(self):
        return self._holder.poll() is None

    def kill(self):
        """Sends SIGKILL to all the node's processes, slurmd among them."""
        if self.is_alive():
            os.kill(self._first_process, signal.SIGKILL)
            self._holder.communicate(timeout=60)

    def cut_off(self):
        """Takes the node off the network. Its processes live on, and still see the file system."""
        self._slurm.run("ip", "link", "set", self.name, "down")

    def reconnect(self):
        self._slurm.run("ip", "link", "set", self.name, "up")

    def bytes_sent(self):
        [line] = [line for line in (self.processes / "1/net/dev").read_text().splitlines() if "eth0:" in line]
        return int(line.split(":")[1].split()[8])
