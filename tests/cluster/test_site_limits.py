"""jobs/submit against the limits of a site and the options of a user, under a real SLURM."""

import re

import pytest

from support.program import PROGRAM, ROOT

SMALL = ["generate", "-o", "a.h5", "-n", 1000]
COMPLETED = [("COMPLETED", 0, 0)]


@pytest.fixture(scope="module", autouse=True)
def partitions(slurm):
    for name, limits in {
        "tight": "MaxTime=5 MinNodes=2 MaxNodes=2 MaxCPUsPerNode=2 MaxMemPerNode=700",
        "lean": "MaxMemPerCPU=100",
    }.items():
        slurm.run("scontrol", "create", f"PartitionName={name}", "Nodes=ALL", *limits.split())


def fields(slurm, job, *names):
    shown = slurm.run("scontrol", "--oneliner", "show", "job", job)
    return [re.search(rf" {name}=(\S+)", shown)[1] for name in names]


def refusal(slurm, folder, *arguments):
    command = slurm.start(ROOT / "jobs" / "submit", *arguments, cwd=folder)
    job, message = command.communicate(timeout=60)
    assert (command.returncode, job) == (3, ""), message
    return message


def test_a_job_starts_within_tight_limits_and_with_no_environment(slurm, tmp_path):
    program = tmp_path / "program"
    program.write_text(f'#!/bin/sh\n[ "$1" = plan ] || echo "$QPFORGE_ANY" >>seen\nexec "{PROGRAM}" "$@"\n')
    program.chmod(0o755)
    env = {
        "SBATCH_PARTITION": "tight",
        "QPFORGE_PARTITION": "main",
        "QPFORGE_PROGRAM": str(program),
        "QPFORGE_ANY": "a b",
    }
    job = slurm.submit("--export=NONE", *SMALL, cwd=tmp_path, env=env)
    assert slurm.outcomes(job) == COMPLETED, [log.read_text() for log in tmp_path.glob("*.log")]
    assert fields(slurm, job, "Partition", "TimeLimit", "NumNodes") == ["tight", "00:05:00", "2"]
    assert (tmp_path / "seen").read_text() == "a b\na b\n"


def test_options_beat_variables_which_beat_our_own(slurm, tmp_path):
    env = {"SBATCH_TIMELIMIT": "7", "SBATCH_MEM_PER_CPU": "400"}
    job = slurm.submit("--hold", "--time=9", "--nodelist=node[2-3]", "--ntasks=3", *SMALL, cwd=tmp_path, env=env)
    assert fields(slurm, job, "TimeLimit", "MinMemoryCPU", "NumTasks") == ["00:09:00", "400M", "3"]
    job = slurm.submit("--hold", "--partition=lean", "--mem=300", *SMALL, cwd=tmp_path, env=env)
    assert fields(slurm, job, "TimeLimit", "MinMemoryNode", "CPUs/Task") == ["00:07:00", "300M", "3"]


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--time=0:06:00", "MaxTime of 5 minutes"),
        ("--mem=1G", "MaxMemPerNode of 700 MiB"),
        ("--nodes=3", "MaxNodes"),
        ("--nodes=1", "MinNodes of 2"),
        ("--cpus-per-task=3", "node configuration is not available"),
        ("--mpi-ranks=5", "does not fit 2 nodes of 2 cores and 700 MiB"),
    ],
)
def test_a_job_that_could_never_start_is_refused(slurm, tmp_path, option, cause):
    assert cause in refusal(slurm, tmp_path, "--partition=tight", option, *SMALL)


def test_one_partition_of_a_list_is_enough(slurm, tmp_path):
    job = slurm.submit("--hold", "--partition=tight,main", "--mpi-ranks=24", "--time=20", *SMALL, cwd=tmp_path)
    assert fields(slurm, job, "NumTasks") == ["24"]


def test_an_array_over_the_default_limit_is_refused(slurm, tmp_path):
    assert "1000 shards do the same work" in refusal(slurm, tmp_path, "campaign", 1001)


def test_a_job_may_wait_for_a_drained_node(slurm, tmp_path):
    slurm.run("scontrol", "update", "NodeName=node3", "State=DRAIN", "Reason=repair")
    try:
        job = slurm.submit("--nodes=3", *SMALL, cwd=tmp_path)
        assert fields(slurm, job, "JobState") == ["PENDING"]
        slurm.run("scancel", job)
    finally:
        slurm.run("scontrol", "update", "NodeName=node3", "State=RESUME")
