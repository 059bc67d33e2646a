"""jobs/submit and the scripts that it prints, without a SLURM."""

import os
import re
import subprocess

import pytest

from support.own_problem import write_model
from support.program import PROGRAM, ROOT, run, run_json

SITE = {"QPFORGE_PROGRAM": str(PROGRAM), "QPFORGE_NODE_CORES": "32", "QPFORGE_NODE_MIB": "64000"}


def dry_run(*arguments, status=0, site=None):
    line = [ROOT / "jobs" / "submit", "--dry-run", *map(str, arguments)]
    done = subprocess.run(line, env=os.environ | SITE | (site or {}), capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done.stdout if status == 0 else done.stderr


def directives(script):
    return dict(re.findall(r"^#SBATCH --([\w-]+)=?(.*)$", script, re.MULTILINE))


def test_a_small_recipe_gets_one_rank_and_the_sites_account():
    site = {"QPFORGE_ACCOUNT": "proj7", "QPFORGE_PARTITION": "short"}
    job = directives(dry_run("--time=5", "generate", "-o", "a.h5", "-n", 1000, site=site))
    assert (job["nodes"], job["ntasks-per-node"], job["time"]) == ("1", "1", "5")
    assert (job["account"], job["partition"]) == ("proj7", "short")


@pytest.mark.parametrize("recipe", ["huge.cfg", "banded.cfg"])
def test_a_huge_recipe_gets_the_memory_and_time_that_plan_predicts(recipe):
    config = ROOT / "jobs" / "recipes" / recipe
    job = directives(dry_run("generate", "-o", "a.h5", "--config", config))
    per_node, mib = int(job["ntasks-per-node"]), int(job["mem"].removesuffix("M"))
    plan = run_json("plan", "--config", config, "--ranks", int(job["nodes"]) * per_node)
    assert 1 < per_node <= 32
    assert per_node * max(plan["memory_bytes"], plan["verify_memory_bytes"]) < mib << 20 <= 64000 << 20
    assert int(job["time"]) * 60 > plan["seconds"]


def test_copies_of_a_users_problem_are_sized_and_so_is_their_verification(tmp_path):
    recipe = ["--problem", write_model(tmp_path / "model.qps"), "--copies"]
    assert int(directives(dry_run("generate", "-o", "a.h5", *recipe, "1e9"))["ntasks-per-node"]) > 1
    run("generate", "-o", tmp_path / "twin.h5", *recipe, 5)
    assert directives(dry_run("verify", tmp_path / "twin.h5"))["ntasks-per-node"] == "1"


def test_bad_requests_are_refused_before_they_queue():
    assert "--seed" in dry_run("generate", "-o", "a.h5", "-n", 10, "--sed", 2, status=2)
    assert "-o FILE.h5" in dry_run("generate", "-n", 10, status=2)
    assert "does not fit 2 nodes" in dry_run(
        "generate", "-o", "a", "-n", "1e12", site={"QPFORGE_MAX_NODES": "2"}, status=3
    )
    assert "--ranks" in dry_run("--ranks=many", "generate", "-o", "a.h5", "-n", 10, status=2)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_list_is_read_however_it_was_saved(tmp_path, encoding):
    plain = ROOT / "jobs" / "recipes" / "hard.list"
    (tmp_path / "list").write_text(plain.read_text(), encoding=encoding, newline="\r\n")
    script = dry_run("array", tmp_path / "list", "out")
    assert script == dry_run("array", plain, "out")
    assert directives(script)["array"] == "1-5"


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a -n 1\na -n 2", "two recipes"), ("-n 5", "a name"), ("a -n 5\nb -n x", "b -n x"), ("", "no recipe")],
)
def test_a_bad_list_is_refused(tmp_path, text, cause):
    (tmp_path / "list").write_text(text)
    assert cause in dry_run("array", tmp_path / "list", "out", status=2)


def test_the_printed_script_loads_modules_stripes_and_keeps_paths(tmp_path):
    for name in ("lfs", "module"):
        (tmp_path / name).write_text(f'#!/bin/sh\necho {name} "$@" >>"{tmp_path}/calls"\n')
        (tmp_path / name).chmod(0o755)
    output = tmp_path / "a 'b' \"c\" $d `e`\n*" / "f.h5"
    script = dry_run("generate", "-n", 10, "-o", output)
    site = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "QPFORGE_LAUNCHER": "env", "QPFORGE_MODULES": "gcc hdf5"}
    subprocess.run(["bash", "-c", script], env=SITE | site, check=True, timeout=120)
    run("verify", output)
    striping = f"lfs setstripe --stripe-count -1 --stripe-size 4M {output.parent}"
    assert (tmp_path / "calls").read_text() == f"module load gcc hdf5\n{striping}\n"
