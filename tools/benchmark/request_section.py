"""The section of run.py that counts what a run asks of the file system. Its docstring is its line in the help."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from figures import TIMES, Figure
from file_requests import share_in_whole_stripes, traced_requests, tracer
from harness import Bench, measure
from speed_sections import Sizes

STRIPE = 4 << 20


def requests(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """writes, reads and syncs of generate with its read-back on 2 ranks, for a local disk and for 4 MiB stripes"""
    recipe = f"-n {sizes.n}"
    file_bytes = bench.plan(recipe)["file_bytes"]
    for name, stripe in ("local", 0), ("striped", STRIPE):
        output = bench.make_room(bench.disk, file_bytes)
        with tempfile.TemporaryDirectory() as logs:
            wrapper = ["env", f"QPFORGE_STRIPE_SIZE={stripe}", *tracer(Path(output).resolve(), Path(logs))]
            command = [str(bench.program), "generate", *recipe.split(), "-o", output, "--json"]
            run = measure([*bench.launcher, "-n", "2", *wrapper, *command], one_core=False)
            ranks = traced_requests(Path(logs))
        writes, reads = [r for rank in ranks for r in rank.writes], [r for rank in ranks for r in rank.reads]
        for kind, calls in ("writes", writes), ("reads", reads):
            total = sum(call.size for call in calls)
            basis = f"{total / len(calls) / 1024:,.0f} KiB on average, {total / file_bytes:.2f} times the file"
            yield Figure(f"{name}: {kind}", len(calls), "calls", basis)
            share, basis = share_in_whole_stripes(calls, STRIPE), f"{sum(c.is_whole(STRIPE) for c in calls):,} calls"
            yield Figure(f"{name}: bytes of {kind} in whole stripes", 100 * share, "%", basis)
        yield Figure(f"{name}: ranks that sync", sum(rank.syncs > 0 for rank in ranks), "of 2")
        yield Figure(f"{name}: read from the disk, against the file's size", run.disk_bytes_read / file_bytes, TIMES)
