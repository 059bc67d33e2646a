"""The faults that a job can suffer. Each begins while a rank is held at a call, and ends with the cluster repaired.

A fault that may make the job fail returns a pattern that the job's log must then match. Any other returns None.
"""

import contextlib
import re
import signal
from dataclasses import dataclass

from cluster.gate import Moment
from cluster.node import Node
from cluster.slurm import NODES

REFUSED = "is being written by"
# If one of these calls arrives after a takeover, the next writer loses its file or its checkpoint, and may fail.
DISTURBING_CALLS = ("restore", "truncate", "rename")
DISTURBED = "next writers that a late call made fail"


@dataclass
class Work:
    """The job that the user submits, and submits again if it fails."""

    recipe: str
    nodes: int
    per_node: int
    force: bool = False

    def submit(self, trial, *options, env=None):
        switches = ["--force"] if self.force else []
        return trial.submit(self.recipe, self.nodes, self.per_node, *options, switches=switches, env=env)


@dataclass
class Fault:
    """One fault and its moment. Each kind of fault uses only some of the other fields."""

    kind: str
    moment: Moment
    victim: int = 0  # The rank that is struck, or whose node is, modulo the number of ranks.
    comeback: Moment | None = None  # How far the next writer gets before this one is back. None: to its end.
    stalls: bool = False  # Whether a held call on the lost node hangs until the comeback.
    rival: Work | None = None  # The second writer. An empty recipe stands for the job's own.

    def strike(self, trial, work, call):
        return KINDS[self.kind](self, trial, work, call)

    def rank_of(self, call):
        ranks = call.rank.run.ranks
        return ranks[self.victim % len(ranks)]

    def await_comeback(self, trial, job, restarts=0):
        if self.comeback:
            return trial.reach(job, self.comeback, restarts)
        trial.finish(job)
        return None


def kill_rank(fault, trial, _work, call):
    fault.rank_of(call).send(signal.SIGKILL)
    trial.release(call)
    trial.await_end(call.rank.run)
    return "Killed"


def lose_node(fault, trial, work, call, go, come_back):
    run, host = call.rank.run, fault.rank_of(call).host
    go(trial.slurm.nodes[host])
    stalls = fault.stalls and call.rank.host == host
    if not stalls:
        trial.release(call)
    trial.await_node(host, is_down=True)
    can_do_without = work.nodes < len(NODES)
    successor = fault.await_comeback(trial, run.job, run.restarts + 1) if can_do_without else None
    if stalls:
        trial.release_late(call)
        trial.pass_time(1)  # The rank gets time to act before SLURM can reach it and kill it.
    come_back(trial.slurm.nodes[host])
    trial.await_node(host, is_down=False)
    if successor:
        trial.release(successor)
    if successor and stalls and call.name in DISTURBING_CALLS:
        trial.events[DISTURBED] += trial.finish(run.job).state == "FAILED"
        return "Exited with exit code [13]"
    return None


def kill_node(fault, trial, work, call):
    return lose_node(fault, trial, work, call, Node.kill, Node.boot)


def cut_off_node(fault, trial, work, call):
    return lose_node(fault, trial, work, call, Node.cut_off, Node.reconnect)


def fill_disk(_fault, trial, _work, call):
    filler = trial.seen_output.with_name("filler")
    with filler.open("wb", buffering=0) as file, contextlib.suppress(OSError):
        while True:
            file.write(bytes(1 << 20))
    trial.release(call)
    trial.finish(call.rank.run.job)
    filler.unlink()
    return "No space left on device|of disk space, but only"


def submit_rival(fault, trial, work, *options, env=None):
    rival = fault.rival
    if not rival.recipe:
        return Work(work.recipe, rival.nodes, rival.per_node, work.force).submit(trial, *options, env=env)
    return trial.submit_afresh(rival.recipe, rival.nodes, rival.per_node, *options, env=env)


def start_second_writer(fault, trial, work, call):
    """The first writer is slow but alive, so the second must give way. The long lease allows for a busy machine."""
    rival = submit_rival(fault, trial, work, env={"QPFORGE_LOCK_SECONDS": "60"})
    outcome = trial.finish(rival)
    assert outcome.state == "FAILED" and REFUSED in trial.log(rival), f"the second writer was not refused: {outcome}"
    trial.release(call)


def pause_writer(fault, trial, work, call):
    """A second writer on other nodes must take over and finish, whatever the first does when it wakes."""
    run = call.rank.run
    for rank in run.ranks.values():
        rank.send(signal.SIGSTOP)
    rival = submit_rival(fault, trial, work, f"--exclude={run.ranks[0].host}")
    successor = fault.await_comeback(trial, rival)
    for rank in run.ranks.values():
        rank.send(signal.SIGCONT)
    trial.release_late(call)
    if trial.finish(run.job).state == "COMPLETED":
        assert work.recipe in trial.recipes_seen, "the first writer succeeded, but its file never had the name"
    if successor:
        trial.release(successor)
    outcome = trial.finish(rival)
    work.force |= bool(fault.rival.recipe)
    # A node that has just come back can get the paused run killed. The job's next run is alive, so either may win.
    if trial.job(run.job).restarts > run.restarts:
        assert outcome.state == "COMPLETED" or re.search(f"{REFUSED}|exists already", trial.log(rival)), outcome
        return "Exited with exit code [23]"
    if outcome.state == "FAILED" and successor and call.name in DISTURBING_CALLS:
        trial.events[DISTURBED] += 1
        outcome = trial.finish(submit_rival(fault, trial, work))
    assert outcome.state == "COMPLETED", f"the writer that should take over did not finish: {outcome}"
    assert trial.recipes_seen[-1] == (fault.rival.recipe or work.recipe), "it finished, but its file is not there"
    # A writer that was paused before it looked at the files finds its rival's there, and refuses as a new run would.
    return "Exited with exit code " + ("[23]" if call.name == "restore" else "3")


KINDS = {
    "kill a rank": kill_rank,
    "kill a node": kill_node,
    "cut off a node": cut_off_node,
    "pause the writer": pause_writer,
    "fill the disk": fill_disk,
    "second writer": start_second_writer,
}
