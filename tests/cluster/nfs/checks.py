"""Two clients of one NFS server write the right bytes, one at a time. Only run.sh runs this file."""

import hashlib
import re
import time

import pytest

from cluster.nfs.guests import Guest, make_bridge
from cluster.nfs.writer import RECIPE, Writer, on_ranks
from support.program import generate

PATH = "/run/nfs/a.h5"  # The server has the file under the same path.
MOUNTS = {"4.2": "vers=4.2", "3": "vers=3", "nolock": "vers=3,nolock", "local": "vers=3,local_lock=all"}
server, one, two = Guest("server", 1), Guest("one", 2), Guest("two", 3)


def on(*mounts):
    return pytest.mark.parametrize("mount", mounts, indirect=True)


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    """The hashes of local runs on one rank, by seed."""
    folder = tmp_path_factory.mktemp("local")
    files = {seed: generate(folder / f"{seed}.h5", f"{RECIPE} --seed {seed}") for seed in (1, 2)}
    return {seed: hashlib.sha256(file.read_bytes()).hexdigest() for seed, file in files.items()}


@pytest.fixture(scope="module")
def serving():
    make_bridge(server, one, two)
    server.boot()
    server.isolate(True)
    yield
    for guest in server, one, two:
        guest.power_off()


@pytest.fixture
def mount(request, serving):
    for client in one, two:
        client.isolate(False)
        client.boot()
        folder = "/" if request.param == "4.2" else "/run/nfs"
        client.run(f"date -s @{time.time()}; mount.nfs server:{folder} /run/nfs -o {MOUNTS[request.param]}")
    yield
    for client in one, two:
        if not client.is_on() or client.start("timeout -s KILL 5 umount /run/nfs").finish()[0] != 0:
            client.power_off()
    server.run("find /run/nfs -mindepth 1 -delete")


def on_the_server():
    """The hash of each file on the server's own disk."""
    lines = server.run("cd /run/nfs; find -type f -printf '%P\\0' | xargs -0r sha256sum").splitlines()
    return {name: digest for digest, name in map(str.split, lines)}


def succeed(writer):
    status, output = writer.finish()
    assert status == 0, output


def requests(kind):
    """Returns how many requests of that kind both clients have made since they mounted, and their bytes."""
    count = size = 0
    for client in one, two:
        statistics = client.run("cat /proc/self/mountstats")
        count += int(re.search(rf"\s{kind}: (\d+)", statistics)[1])
        read, written = re.search(r"\sbytes:\s(.*)", statistics)[1].split()[4:6]
        size += int({"READ": read, "WRITE": written}.get(kind, 0))
    return count, size


@on("4.2", "3")
@pytest.mark.parametrize("hosts", ["one", "one,two"])
def test_ranks_write_the_same_bytes_and_read_them_back_from_the_server(mount, right, hosts):
    succeed(Writer(one, PATH, launcher=on_ranks(hosts)))
    assert on_the_server() == {"a.h5": right[1]}
    size = int(server.run(f"stat -c %s {PATH}"))
    seen = {kind: requests(kind) for kind in ("WRITE", "READ", "COMMIT")}
    for kind, (count, total) in seen.items():
        print(f"{kind}: {count} of {total / max(count, 1) / 1024:.0f} KiB, {total / size:.1%} of the file")
    assert seen["READ"][1] >= 0.99 * size


@on("4.2", "3")
@pytest.mark.parametrize("hosts", ["two", "two:2,one"])
def test_a_stopped_run_resumes_on_the_other_client(mount, right, hosts):
    first = Writer(one, PATH, hold="second round")
    one.run("kill -USR1 $(</run/writer)")
    first.release()
    status, output = first.finish()
    assert status == 75 and re.search(r"is [1-9]\d% written", output), output
    succeed(Writer(two, PATH, "--resume", on_ranks(hosts)))
    assert on_the_server() == {"a.h5": right[1]}


@on(*MOUNTS)
@pytest.mark.parametrize("skew", [0, 3600, -3600])
def test_a_second_writer_is_refused(mount, right, skew):
    for client, offset in (one, -skew), (two, skew):
        client.run(f"date -s @{time.time() + offset}")
    first = Writer(one, PATH, hold="writing")
    status, output = Writer(two, PATH, "--seed 2 --force").finish()
    assert status == 3 and re.search(r"being written by process \d+ on one", output), output
    first.release()
    succeed(first)
    assert on_the_server() == {"a.h5": right[1]}


@on("4.2", "3", "nolock")
def test_a_dead_client_does_not_block_the_next_writer(mount, right):
    Writer(one, PATH, hold="writing")
    one.power_off()
    succeed(Writer(two, PATH, "--resume"))
    assert on_the_server() == {"a.h5": right[1]}


def cut_off_and_replaced(moment, options, hold=None):
    first = Writer(one, PATH, hold=moment)
    one.isolate(True)
    first.release()
    second = Writer(two, PATH, options, hold=hold)
    if not hold:
        succeed(second)
    one.isolate(False)
    return first.finish(), second


@on("4.2", "3")
@pytest.mark.parametrize("hold", ["reading", None], ids=["meanwhile", "afterwards"])
@pytest.mark.parametrize(("seed", "option"), [(1, "--resume"), (2, "--force")])
@pytest.mark.parametrize("moment", ["writing", "reading"])
def test_a_writer_that_was_cut_off_comes_back_and_does_no_harm(mount, right, moment, seed, option, hold):
    (status, output), second = cut_off_and_replaced(moment, f"--seed {seed} {option}", hold)
    if hold:
        assert "a.h5" not in on_the_server()
        second.release()
        succeed(second)
    assert on_the_server() == {"a.h5": right[seed]}
    assert status == 3, output


@on("4.2", "3")
@pytest.mark.parametrize("moment", ["confirming", "reserving", "saving"])
def test_a_late_checkpoint_does_not_spoil_the_finished_file(mount, right, moment):
    """A hard mount sends a request when the link returns, however late."""
    (status, output), _ = cut_off_and_replaced(moment, "--resume")
    assert on_the_server() == {"a.h5": right[1]}
    assert status == 3, output


@on("4.2", "3")
def test_a_late_rename_does_not_name_the_next_writers_file(mount, right):
    (status, output), second = cut_off_and_replaced("renaming", "--seed 2 --force", "writing")
    assert status == 3, output
    assert "a.h5" not in on_the_server()
    second.release()
    succeed(second)
    assert on_the_server() == {"a.h5": right[2]}
