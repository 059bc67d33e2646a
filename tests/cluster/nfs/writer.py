"""A run of `generate` in a guest, which a test can hold just before a system call."""

from cluster.running import wait_until
from support.program import PROGRAM

RECIPE = "-n 150000"  # 48 MiB: more than one round.
LEASE = 3
# Each moment is the end of a file's name, a system call on that file, and the number of that call.
MOMENTS = {
    "confirming": (".partial.lock", "openat", 3),
    "reserving": (".partial", "pwrite64", 2),
    "saving": (".partial", "pread64", 1),  # A checkpoint is read just before it is replaced.
    "writing": (".partial", "pwrite64", 6),
    "second round": (".partial", "sync_file_range", 5),
    "reading": (".partial", "pread64", 12),
    "renaming": (".partial", "rename", 1),
}


def on_ranks(hosts):
    return (
        f"mpirun --allow-run-as-root --host {hosts} --bind-to none --mca plm_rsh_agent /run/agent --mca pml ob1"
        " --mca btl tcp,self --mca btl_tcp_if_include vec0 --mca mpi_yield_when_idle 1"
    )


class Writer:
    def __init__(self, guest, path, options="", launcher="", hold=None):
        self._guest = guest
        if hold:
            # Only the main thread is held, so the lock is still renewed.
            suffix, call, count = MOMENTS[hold]
            guest.run(": >/run/trace")
            launcher = f"strace -D -o /run/trace -P {path}{suffix} -e {call}"
            launcher += f" -e inject={call}:delay_enter=999s:when={count}"
        line = f"{launcher} {PROGRAM} generate {RECIPE} {options} -o {path}"
        self._command = guest.start(f"echo $BASHPID >/run/writer; QPFORGE_LOCK_SECONDS={LEASE} exec {line}")
        self.finish = self._command.finish
        if hold:
            wait_until(lambda: self._has_reached(call, count), pause=0.3)

    def _has_reached(self, call, count):
        assert not self._command.has_ended(), self.finish()
        return self._guest.run("cat /run/trace").count(f"{call}(") >= count

    def release(self):
        """Ends strace, which lets the call go on."""
        self._guest.run("kill -KILL $(sed -n 's/TracerPid:\\s*\\([1-9]\\)/\\1/p' /proc/$(</run/writer)/status)")
