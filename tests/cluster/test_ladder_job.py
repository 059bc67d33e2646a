"""jobs/submit ladder, under a real SLURM."""

import pytest

from cluster.running import wait_until
from support.commands import call
from support.ladder import LADDER, cheat
from support.program import PROGRAM, ROOT, environment
from support.stress import table_of


@pytest.mark.release
def test_a_ladder_crosses_nodes_and_outlasts_a_requeue(slurm, tmp_path):
    waits = "[ $ranks = 1 ] || [ ${SLURM_RESTART_COUNT:-0} = 1 ] || { touch waiting; exec sleep 100; }"
    solver = cheat("a", f"[ $rank != 0 ] || echo $ranks >> ran; {waits}")
    ladder = ["ladder", "-o", "a ladder", "--sizes", 100, "--mpi-ranks", "1,3", "--force", "--command", solver]
    job = slurm.submit("--nodes=3", *ladder, "--preset", "box", cwd=tmp_path, env={"QPFORGE_LADDER": LADDER})
    wait_until((tmp_path / "waiting").exists)
    slurm.run("scancel", "--batch", "--signal=USR1", job)
    assert slurm.outcomes(job) == [("COMPLETED", 0, 1)], (tmp_path / f"qpforge-ladder-{job}.log").read_text()
    rows = table_of(tmp_path / "a ladder")
    assert [(row["ranks"], row["nodes"], row["verdict"]) for row in rows] == [("1", "1", "right"), ("3", "3", "right")]
    assert (tmp_path / "ran").read_text().split().count("1") == 1


def test_the_job_is_sized_from_the_limits(tmp_path):
    (tmp_path / "scontrol").symlink_to("/bin/false")
    site = {"QPFORGE_NODE_CORES": "32", "QPFORGE_NODE_MIB": "64000", "QPFORGE_LADDER": LADDER}
    env = environment(site | {"QPFORGE_PROGRAM": str(PROGRAM)})
    env["PATH"] = f"{tmp_path}:{env['PATH']}"
    submit = [ROOT / "jobs/submit", "--dry-run", "ladder", "-o", tmp_path / "a", "--command", cheat("a")]
    script = call(*submit, "--sizes", "1e3,1e4", "--mpi-ranks", "1,64", env=env)
    assert {"--nodes=2", "--ntasks-per-node=32", "--mem=64000M", "--time=50"} <= set(script.split())
    script = call(*submit, "--sizes", "1e3", "--mpi-ranks", 8, "--memory-limit", 10, env=env)
    assert {"--nodes=2", "--ntasks-per-node=4"} <= set(script.split()) and "--mem=64000M" not in script
    assert "at size 10" in call(*submit, "--sizes", "10,1e3", "--rank", 50, env=env, status=2)
