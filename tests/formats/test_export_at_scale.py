"""MPS that several ranks write, compress, or send through a pipe."""

import contextlib
import gzip
import hashlib
import os
import pty
import re
import resource
import select
import signal
import subprocess
import zlib

import numpy as np
import pytest
import scipy.sparse as sp

from cluster.gate import Gate
from formats import hand_made
from formats.test_qps import read_with_highs
from support.program import command, environment, generate, run, run_json

# The first digits of the SHA-256 of what release 2 writes for a.h5.
RELEASE_2 = {
    "-n 20000 --bounds 50% --equalities 20% --coefficients real --optimum real": "c9a85f21cb1fcbf8",
    "--family control -n 40000": "49b4bf796137e6d4",
    "--family lasso -n 250000": "00ddce906230014c",
    "-n 3000 --method cholesky --preset badly-scaled --two-sided-rows 50% --bounds 80% --one-sided 0.3": (
        "ffacd1fbdee49fe3"
    ),
}
UNPACK = {
    ".mps": bytes,
    ".mps.gz": lambda packed: zlib.decompress(packed, wbits=31),  # Unlike gzip's, this stops after one member.
    ".mps.zst": lambda packed: subprocess.check_output(["zstd", "-dc"], input=packed, timeout=60),
}


@pytest.fixture(scope="module")
def instance_of_many_pieces(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("pieces") / "a.h5", next(iter(RELEASE_2)))


def exported(path, output, ranks=None):
    report = run_json("export", path, "-o", output, "--force", ranks=ranks)
    assert report["bytes"] == output.stat().st_size
    return output.read_bytes()


def piped(path, *options, ranks=None, **settings):
    line = command("export", path, "-o", "-", *options, ranks=ranks)
    return subprocess.check_output(line, env=environment(), stdin=subprocess.DEVNULL, timeout=120, **settings)


@pytest.mark.every_build
@pytest.mark.parametrize("recipe", RELEASE_2)
def test_the_text_is_that_of_release_2(tmp_path, recipe):
    text = exported(generate(tmp_path / "a.h5", recipe + " --no-verify"), tmp_path / "a.mps", ranks=2)
    assert hashlib.sha256(text).hexdigest().startswith(RELEASE_2[recipe])


@pytest.mark.parametrize("ending", UNPACK)
def test_any_rank_count_writes_the_same_bytes(instance_of_many_pieces, tmp_path, ending):
    output = tmp_path / f"a{ending}"
    alone = exported(instance_of_many_pieces, output)
    assert hashlib.sha256(UNPACK[ending](alone)).hexdigest().startswith(next(iter(RELEASE_2.values())))
    assert [exported(instance_of_many_pieces, output, ranks) == alone for ranks in (2, 3, 7)] == [True] * 3
    for ranks in None, 3:
        assert piped(instance_of_many_pieces, "--format", ending[1:], ranks=ranks, cwd=tmp_path) == alone
    assert list(tmp_path.iterdir()) == [output]


@pytest.mark.sanitized
def test_more_ranks_than_rows_write_the_same_bytes(instance, tmp_path):
    output = tmp_path / "a.mps.gz"
    assert exported(instance[0], output, ranks=7) == exported(instance[0], output)


@pytest.mark.parametrize("ranks", [None, 3])
def test_columns_longer_than_a_piece_and_than_the_memory_keep_their_order(tmp_path, ranks):
    """Each of three ranks then holds more than the 2^20 entries at which it turns to a scratch file."""
    m, n = 700_000, 50_000
    rng = np.random.default_rng(0)
    columns = np.column_stack([np.tile([0, 1, 2, 40_000], (m, 1)), rng.integers(40_001, n - 5, m)]).ravel()
    A = sp.csr_array((rng.integers(0, 100, 5 * m).astype(float), columns, 5 * np.arange(m + 1)), shape=(m, n))
    problem = hand_made.Problem(sp.csr_array((n, n)), A, np.arange(n) + 1.0, np.ones(m), np.zeros(n), np.ones(n))
    text = exported(hand_made.save(tmp_path / "a.h5", problem), tmp_path / "a.mps", ranks)
    section = text[text.index(b"COLUMNS\n") + 8 : text.index(b"RHS\n")].replace(b"obj", b"-1").translate(None, b"xc")
    column, row, value = np.fromstring(section, dtype=int, sep=" ").reshape(-1, 3).T
    expected = sp.vstack([sp.csr_array(problem.p[None]), A], format="csc")
    expected.eliminate_zeros()
    expected.sort_indices()
    assert np.array_equal(np.bincount(column), np.diff(expected.indptr)) and (np.diff(column) >= 0).all()
    assert np.array_equal(row + 1, expected.indices) and np.array_equal(value, expected.data)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.h5", "a.mps"]


def test_a_write_that_fails_on_some_ranks_leaves_nothing(instance_of_many_pieces, tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9 << 20, 9 << 20))

    arguments = ["export", instance_of_many_pieces, "-o", tmp_path / "a.mps"]
    failed = run(*arguments, ranks=3, status=3, preexec_fn=limit_file_size)
    assert failed.stderr.count("File too large") == 1 and not list(tmp_path.iterdir())


def test_a_killed_export_leaves_nothing_under_the_name_and_the_next_clears_up(instance_of_many_pieces, tmp_path):
    output = tmp_path / "out" / "a.mps.zst"
    output.parent.mkdir()
    line = command("export", instance_of_many_pieces, "-o", output)
    with (
        contextlib.closing(Gate(tmp_path)) as gate,
        subprocess.Popen(line, env=environment(gate.environment)) as process,
    ):
        partial = output.with_name(output.name + ".partial")
        gate.hold_first(lambda _: partial.exists() and partial.stat().st_size > 100_000)
        process.send_signal(signal.SIGKILL)
    assert not output.exists()
    run("export", instance_of_many_pieces, "-o", output, ranks=2)
    assert list(output.parent.iterdir()) == [output]


def test_progress_counts_the_lines_that_are_compressed_and_written(instance_of_many_pieces):
    """The pipe is read slowly, so the bar may never be further than the pipe's own room ahead of its reader."""
    ours, theirs = pty.openpty()
    line = command("export", instance_of_many_pieces, "-o", "-", "--format", "mps.gz")
    settings = {"stdout": subprocess.PIPE, "stderr": theirs, "env": environment({"TERM": "xterm"})}
    unpacker, lines, shares = zlib.decompressobj(wbits=31), 0, []
    with subprocess.Popen(line, **settings) as process, open(ours, "rb", 0) as tty, open(theirs):
        while packed := process.stdout.read(1 << 17):
            lines += unpacker.decompress(packed).count(b"\n")
            if select.select([tty], [], [], 0.02)[0]:
                shown = re.findall(rb"exporting .*? (\d+)% of (\d+) lines", tty.read(4096))
                shares += [(int(percent), int(total), lines) for percent, total in shown]
    assert shares and {total for _, total, _ in shares} == {lines}
    assert all(percent <= 100 * read / lines + 10 for percent, _, read in shares)


def test_highs_reads_a_named_pipe(instance_of_many_pieces, tmp_path):
    pipe = tmp_path / "pipe.mps"
    os.mkfifo(pipe)
    with subprocess.Popen(command("export", instance_of_many_pieces, "-o", pipe), env=environment()) as process:
        assert read_with_highs(pipe).getNumCol() == 20_000
    assert process.returncode == 0 and pipe.is_fifo()


def test_a_full_device_on_standard_output_is_an_error(awkward_file):
    with open("/dev/full", "wb") as full:
        line = command("export", awkward_file(), "-o", "-", "--format", "mps")
        done = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, text=True, env=environment(), timeout=60)
    assert done.returncode == 3 and "cannot write to standard output: No space left" in done.stderr


def test_a_file_called_minus_can_still_be_written(awkward_file, tmp_path):
    run("export", awkward_file(), "-o", "./-", "--format", "mps.gz", cwd=tmp_path)
    assert gzip.decompress((tmp_path / "-").read_bytes()).endswith(b"ENDATA\n")
