"""One output file on a cluster of its own, watched all the while that jobs write it."""

import errno
import os
import re
import shlex
import time
from collections import Counter
from typing import NamedTuple

from cluster.gate import Gate, Moment
from cluster.slurm import IMPATIENT, Slurm
from support.program import PROGRAM, generate

LONGEST_WAIT = 240
SHORTEST_LEASE = {"QPFORGE_LOCK_SECONDS": "3"}


class Hang(AssertionError):
    pass


class WrongFile(AssertionError):
    pass


class Job(NamedTuple):
    state: str
    status: int
    restarts: int

    def is_over(self):
        return self.state not in ("PENDING", "RUNNING", "COMPLETING")


class Trial:
    """Ranks get past the gate only while `wait` runs, so nothing happens to the file behind its back."""

    def __init__(self, folder, environment=None):
        self.folder = folder
        for name in ("slurm", "out"):
            (folder / name).mkdir(parents=True)
        self.slurm = Slurm(folder / "slurm", IMPATIENT)
        self.gate = Gate(folder, self.slurm)
        self.output = folder / "out/a.h5"
        self.seen_output = self.slurm.root / self.output.relative_to("/")
        self.can_reserve = True
        self.recipes_seen = []
        self.events = Counter()
        self._environment = self.gate.environment | SHORTEST_LEASE | (environment or {})
        self._references = {}
        self._last_version = None
        self._may_be_too_long = self._is_too_long = False
        self._drains_seen = 0
        self._jobs, self._jobs_asked = {}, 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.slurm.stop()
        self.gate.close()

    def reference(self, recipe):
        """Returns the bytes of an undisturbed run on one rank, and from now on allows them under the final name."""
        if recipe not in self._references:
            path = generate(self.folder / "reference.h5", recipe)
            self._references[recipe] = path.read_bytes()
            path.unlink()
        return self._references[recipe]

    def submit(self, recipe, nodes, per_node, *options, switches=(), env=None):
        self.reference(recipe)
        size = [f"--ranks={nodes * per_node}", f"--nodes={nodes}", f"--ntasks-per-node={per_node}"]
        line = [*size, *options, "generate", "-o", self.output, *switches, *recipe.split()]
        return self.slurm.submit(*line, cwd=self.folder, env=self._environment | (env or {}))

    def submit_afresh(self, recipe, nodes, per_node, *options, env=None):
        """Submits with --force alone. jobs/submit would add --resume, which spares another recipe's partial file."""
        self.reference(recipe)
        size = [f"--nodes={nodes}", f"--ntasks-per-node={per_node}", "--mem=1G"]
        srun = ["srun", "--mpi=pmix", "--kill-on-bad-exit=1", PROGRAM, "generate", "--force", "-o", self.output]
        script = shlex.join([*map(str, srun), *recipe.split()])
        line = ["sbatch", "--parsable", "--output=afresh-%j.log", *size, *options, f"--wrap={script}"]
        return self.slurm.run(*line, cwd=self.folder, env=self._environment | (env or {})).strip()

    def job(self, job):
        """Returns the job's state as it was at most half a second ago."""
        if job not in self._jobs or time.monotonic() > self._jobs_asked + 0.5:
            pattern = r"JobId=(\d+) .*JobState=(\w+).*Restarts=(\d+).* ExitCode=(\d+)"
            listing = self.slurm.run("scontrol", "-o", "show", "job")
            found = re.findall(pattern, listing)
            self._jobs = {name: Job(state, int(status), int(restarts)) for name, state, restarts, status in found}
            self._jobs_asked = time.monotonic()
            self._mend_drained_nodes(listing)
        return self._jobs[job]

    def _mend_drained_nodes(self, jobs):
        """Reboots drained nodes. SLURM drains a node that was cut off if it gets a job that it still thinks it runs."""
        drains = re.findall(r"Duplicate jobid on nodes (\S+),", (self.folder / "slurm/slurmctld.log").read_text())
        for name in set(drains[self._drains_seen :]):
            self.slurm.nodes[name].kill()
            self.slurm.nodes[name].boot()
            self.slurm.run("scontrol", "update", f"NodeName={name}", "State=UNDRAIN")
            self.events["nodes that SLURM drained"] += 1
        self._drains_seen = len(drains)
        if drains:
            for job in re.findall(r"JobId=(\d+) .*Reason=launch_failed_requeued_held", jobs):
                self.slurm.run("scontrol", "release", job)

    def log(self, job="*"):
        return "".join(log.read_text() for log in sorted(self.folder.glob(f"*-{job}.log")))

    def wait(self, until, hold=lambda call: False):
        """Lets calls through until `until()`, or until one to `hold`, which it returns unanswered."""
        deadline = time.monotonic() + LONGEST_WAIT
        while True:
            call = self.gate.next_call(0.1)
            self.check_output()
            if call and hold(call):
                return call
            if call:
                self.release(call)
            elif until():
                return None
            if time.monotonic() > deadline:
                raise Hang(f"still waiting after {LONGEST_WAIT} s: {self._jobs}")

    def release(self, call):
        call.answer(errno.EOPNOTSUPP if call.name == "reserve" and not self.can_reserve else 0)

    def release_late(self, call):
        """Releases a replaced writer's call. Its checkpoint may land past the end of the file, but must go again."""
        self._may_be_too_long = call.name == "record"
        self.release(call)
        if self._may_be_too_long:
            if done := self.wait(lambda: not call.rank.is_alive, lambda other: other.rank is call.rank):
                self.release(done)
            self.events["finished files that were too long for a moment"] += self._is_too_long
            deadline = time.monotonic() + 20
            self.wait(lambda: not self._is_too_long or time.monotonic() > deadline)
            self._may_be_too_long, self._last_version = False, None
            self.check_output()

    def reach(self, job, moment, restarts=0):
        """Holds the job's first call from that moment on, in a run after so many restarts. None if it ends first."""

        def is_due(call):
            run = call.rank.run
            return run.job == job and run.restarts >= restarts and call.is_from(moment)

        return self.wait(lambda: self.job(job).is_over(), is_due)

    def reach_slowly(self, job, moment):
        """Acts as reach() on the job's current run, but waits half way until a checkpoint is due, as in a long run."""
        restarts = self.job(job).restarts
        call = self.reach(job, Moment(moment.phase, moment.share / 2), restarts)
        if call is None or call.is_from(moment):
            return call
        time.sleep(
            0.3 + (time.monotonic() - call.rank.run.started) / 4
        )  # A checkpoint is due after a fifth of the run.
        self.release(call)
        return self.reach(job, moment, restarts)

    def await_node(self, node, is_down):
        """Waits until SLURM takes the node to be down, or up."""
        deadline = time.monotonic() + LONGEST_WAIT
        while ("State=DOWN" in self.slurm.run("scontrol", "show", "node", node)) != is_down:
            assert time.monotonic() < deadline, f"SLURM has not noticed what became of {node}"
            self.pass_time(0.5)

    def pass_time(self, seconds):
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() > end)

    def await_end(self, run):
        """Waits for the run's job to be over, or to be requeued."""
        self.wait(lambda: self.job(run.job).is_over() or self.job(run.job).restarts > run.restarts)

    def finish(self, job):
        self.wait(lambda: self.job(job).is_over())
        return self.job(job)

    def check_output(self):
        try:
            with self.seen_output.open("rb") as file:
                status = os.fstat(file.fileno())
                version = status.st_ino, status.st_size, status.st_ctime_ns
                if version == self._last_version:
                    return
                content = file.read()
        except FileNotFoundError:
            if self.recipes_seen:
                raise WrongFile("the file under the final name has gone") from None
            return
        self._last_version = version
        recipes = [recipe for recipe, reference in self._references.items() if content.startswith(reference)]
        self._is_too_long = bool(recipes) and content != self._references[recipes[0]]
        if not recipes or (self._is_too_long and not self._may_be_too_long):
            sizes = [len(reference) for reference in self._references.values()]
            raise WrongFile(f"the {len(content)} bytes under the final name are those of no recipe; they have {sizes}")
        self.recipes_seen.append(recipes[0])
