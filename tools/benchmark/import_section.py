"""Reading other programs' files."""

from collections.abc import Iterator
from tempfile import TemporaryDirectory

from figures import MIB, Figure
from harness import Bench, Run, median_run
from speed_sections import Sizes

OUTPUTS = {"QPS": ["a.qps"], "QPS with gzip": ["a.qps.gz"], ".mat": ["a.mat"], "mtx": ["a", "--format", "mtx"]}
NONZEROS_A_VARIABLE = 24.5  # Of the default recipe.


def imported(bench: Bench, nonzeros: int) -> Iterator[tuple[str, Run]]:
    instance = bench.make_room(bench.memory, 60 * nonzeros)
    bench.qpforge("generate", "-n", str(max(1, round(nonzeros / NONZEROS_A_VARIABLE))), "-o", instance)
    for kind, (name, *options) in OUTPUTS.items():
        with TemporaryDirectory(dir=bench.memory) as folder:
            bench.qpforge("export", instance, "-o", f"{folder}/{name}", *options)
            call = ["import", f"{folder}/{name}", "-o", f"{folder}/a.h5", "--force"]
            yield kind, median_run([bench.qpforge(*call) for _ in range(bench.repeats)], lambda run: run.cpu_seconds)


def imports(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """import of each format, with n / 10 and with n nonzeros: CPU time and peak memory"""
    for nonzeros in sizes.n // 10, sizes.n:
        for kind, run in imported(bench, nonzeros):
            yield Figure(f"{kind}, {run.nonzeros:,} nonzeros", run.cpu_seconds, "s", f"{run.peak_bytes / MIB:.0f} MiB")
