"""jobs/submit and the scripts that it prints, without a SLURM."""

import gzip
import math
import os
import re
import subprocess

import pytest

from support.own_problem import write_model
from support.program import PROGRAM, ROOT, run, run_json

SITE = {"QPFORGE_PROGRAM": str(PROGRAM), "QPFORGE_NODE_CORES": "32", "QPFORGE_NODE_MIB": "64000"}
ASK_SLURM = {"QPFORGE_NODE_CORES": "", "QPFORGE_NODE_MIB": ""}
SMALL = ["generate", "-o", "a.h5", "-n", 1000]


@pytest.fixture(autouse=True)
def mock(tmp_path, monkeypatch):
    """Puts a shell script on the PATH. A real cluster that the tests run on is hidden."""
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", f"{folder}:{os.environ['PATH']}")
    for name in list(os.environ):
        if name.startswith(("SBATCH_", "SLURM_")):
            monkeypatch.delenv(name)

    def install(name, script):
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)

    install("scontrol", "exit 1")
    return install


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


def test_both_names_set_the_ranks():
    assert dry_run("--mpi-ranks=3", *SMALL) == dry_run("--mpi-ranks", 3, *SMALL) == dry_run("--ranks=3", *SMALL)


def layout(script):
    """Returns the nodes, ranks a node, CPUs a rank, and whether our --mem is there. If so, it must hold the ranks."""
    job = directives(script)
    per_node = int(job["ntasks-per-node"])
    if ours := job.get("mem", "").endswith("M"):
        assert 192 < int(job["mem"][:-1]) / per_node < 512
    if "cpus-per-task" in job:
        assert f"export SRUN_CPUS_PER_TASK={job['cpus-per-task']}\n" in script
    return int(job["nodes"]), per_node, int(job.get("cpus-per-task", 1)), ours


@pytest.mark.parametrize(
    ("options", "variables", "expected"),
    [
        ("--nodes=3 --mpi-ranks=3", {}, (3, 1, 1, True)),
        ("--nodes=3 --ntasks-per-node=2", {}, (3, 2, 1, True)),
        ("--ntasks-per-node=2 --mpi-ranks=6", {}, (3, 2, 1, True)),
        ("--ntasks=40", {}, (2, 20, 1, True)),
        ("--cpus-per-t=16 --mpi-ranks=4", {}, (2, 2, 16, True)),
        ("--mem=1G --mpi-ranks=6", {}, (2, 3, 1, False)),
        ("--mem=1K", {}, (1, 1, 1, False)),
        ("--mem-per-cpu=100", {}, (1, 1, 3, False)),
        ("--mem-per-gpu=1G", {}, (1, 1, 1, False)),
        ("", {"SBATCH_MEM_PER_CPU": "1G"}, (1, 1, 1, False)),
        ("--mem-per-cpu=1G", {"SBATCH_MEM_PER_CPU": "100"}, (1, 1, 1, False)),
    ],
)
def test_the_size_goes_around_the_users_options(options, variables, expected):
    assert layout(dry_run(*options.split(), *SMALL, site=variables)) == expected


@pytest.mark.parametrize("option", ["--nodes=many", "--ntasks=0", "--mem=lots"])
def test_a_figure_that_is_no_number_is_refused(option):
    assert option.split("=")[0] in dry_run(option, *SMALL, status=2)


def describe_cluster(mock, config="", partition="", node=""):
    """Mocks an scontrol that shows ten nodes of 8 cores. The first of two fields with one name counts."""
    partition += " Default=YES QoS=N/A MaxNodes=UNLIMITED MaxTime=UNLIMITED MinNodes=0 Nodes=n[1-10] TotalNodes=10"
    node += " CoresPerSocket=4 CPUTot=8 RealMemory=64000 Sockets=2 State=IDLE"
    mock(
        "scontrol",
        f"""case $* in
          *config) echo '{config}' ;;
          *partition) echo 'PartitionName=main {partition}' ;;
          *node*) for i in $(seq 10); do echo "NodeName=n$i {node}"; done ;;
        esac""",
    )


@pytest.mark.parametrize(
    ("cluster", "options", "expected"),
    [
        ({"node": "CPUTot=16"}, "--mpi-ranks=16", (2, 8, 2, True)),
        ({"node": "CPUTot=16"}, "--mpi-ranks=16 --nodes=1", (1, 16, 1, True)),
        ({"node": "CPUTot=16"}, "--mpi-ranks=16 --hint=nomultithread", (2, 8, 1, True)),
        ({"node": "CPUTot=16"}, "--mpi-ranks=16 --hint=multithread", (1, 16, 1, True)),
        ({"node": "CoreSpecCount=2"}, "--mpi-ranks=8", (2, 4, 1, True)),
        ({"node": "MemSpecLimit=63300"}, "--mpi-ranks=4", (2, 2, 1, True)),
        ({"config": "MaxMemPerNode = 700"}, "--mpi-ranks=4", (2, 2, 1, True)),
        ({"config": "MaxMemPerCPU = 100"}, "--mpi-ranks=4", (2, 2, 3, True)),
        ({"config": "MaxMemPerCPU = 100", "partition": "MaxMemPerCPU=1000"}, "--mpi-ranks=4", (1, 4, 1, True)),
    ],
)
def test_the_size_suits_the_nodes(mock, cluster, options, expected):
    describe_cluster(mock, **cluster)
    assert layout(dry_run(*options.split(), *SMALL, site=ASK_SLURM)) == expected


def test_the_size_suits_the_qos(mock):
    describe_cluster(mock, partition="QoS=debug")
    mock("sacctmgr", "echo '00:07:00|cpu=64,node=2'")
    assert directives(dry_run(*SMALL, site=ASK_SLURM))["time"] == "7"
    assert "does not fit 2 nodes" in dry_run("--mpi-ranks=24", *SMALL, site=ASK_SLURM, status=3)
    mock("sacctmgr", "echo '|cpu=6'")
    assert "QOS of 6 CPUs" in dry_run("--mpi-ranks=7", *SMALL, site=ASK_SLURM, status=3)


def test_a_shard_gets_no_more_than_the_partition_allows(mock):
    describe_cluster(mock, partition="MaxTime=00:30:00 MaxMemPerNode=4000")
    job = directives(dry_run("campaign", 2, site=ASK_SLURM))
    assert (job["time"], job["mem"]) == ("30", "4000M")
    assert "mem" not in directives(dry_run("--mem-per-cpu=1G", "campaign", 2, site=ASK_SLURM))


def test_a_tier_is_an_array_of_its_instances(tmp_path):
    names = [one["name"] for one in run_json("suite", "--tier", "large")]
    (tmp_path / "list").write_text("".join(f"{name} --instance {name}\n" for name in names))
    assert dry_run("suite", "large", "out") == dry_run("array", tmp_path / "list", "out")
    assert "must be one of tiny" in dry_run("suite", "lage", "out", status=2)


def test_too_large_an_array_is_refused_with_a_remedy(mock):
    describe_cluster(mock, config="MaxArraySize = 5")
    assert "split --lines=4" in dry_run("array", ROOT / "jobs" / "recipes" / "hard.list", "out", status=3)
    assert "4 shards do the same work" in dry_run("campaign", 5, status=3)
    dry_run("campaign", 4)
    dry_run("--array=1-4", "campaign", 5)


@pytest.mark.parametrize(
    ("library", "offered", "default", "variables", "expected"),
    [
        ("libopen-pal.so.40", "cray_shasta pmi2 pmix", "none", {}, "srun --mpi=pmix"),
        ("libopen-pal.so.40", "pmi2 pmix", "pmi2", {}, "srun --mpi=pmix"),
        ("libopen-pal.so.40", "pmi2 pmix", "pmix_v3", {}, "srun"),
        ("libopen-pal.so.40", "cray_shasta pmi2", "none", {}, "srun --mpi=pmi2"),
        ("libmpich.so.12", "cray_shasta pmi2 pmix", "none", {}, "srun --mpi=pmi2"),
        ("/opt/cray/pe/lib64/libmpi_gnu_91.so.12", "cray_shasta pmi2", "none", {}, "srun --mpi=cray_shasta"),
        ("libc.so.6", "cray_shasta pmi2 pmix", "cray_shasta", {}, "srun"),
        ("libmpich.so.12", "pmi2 pmix", "none", {"SLURM_MPI_TYPE": "pmix"}, "srun"),
        ("libmpich.so.12", "pmi2 pmix", "none", {"QPFORGE_LAUNCHER": "mpirun -q"}, "mpirun -q"),
    ],
)
def test_the_launcher_suits_the_library_and_the_site(mock, library, offered, default, variables, expected):
    mock("ldd", f"echo {library}")
    mock("srun", f"printf 'srun: %s\\n' {offered} >&2")
    describe_cluster(mock, config=f"MpiDefault = {default}")
    script = 'source "$QPFORGE_JOBS/common.sh"; echo "${launcher[*]}"'
    printed = run_script(script, QPFORGE_JOBS=str(ROOT / "jobs"), **SITE, **variables)
    assert printed.strip().removesuffix(" --kill-on-bad-exit=1") == expected


@pytest.fixture
def new_srun(mock, tmp_path):
    """An srun that settles a task's CPUs as that of SLURM 23.11 does, and notes them."""
    mock(
        "srun",
        f"""[ "$1" != --mpi=list ] || exit 0
        cpus=
        while [ "${{1#-}}" != "$1" ]; do
          case $1 in --cpus-per-task=*) cpus=${{1#*=}} ;; esac
          shift
        done
        raised=cpu=$SLURM_CPUS_PER_TASK
        [ -n "$cpus" ] || [ "${{SLURM_TRES_PER_TASK:-$raised}}" = "$raised" ] || exit 1
        echo "${{cpus:-${{SLURM_CPUS_PER_TASK:-1}}}}" >"{tmp_path}/cpus"
        exec "$@" """,
    )
    mock("wrapper", 'exec srun "$@"')
    return tmp_path / "cpus"


@pytest.mark.parametrize(
    ("options", "launcher", "expected"),
    [
        ([], "", 1),
        (["--cpus-per-task=2"], "", 2),
        (["--cpus-per-task=2"], "srun --mpi=pmi2", 2),
        (["--cpus-per-task=2"], "srun --cpus-per-task=1", 1),
        (["--cpus-per-task=2"], "wrapper", 2),
        (["--tres-per-task=cpu=2"], "", 2),
    ],
)
def test_srun_gets_the_cpus_asked_for_when_slurm_has_raised_them(new_srun, path, options, launcher, expected):
    script = dry_run(*options, "generate", "-n", 10, "-o", path, site={"QPFORGE_LAUNCHER": launcher})
    run_script(script, SLURM_CPUS_PER_TASK="9", SLURM_TRES_PER_TASK="cpu=2" if options else "")
    assert int(new_srun.read_text()) == expected


def test_plain_sbatch_gives_srun_the_cpus_asked_for(new_srun, path):
    script = f"bash {ROOT}/jobs/generate.sbatch -n 10 -o {path}"
    run_script(script, QPFORGE_JOBS=str(ROOT / "jobs"), SLURM_CPUS_PER_TASK="9", SLURM_TRES_PER_TASK="cpu:2", **SITE)
    assert int(new_srun.read_text()) == 2


def test_our_cpus_give_way_only_to_those_in_tres_per_task(mock):
    describe_cluster(mock, node="CPUTot=16")
    job = directives(dry_run("--tres-per-task=gres/gpu=1,cpu=8", "--mpi-ranks=4", *SMALL, site=ASK_SLURM))
    assert "cpus-per-task" not in job and job["ntasks-per-node"] == "2"
    assert directives(dry_run("--tres-per-task=gres/gpu=1", *SMALL, site=ASK_SLURM))["cpus-per-task"] == "2"


def test_the_size_does_not_depend_on_the_layout_of_json(mock, path):
    mock("compact", f'''case "$*" in *--json*) "{PROGRAM}" "$@" | tr -d ' \\n' ;; *) exec "{PROGRAM}" "$@" ;; esac''')
    run("generate", "-n", 1000, "-o", path)
    for line in ["generate", "-o", "a.h5", "-n", "1e9"], ["verify", path], ["suite", "tiny", "out"]:
        assert directives(dry_run(*line, site={"QPFORGE_PROGRAM": "compact"})) == directives(dry_run(*line))


def test_plan_prints_its_numbers_for_a_shell():
    recipe = ["plan", "-n", "1e10", "--mpi-ranks", 64, "--export", "a.mps"]
    numbers = {name: value for name, value in run_json(*recipe).items() if isinstance(value, int | float)}
    assert run(*recipe, "--shell").stdout.split() == [f"{name}={math.ceil(value)}" for name, value in numbers.items()]


def run_script(script, **variables):
    """Runs the script with no environment but the PATH, as after --export=NONE."""
    env = {"PATH": os.environ["PATH"]} | variables
    return subprocess.run(
        ["bash", "-c", script], env=env, check=True, stdout=subprocess.PIPE, timeout=120
    ).stdout.decode()


def generate_by_script(output, **settings):
    run_script(dry_run("generate", "-n", 10, "-o", output, site={"QPFORGE_LAUNCHER": "env"} | settings))
    run("verify", output)


def test_the_printed_script_keeps_settings_and_paths_loads_modules_and_stripes(mock, tmp_path):
    for name in ("lfs", "module"):
        mock(name, f'echo {name} "$@" >>"{tmp_path}/calls"')
    mock("launch", f'printf %s "$QPFORGE_ANY" >"{tmp_path}/seen"; exec "$@"')
    awkward = "a 'b' \"c\" $d `e`\n*"
    output = tmp_path / awkward / "f.h5"
    generate_by_script(output, QPFORGE_LAUNCHER="launch", QPFORGE_MODULES="gcc hdf5", QPFORGE_ANY=awkward)
    striping = f"lfs setstripe --stripe-count -1 --stripe-size 4M {output}.partial\n"
    assert (tmp_path / "calls").read_text() == 2 * "module load gcc hdf5\n" + striping
    assert (tmp_path / "seen").read_text() == awkward


@pytest.mark.parametrize("status", [0, 25])  # Outside Lustre, lfs may make the file and then fail.
def test_only_a_new_partial_file_is_striped_and_none_is_left(mock, tmp_path, status):
    mock("lfs", f'for last; do :; done; : >"$last"; echo "$last" >>"{tmp_path}/calls"; exit {status}')
    (tmp_path / "far").mkdir()
    link, partial = tmp_path / "link.h5", tmp_path / "far" / "a.h5.partial"
    link.symlink_to("far/a.h5")
    for _ in ("new", "finished already"):
        generate_by_script(link)
        assert os.listdir(tmp_path / "far") == ["a.h5"]
    generate_by_script(link, QPFORGE_STRIPING="none")
    partial.touch()
    run_script(dry_run("generate", "-n", 10, "-o", link, site={"QPFORGE_LAUNCHER": "true"}))
    assert partial.exists()
    assert (tmp_path / "calls").read_text() == 2 * f"{partial}\n"


def run_job(*arguments, status=0, launcher="env", **variables):
    script = dry_run(*arguments, site={"QPFORGE_LAUNCHER": launcher})
    line, env = ["bash", "-c", script], {"PATH": os.environ["PATH"]} | variables
    done = subprocess.run(line, env=env, capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def mps_of(instance):
    run("export", instance, "-o", instance.with_name("expected.mps"), "--force")
    return instance.with_name("expected.mps").read_bytes()


def test_a_job_exports_once_and_replaces_only_with_force(path):
    exported = path.parent / "it's new" / "b.mps.gz"
    job = ["generate", "-o", path, "--export", exported, "-n"]
    run_job(*job, 10)
    assert gzip.decompress(exported.read_bytes()) == mps_of(path)
    assert "has been exported already" in run_job(*job, 10)
    run_job(*job, 20, "--force")
    assert gzip.decompress(exported.read_bytes()) == mps_of(path)
    exported.write_bytes(b"the user's own")
    assert "exists already; --force" in dry_run(*job, 20, status=2)


def test_nothing_is_exported_after_a_failed_verification(mock, path):
    mock("failing", '"$@"; exit 1')
    run_job("generate", "-n", 10, "-o", path, "--export=mps", launcher="failing", status=1)
    assert path.exists() and not path.with_suffix(".mps").exists()


@pytest.mark.parametrize(
    "launch",
    [
        'trap "" USR1; "$@"; kill -USR1 $PPID',  # The warning comes too late to stop generate.
        '[ "$2" = export ] || exec "$@"; kill -USR1 $PPID; exec sleep 100',
    ],
)
def test_a_job_that_is_warned_requeues_itself_to_export(mock, path, launch):
    mock("warned", launch)
    mock("squeue", "echo RUNNING")
    job = ["generate", "-n", 10, "-o", path, "--export=mps"]
    assert "requeueing job 7" in run_job(*job, launcher="warned", status=75, SLURM_JOB_ID="7")
    assert not path.with_suffix(".mps").exists()
    run_job(*job, SLURM_RESTART_COUNT="1")
    assert path.with_suffix(".mps").read_bytes() == mps_of(path)


def test_an_array_exports_each_instance_under_its_name(tmp_path):
    (tmp_path / "list").write_text("'a b' -n 10\nc -n 20 --export qps\n")
    for task in "12":
        run_job("array", tmp_path / "list", tmp_path / "out", "--export", "mps.gz", SLURM_ARRAY_TASK_ID=task)
    run_job("suite", "--export=.mps", "tiny", tmp_path / "out", SLURM_ARRAY_TASK_ID="2")
    assert set(os.listdir(tmp_path / "out")) == {"a b.h5", "a b.mps.gz", "c.h5", "c.qps", "tiny-pde.h5", "tiny-pde.mps"}


def test_an_export_adds_its_time_and_memory_and_warns_of_what_cannot_fit():
    recipe = ["-n", "1e9", "--no-verify", "--export", "a.mps.gz"]
    job = directives(dry_run("--mpi-ranks=8", "generate", "-o", "a.h5", *recipe))
    plan = run_json("plan", "-n", "1e9", "--mpi-ranks", 8, "--export", "a.mps.gz")
    assert int(job["time"]) * 60 > 2 * (plan["seconds"] + plan["export_seconds"])
    assert int(job["mem"].removesuffix("M")) << 20 > 8 * plan["export_memory_bytes"]
    line = [ROOT / "jobs" / "submit", "--dry-run", "--time=5", "generate", "-o", "a.h5", "-n", "1e12", *recipe[2:]]
    warnings = subprocess.run(line, env=os.environ | SITE, capture_output=True, text=True, timeout=120).stderr
    assert "cannot be resumed" in warnings and "is free" in warnings


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("generate -o a.h5 -n 10 --export a.lp", "must end in .mps"),
        ("generate -o a.h5 -n 10 --export", "must end in .mps"),
        ("generate -o a.mps -n 10 --export ./a.mps", "both name"),
        ("--export=a.mps generate -o a.h5 -n 10", "put it after 'generate'"),
        ("suite tiny out --export a.mps", "only an ending"),
    ],
)
def test_a_bad_export_is_refused_before_it_queues(line, cause):
    assert cause in dry_run(*line.split(), status=2)
