"""Files that gzip, bzip2, xz or zstd has packed, and small ones that unpack without end."""

import bz2
import functools
import gzip
import lzma
import os
import signal
import subprocess
import sys

import pytest

import qpforge
from formats.test_import_qps import EXPECTED, FREE, numbers
from support.program import command, environment, run


def zstd(data, *options, program="zstd"):
    return subprocess.check_output([program, "-c", *options], input=data, stderr=subprocess.DEVNULL, timeout=60)


PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress, "zstd": zstd}
TEXT = FREE.encode()
each_packer = pytest.mark.parametrize("name", PACKERS)


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "a.mps.packed").write_bytes(data)
        return tmp_path / "a.mps.packed"

    return save


@each_packer
def test_one_stream_or_several_give_the_problem(saved, name):
    pack = PACKERS[name]
    for packed in pack(TEXT), pack(TEXT[:50]) + pack(b"") + pack(TEXT[50:]), pack(TEXT) + bytes(512):
        assert numbers(qpforge.load(saved(packed))) == EXPECTED


def test_the_other_ways_of_zstd_give_the_problem(saved):
    for packed in zstd(TEXT, "--long=28"), zstd(TEXT, program="pzstd"):
        assert numbers(qpforge.load(saved(packed))) == EXPECTED


@each_packer
def test_every_cut_is_refused_and_no_flipped_bit_changes_the_problem(saved, name):
    packed = PACKERS[name](TEXT)
    for length in range(10, len(packed)):
        with pytest.raises(qpforge.InputError, match=f"its {name} data are cut short"):
            qpforge.load(saved(packed[:length]))
    refused = 0
    for k in range(10, len(packed)):
        try:
            assert numbers(qpforge.load(saved(packed[:k] + bytes([packed[k] ^ 4]) + packed[k + 1 :]))) == EXPECTED
        except qpforge.InputError:
            refused += 1
    assert refused > len(packed) / 2


def endless(start, repeated):
    """Return a few megabytes of gzip that unpack to 4 GiB."""
    return gzip.compress(start.encode()) + gzip.compress(repeated.encode() * (2**22 // len(repeated))) * 1024


HEAD = "NAME a\nROWS\n N cost\n L r\n L s\nCOLUMNS\n"


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("start", "repeated", "message"),
    [
        (HEAD, " x r 1\n", "line 8: the entry is given twice, first on line 7"),
        (HEAD, " x r 1\n y s 1\n z r 1\n", "line 10: the entry is given twice, first on line 7"),
        (HEAD + " x r 1\nQUADOBJ\n", " x x 1\n", "line 10: the entry is given twice, first on line 9"),
        (HEAD + " x r 1\nBOUNDS\n", f" UP {'b' * 200} x 1\n", "add nothing to the problem"),
        (HEAD + " x r 1\nENDATA\n", "more " * 99 + "\n", "add nothing to the problem"),
        (HEAD, "* comment" * 99 + "\n", "add nothing to the problem"),
        ("", "* comment" * 99 + "\n", "64 MiB"),
        (HEAD, " " * 99 + "\n", "nothing but blank lines"),
    ],
    ids=range(8),
)
def test_a_file_that_repeats_itself_is_refused_early(saved, start, repeated, message):
    assert message in run("info", saved(endless(start, repeated)), status=2).stderr


@pytest.mark.parametrize("caller", ["python", "plant"])
def test_ctrl_c_stops_the_reading(tmp_path, caller):
    """Half a gigabyte of comments would pass before this file is refused."""
    rows = "".join(f" L r{k}\n" for k in range(500_000))
    path = tmp_path / "a.mps.gz"
    path.write_bytes(endless(f"NAME a\nROWS\n{rows}", "*\n"))
    lines = {
        "python": [sys.executable, "-c", f"import qpforge; qpforge.load({str(path)!r})"],
        "plant": command("plant", path, "-o", tmp_path / "a.h5"),
    }
    heed_ctrl_c = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A background job ignores it.
    with subprocess.Popen(
        lines[caller], stderr=subprocess.PIPE, text=True, env=environment(), preexec_fn=heed_ctrl_c
    ) as process:
        while process.poll() is None and not has_open(process.pid, path):
            continue
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert {"python": "KeyboardInterrupt", "plant": "stopped by a signal"}[caller] in errors
    assert "add nothing" not in errors


def has_open(process, path):
    try:
        return any(os.readlink(entry) == str(path) for entry in os.scandir(f"/proc/{process}/fd"))
    except OSError:
        return False
