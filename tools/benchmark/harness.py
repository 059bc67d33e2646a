"""Running and timing the programs that are compared.

This module imports nothing large, since a child's peak memory starts at its parent's.
"""

import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    # All ranks are on one machine, so these settings save the time of probing for networks.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OPENBLAS_NUM_THREADS": "1",
}
FILE = "instance.h5"


class CannotMeasure(Exception):
    """A section cannot run on this machine, or one of its commands failed."""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int  # The peak memory of the largest process.
    report: dict[str, Any]  # What the command printed as JSON.
    cpu_seconds: float = 0.0
    user_seconds: float = 0.0
    disk_bytes_read: int = 0

    @property
    def nonzeros(self) -> int:
        return int(self.report.get("nonzeros") or self.report["nnz_q"] + self.report["nnz_a"])

    @property
    def nanoseconds(self) -> float:
        """The time for each nonzero of Q and A."""
        return 1e9 * self.seconds / self.nonzeros


def measure(command: list[str], *, one_core: bool, variables: Mapping[str, str] | None = None) -> Run:
    """Run the command and measure it. With `one_core` it is pinned to one core. `variables` go to its environment."""
    environment = {**ENVIRONMENT, **os.environ, **(variables or {})}
    cores = sorted(os.sched_getaffinity(0))
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        os.sched_setaffinity(0, cores[-1:] if one_core else cores)
        start = time.perf_counter()
        try:
            child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, env=environment)
        except OSError as error:
            raise CannotMeasure(f"cannot start {command[0]}: {error.strerror}") from error
        finally:
            os.sched_setaffinity(0, cores)
        try:
            _, status, usage = os.wait4(child.pid, 0)
        except BaseException:
            child.terminate()
            child.wait()
            raise
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode != 0:
            raise CannotMeasure(f"{shlex.join(command)} failed: {errors.read().strip()[-500:] or output.read(500)}")
        report = json.loads(output.read() or "{}")
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Run(seconds, usage.ru_maxrss * 1024, report, cpu_seconds, usage.ru_utime, usage.ru_inblock * 512)


def run_self_timed(command: list[str]) -> Run:
    """Run a command that reports its own seconds, which leave out its start-up."""
    run = measure(command, one_core=True)
    return Run(run.report["seconds"], run.peak_bytes, run.report)


def write_zeros(path: Path, size: int, *options: str) -> Run:
    copy = ["if=/dev/zero", f"of={path}", "bs=1M", f"count={size}", "iflag=count_bytes"]
    return measure(["dd", *copy, *options], one_core=True)


def median_run(runs: list[Run], key: Callable[[Run], float] = lambda run: run.seconds) -> Run:
    middle = statistics.median_low(map(key, runs))
    return next(run for run in runs if key(run) == middle)


@dataclass(frozen=True)
class Bench:
    """The program under test, and a folder in memory and one on disk for its files.

    Each folder holds one file at a time, which the next write replaces.
    """

    program: Path
    launcher: list[str]
    memory: Path
    disk: Path
    repeats: int
    plans: dict[str, dict[str, Any]] = field(default_factory=dict)

    def run_qpforge(self, *arguments: str, ranks: int = 1, **variables: str) -> Run:
        launcher = [*self.launcher, "-n", str(ranks)] if ranks > 1 else []
        return measure([*launcher, str(self.program), *arguments, "--json"], one_core=ranks == 1, variables=variables)

    def plan(self, recipe: str) -> dict[str, Any]:
        """Return the recipe's plan for a disk that takes no time, so that the predicted seconds are the processor's."""
        if recipe not in self.plans:
            self.plans[recipe] = self.run_qpforge("plan", *shlex.split(recipe), "--disk-rate", "1e6").report
        return self.plans[recipe]

    def generate(self, recipe: str, folder: Path, ranks: int = 1) -> Run:
        output = self.make_room(folder, self.plan(recipe)["file_bytes"])
        arguments = [*shlex.split(recipe), "--no-verify", "-o", output]
        return self.run_qpforge("generate", *arguments, ranks=ranks)

    def verify(self, folder: Path, ranks: int = 1) -> Run:
        """Verify the file that was last generated in the folder."""
        return self.run_qpforge("verify", str(folder / FILE), ranks=ranks)

    def dd(self, folder: Path, *options: str) -> Run:
        """Write as many bytes with dd as were last generated in the folder."""
        size = (folder / FILE).stat().st_size
        return write_zeros(Path(self.make_room(folder, size)), size, *options)

    def run_script(self, name: str, *arguments: str) -> Run:
        return run_self_timed([sys.executable, str(Path(__file__).with_name(name)), *arguments])

    def run_library(self, *arguments: str) -> Run:
        """Run the program that is built from in_memory.cpp."""
        return run_self_timed([str(self.program.parent / "tests" / "in_memory_benchmark"), *arguments])

    def make_room(self, folder: Path, needed: int) -> str:
        """Delete the last file, and return the path for the next. Start the run that writes it at once.

        The memory that this run needs is touched and freed here. A virtual machine may give free memory back to its
        host within seconds, and the next touch of it is then several times slower.
        """
        for file in self.disk.iterdir():
            file.unlink()
        os.sync()
        held = sum(file.stat().st_size for file in self.memory.iterdir())
        if 0 < needed - held < shutil.disk_usage(self.memory).free / 2:
            write_zeros(self.memory / "zeros", needed - held)
        for file in self.memory.iterdir():
            file.unlink()
        free = shutil.disk_usage(folder).free
        if 1.1 * needed > free:
            raise CannotMeasure(f"needs {1.1 * needed / 1e9:.1f} GB in {folder.parent}, and {free / 1e9:.1f} are free")
        return str(folder / FILE)

    def take_turns(self, contestants: Mapping[str, Callable[[], Run]]) -> dict[str, list[Run]]:
        """Run each contestant `repeats` times, in rounds, so that a slow spell of the machine strikes all alike."""
        rounds = [{name: run() for name, run in contestants.items()} for _ in range(self.repeats)]
        return {name: [runs[name] for runs in rounds] for name in contestants}

    def run_for_medians(self, contestants: Mapping[str, Callable[[], Run]]) -> dict[str, Run]:
        return {name: median_run(runs) for name, runs in self.take_turns(contestants).items()}
