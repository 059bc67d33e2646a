"""Guests with kernels of their own on one bridge, and the commands that run in them."""

import os
import select
import signal
import socket
import subprocess
from pathlib import Path

from cluster.running import wait_until

FOLDER = Path(os.environ["QPFORGE_NFS_FOLDER"])


def ip(arguments):
    subprocess.run(["ip", *arguments.split()], check=True)


def make_bridge(*guests):
    ip("link add switch up type bridge")
    ip("address add 10.77.0.254/24 dev switch")
    for guest in guests:
        ip(f"tuntap add name {guest.name} mode tap")
        ip(f"link set {guest.name} master switch up")


class Command:
    def __init__(self, address, line):
        self._socket = socket.create_connection((address, 514), timeout=120)
        self._socket.sendall(f"({line}\n) </dev/null; printf '\\n%s' $?\n".encode())
        self._socket.shutdown(socket.SHUT_WR)
        self._ended = select.poll()
        self._ended.register(self._socket, select.POLLRDHUP)

    def has_ended(self):
        return self._ended.poll(0) != []

    def finish(self):
        """Returns the exit status and the output. A hang is a failure."""
        with self._socket, self._socket.makefile() as stream:
            output, _, status = stream.read().rpartition("\n")
        return int(status), output.strip()


class Guest:
    def __init__(self, name, number):
        self.name, self._address, self._kernel = name, f"10.77.0.{number}", None
        # Without gro, the card drops the large frames that other guests send.
        self._card = f"vec0:transport=tap,gro=1,ifname={name},mac=02:00:00:00:00:0{number}"

    def is_on(self):
        return self._kernel is not None

    def boot(self):
        if self._kernel:
            return
        disk, log = FOLDER / f"{self.name}.disk", FOLDER / f"{self.name}.log"
        with disk.open("w") as file:
            file.truncate(2**30)
        line = [FOLDER / "tools/usr/bin/linux.uml", "mem=768M", self._card, f"ubda={disk}", f"uml_dir={FOLDER}"]
        line += ["root=/dev/root", "rootfstype=hostfs", "rootflags=/", "ro", "con=null", "con0=null,fd:1"]
        line += [f"init={Path(__file__).with_name('guest.sh')}", f"name={self.name}", f"address={self._address}"]
        line += [f"tools={FOLDER / 'tools'}"]
        with log.open("w") as file:
            streams = {"stdin": subprocess.DEVNULL, "stdout": file, "stderr": file}
            self._kernel = subprocess.Popen(line, env={}, start_new_session=True, **streams)

        def answers():
            assert self._kernel.poll() is None, log.read_text()
            with socket.socket() as probe:
                probe.settimeout(1)
                return probe.connect_ex((self._address, 514)) == 0

        wait_until(answers, 60, pause=0.2)

    def power_off(self):
        if self._kernel:
            os.killpg(self._kernel.pid, signal.SIGKILL)
            self._kernel.wait()
            self._kernel = None

    def isolate(self, on):
        """Isolated guests reach the tests, but not each other. The server is always isolated."""
        ip(f"link set {self.name} type bridge_slave isolated {'on' if on else 'off'}")

    def start(self, line):
        return Command(self._address, line)

    def run(self, line):
        status, output = self.start(line).finish()
        assert status == 0, f"{self.name}: {line}: status {status}\n{output}"
        return output
