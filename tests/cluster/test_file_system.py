"""What a run asks of the file system, as a shared one needs it."""

import os
import resource
import runpy
from pathlib import Path

import pytest

from cluster.running import RECIPE, Running, stop_midway
from support.program import ROOT, generate, run

TRACING = runpy.run_path(str(ROOT / "tools" / "benchmark" / "file_requests.py"))
STRIPE = 64 << 10


def traced(path, ranks, stripe):
    logs = path.parent / "logs"
    logs.mkdir()
    wrapper = ["env", f"QPFORGE_STRIPE_SIZE={stripe}", *TRACING["tracer"](path, logs)]
    with Running(path, ranks=ranks, wrapper=wrapper, command="generate -n 300000") as running:
        assert running.finish() == (0, [])
    return TRACING["traced_requests"](logs)


@pytest.mark.parametrize("ranks", [1, 3])
def test_requests_are_whole_stripes_and_one_rank_of_a_node_syncs(path, ranks):
    found = traced(path, ranks, STRIPE)
    assert len(found) == ranks
    assert sum(rank.syncs > 0 for rank in found) == 1
    writes, reads = [r for rank in found for r in rank.writes], [r for rank in found for r in rank.reads]
    assert TRACING["share_in_whole_stripes"](writes, STRIPE) > 0.9
    assert all(r.offset // STRIPE == (r.offset + r.size - 1) // STRIPE for r in writes + reads if r.size > 16 << 10)
    assert sum(r.size for r in reads) < 1.3 * path.stat().st_size


def test_a_process_alone_reads_far_ahead(path):
    [alone] = traced(path, None, 4 << 20)
    assert sum(r.size for r in alone.reads) / len(alone.reads) > 256 << 10


def test_ranks_do_not_read_each_others_part_of_a_stripe(path):
    reads = [r for rank in traced(path, 3, 4 << 20) for r in rank.reads]
    assert sum(r.size for r in reads) < 1.5 * path.stat().st_size


@pytest.mark.sanitized
@pytest.mark.parametrize("recipe", ["-n 5001 --dense-rows 1", "-n 3001 --preset box", "-n 20001 --family control"])
def test_stripes_change_no_byte(tmp_path, recipe):
    """Odd counts of 32-bit indices put later numbers across the stripes' ends."""
    expected = generate(tmp_path / "local.h5", recipe).read_bytes()
    assert generate(tmp_path / "a.h5", recipe, ranks=3, env={"QPFORGE_STRIPE_SIZE": "64K"}).read_bytes() == expected


def test_a_run_goes_on_with_another_stripe(path, unbroken):
    stop_midway(path, len(unbroken) // 3)
    assert generate(path, f"{RECIPE} --resume", ranks=2, env={"QPFORGE_STRIPE_SIZE": "1m"}).read_bytes() == unbroken


@pytest.mark.parametrize("setting", ["QPFORGE_STRIPE_SIZE=100K", "QPFORGE_STRIPE_SIZE=4MB", "QPFORGE_LOCK_SECONDS=1"])
def test_a_bad_setting_is_refused(path, setting):
    name, value = setting.split("=")
    assert f"{name} is '{value}'" in run("generate", "-n", 10, "-o", path, env={name: value}, status=2).stderr
    assert os.listdir(path.parent) == []


@pytest.mark.parametrize("ranks", [None, 3])
def test_the_read_back_comes_from_the_disk(ranks):
    path = ROOT / "build" / f"read-back-{os.getpid()}.h5"  # The temporary folder may be in memory.
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock
    try:
        size = generate(path, "-n 50000", ranks=ranks).stat().st_size
    finally:
        path.unlink(missing_ok=True)
    assert 512 * (resource.getrusage(resource.RUSAGE_CHILDREN).ru_inblock - before) >= 0.99 * size


def test_the_checkpoint_is_far_from_the_data_and_written_synchronously(path, unbroken):
    partial = path.with_suffix(".h5.partial")
    with Running(path) as running:
        running.pause_after(len(unbroken) // 10)
        process = f"/proc/{running.ids()[0]}"
        descriptors = [fd for fd in os.listdir(f"{process}/fd") if os.readlink(f"{process}/fd/{fd}") == str(partial)]
        flags = [int(Path(f"{process}/fdinfo/{fd}").read_text().split()[3], 8) for fd in descriptors]
        assert partial.stat().st_size - (16 << 10) >= len(unbroken) + (2 << 20)
    assert sorted(flag & (os.O_ACCMODE | os.O_DSYNC) for flag in flags) == [os.O_WRONLY, os.O_RDWR | os.O_DSYNC]


def test_an_empty_partial_file_is_used_so_that_its_striping_stays(path):
    partial = path.with_suffix(".h5.partial")
    partial.touch()
    with partial.open() as prepared:
        assert os.path.samestat(os.fstat(prepared.fileno()), generate(path, "-n 10", ranks=2).stat())
    run("verify", path)
