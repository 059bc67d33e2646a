"""What can befall a job. Each fault begins while one of its ranks is held at a call, and ends with the cluster whole.

Each returns a pattern for the log of a job that it may have made fail, or None if the job must get over it unaided.
"""

import contextlib
import re
import signal
from dataclasses import dataclass

from cluster.gate import Moment
from cluster.node import Node
from cluster.slurm import NODES

REFUSED = "is being written by"
# Arriving after a takeover, these take the next writer's file or its checkpoint away, and it may fail.
DISTURBING_CALLS = ("restore", "truncate", "rename")
DISTURBED = "next writers that a late call made fail"


@dataclass
class Work:
    """What the user submits, and submits again if it fails."""

    recipe: str
    nodes: int
    per_node: int
    force: bool = False

    def submit(self, trial, *options, env=None):
        switches = ["--force"] if self.force else []
        return trial.submit(self.recipe, self.nodes, self.per_node, *options, switches=switches, env=env)


@dataclass
class Fault:
    """Each kind uses those of the fields that it needs."""

    kind: str
    moment: Moment
    victim: int = 0  # A rank, or its node, modulo their number.
    comeback: Moment | None = None  # How far the next writer gets before this one is back. None: to its end.
    stalls: bool = False  # On a node that is cut off, the held call too hangs until then.
    rival: Work | None = None  # The second writer. It has the job's recipe if it has none.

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
        trial.pass_time(1)  # For what it does next, before SLURM can reach it and kill it.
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
    """The first is slow but alive, so the second must give way. Its long lease allows for a busy machine."""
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
    # Paused before it had looked at the files, it finds its rival's there, and refuses as any newcomer would.
    return "Exited with exit code " + ("[23]" if call.name == "restore" else "3")


KINDS = {
    "kill a rank": kill_rank,
    "kill a node": kill_node,
    "cut off a node": cut_off_node,
    "pause the writer": pause_writer,
    "fill the disk": fill_disk,
    "second writer": start_second_writer,
}
