"""The batch scripts, under a real SLURM."""

import contextlib
import gzip
import os
import signal
from pathlib import Path

import pytest

from cluster.gate import WRITING, Gate, Moment
from cluster.running import RECIPE, wait_until
from support.program import PROGRAM, ROOT, generate, run

COMPLETED = ("COMPLETED", 0, 0)


def log_in(folder):
    return "".join(log.read_text() for log in folder.glob("*.log"))


def test_generate_and_verify_with_awkward_paths(slurm, tmp_path):
    output = tmp_path / 'it\'s a "folder" $(touch hacked) #1' / "a b.h5"
    job = slurm.submit("--ranks=3", '--comment=a "b" #c', "generate", "-o", output, "-n", 1000, cwd=tmp_path)
    assert slurm.outcomes(job) == [COMPLETED], log_in(tmp_path)
    assert 'Comment=a "b" #c' in slurm.run("scontrol", "show", "job", job)
    assert "on 3 ranks" in log_in(tmp_path)
    assert output.read_bytes() == generate(tmp_path / "alone.h5", "-n 1000").read_bytes()
    assert slurm.outcomes(slurm.submit("--ranks=2", "verify", output, cwd=tmp_path)) == [COMPLETED], log_in(tmp_path)
    assert not (tmp_path / "hacked").exists()


def test_an_array_writes_each_recipe(slurm, tmp_path):
    (tmp_path / "list").write_text("# two\nfirst -n 100\n\n'the second' -n 200 --seed 2\n")
    assert slurm.outcomes(slurm.submit("array", "list", "out", cwd=tmp_path)) == [COMPLETED] * 2, log_in(tmp_path)
    assert sorted(os.listdir(tmp_path / "out")) == ["first.h5", "the second.h5"]
    assert (tmp_path / "out/the second.h5").read_bytes() == generate(tmp_path / "b.h5", "-n 200 --seed 2").read_bytes()


def test_an_instance_of_the_suite_is_written_as_part_of_its_tier(slurm, tmp_path):
    """All 17 tasks would take SLURM a minute to schedule."""
    job = slurm.submit("--array=2-3", "suite", "tiny", "out", cwd=tmp_path)
    assert slurm.outcomes(job) == [COMPLETED] * 2, log_in(tmp_path)
    assert sorted(os.listdir(tmp_path / "out")) == ["tiny-obstacle.h5", "tiny-pde.h5"]
    assert (tmp_path / "out/tiny-pde.h5").read_bytes() == generate(
        tmp_path / "b.h5", "--instance tiny-pde"
    ).read_bytes()


def test_a_campaign_runs_each_shard_and_requeues_only_one_that_stopped(slurm, tmp_path):
    stress = tmp_path / "stress"
    stress.write_text('#!/bin/sh\necho "$@" >>calls\n[ "$2$SLURM_RESTART_COUNT" != 2/2 ] || exit 75\n')
    stress.chmod(0o755)
    job = slurm.submit("campaign", 2, "-o", "out", cwd=tmp_path, env={"QPFORGE_STRESS": str(stress)})
    assert sorted(slurm.outcomes(job)) == [COMPLETED, ("COMPLETED", 0, 1)], log_in(tmp_path)
    assert sorted((tmp_path / "calls").read_text().splitlines()) == [f"--shard {k}/2 -o out" for k in (1, 2, 2)]


@contextlib.contextmanager
def paused_job(slurm, path, share):
    """Gives a job, and a rank of it that is stopped at that share of the writing. Afterwards the gate holds nobody."""
    with contextlib.closing(Gate(path.parent, slurm)) as gate:
        job = slurm.submit("--ranks=2", "generate", "-o", path, *RECIPE.split(), cwd=path.parent, env=gate.environment)
        rank = gate.hold_first(lambda call: call.is_from(Moment(WRITING, share, ("write",)))).rank
        rank.send(signal.SIGSTOP)
        yield job, rank


def test_a_signalled_job_requeues_itself_and_finishes(slurm, path, unbroken):
    with paused_job(slurm, path, 0.3) as (job, rank):
        slurm.run("scancel", "--batch", "--signal=USR1", job)
        wait_until(lambda: "ShdPnd:\t0000000000000000" not in Path(f"/proc/{rank.process}/status").read_text())
        rank.send(signal.SIGCONT)
    assert slurm.outcomes(job) == [("COMPLETED", 0, 1)], log_in(path.parent)
    assert "qpforge: stopped" in log_in(path.parent)
    assert "resumed after" in log_in(path.parent)
    assert path.read_bytes() == unbroken


def test_a_cancelled_job_stays_cancelled(slurm, path):
    with paused_job(slurm, path, 0) as (job, _):
        slurm.run("scancel", job)
    [(state, _, restarts)] = slurm.outcomes(job)
    assert (state, restarts) == ("CANCELLED", 0)


def test_plain_sbatch_and_a_launcher_that_splits_the_job(slurm, path):
    line = [
        "--parsable",
        "--ntasks=2",
        "--mem=1G",
        f"--output={path}.log",
        "jobs/generate.sbatch",
        "-o",
        path,
        "-n",
        10,
    ]
    job = slurm.run("sbatch", *line, cwd=ROOT, env={"QPFORGE_LAUNCHER": "srun --mpi=none"}).strip()
    assert slurm.outcomes(job) == [("FAILED", 2, 0)]
    assert "2 separate one-rank programs" in log_in(path.parent)
    assert not path.exists()


def test_one_job_generates_verifies_and_exports(slurm, tmp_path):
    line = ["--ranks=3", "--cpus-per-task=2", "generate", "-o", "a.h5", "-n", 1000, "--export", "mps.gz"]
    assert slurm.outcomes(slurm.submit(*line, cwd=tmp_path)) == [COMPLETED], log_in(tmp_path)
    run("export", tmp_path / "a.h5", "-o", tmp_path / "alone.mps")
    assert gzip.decompress((tmp_path / "a.mps.gz").read_bytes()) == (tmp_path / "alone.mps").read_bytes()


@pytest.mark.parametrize("protocol", ["none", "pmix"])
def test_commands_in_an_interactive_shell(slurm, tmp_path, protocol):
    """A typed command runs alone. A script that a nested srun starts joins its ranks, or is refused if they cannot."""
    (tmp_path / "rank").write_text(f'"{PROGRAM}" generate -n 10 -o "$1" >>"$1.log" 2>&1; exit\n')
    nested = "srun --overlap -n 2 --mpi=pmix sh rank joined"
    if protocol == "none":  # Else these tasks would inherit the shell's PMIx, and fail inside MPI.
        nested += "; srun --overlap -n 2 --mpi=none sh rank split"
    (tmp_path / "shell").write_text(f'[ "$SLURM_PROCID" != 0 ] || {{ sh rank typed; {nested}; }}\n')
    shell = f"srun --mpi={protocol} -n 2 --pty sh shell"
    slurm.run("script", "--quiet", "--command", shell, "terminal", cwd=tmp_path)
    assert (tmp_path / "typed").exists(), log_in(tmp_path)
    assert "on 2 ranks" in (tmp_path / "joined.log").read_text()
    assert protocol != "none" or "2 separate one-rank programs" in (tmp_path / "split.log").read_text()
