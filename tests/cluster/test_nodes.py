"""Jobs that span the nodes of a real SLURM, and lose one."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from cluster.faults import Fault, Work
from cluster.gate import WRITING, Moment
from cluster.slurm import NODES
from cluster.trial import Trial

RECIPE = "-n 30000"


def test_three_nodes_write_the_bytes_of_one_rank(slurm_is_available, tmp_path):
    with Trial(tmp_path) as trial:
        job = trial.submit(RECIPE, nodes=3, per_node=2)
        assert trial.finish(job) == ("COMPLETED", 0, 0), trial.log()
        assert trial.gate.runs[job, 0].hosts() == set(NODES)
        assert trial.output.read_bytes() == trial.reference(RECIPE)
        # Verifying exchanges vectors, which is far more than SLURM and MPI say to get started.
        assert min(node.bytes_sent() for node in trial.slurm.nodes.values()) > 8 * 30000


def lose_a_node(folder, kind, rank):
    with Trial(folder) as trial:
        work = Work(RECIPE, nodes=2, per_node=2)
        job = work.submit(trial)
        fault = Fault(kind, Moment(WRITING, 0.6), victim=rank, comeback=Moment(WRITING, 0.1), stalls=True)
        call = trial.reach_slowly(job, fault.moment)
        assert call.moment.phase == WRITING
        lost = fault.rank_of(call).host
        assert (f"BatchHost={lost}" in trial.slurm.run("scontrol", "show", "job", job)) == (rank == 0)

        fault.strike(trial, work, call)
        outcome = trial.finish(job)
        story = f"{kind}, that of rank {rank}:\n{trial.log()}"
        # A node that comes back may have SLURM kill the new step for its old one, and then the job is requeued again.
        assert outcome.state == "COMPLETED" and outcome.restarts >= 1, story
        assert trial.gate.runs[job, 1].hosts() == set(NODES) - {lost}, story
        assert "resumed after" in trial.log(), story
        assert trial.output.read_bytes() == trial.reference(RECIPE), story


@pytest.mark.release
def test_a_job_that_loses_a_node_resumes_on_others(slurm_is_available, tmp_path):
    """The cases run side by side, since each mostly waits for SLURM to give the node up."""
    cases = [(kind, rank) for kind in ("kill a node", "cut off a node") for rank in (0, 3)]
    with ThreadPoolExecutor(len(cases)) as pool:
        trials = [pool.submit(lose_a_node, tmp_path / str(index), *case) for index, case in enumerate(cases)]
    for trial in trials:
        trial.result()
