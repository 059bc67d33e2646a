"""The sections of run.py that time `export` and `import`. The docstring of a section is its line in the help."""

import shlex
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from figures import MIB, TIMES, Figure
from harness import Bench, Run, measure, median_run, write_zeros
from speed_sections import Sizes, time_ratio

OUTPUTS = {"QPS": ["a.qps"], "QPS with gzip": ["a.qps.gz"], ".mat": ["a.mat"], "mtx": ["a", "--format", "mtx"]}
NONZEROS_PER_VARIABLE = 24.5  # The default recipe has this many.
# Each recipe has the share of n for which its MPS file has about 150 n bytes.
RECIPES = {
    "default": ("", 0.3),
    "17 digits": ("--coefficients real --optimum real", 0.3),
    "network": ("--family network", 1.0),
    "lasso": ("--family lasso", 0.8),
}
READ_WITH_HIGHS = """
import highspy, json, sys, time
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
start = time.perf_counter()
assert highs.readModel(sys.argv[1]) != highspy.HighsStatus.kError
print(json.dumps({"seconds": time.perf_counter() - start}))
"""


def generate_into(bench: Bench, folder: str, recipe: str, n: float) -> str:
    instance = f"{folder}/instance.h5"
    bench.run_qpforge("generate", *shlex.split(recipe), "-n", str(max(100, round(n))), "--no-verify", "-o", instance)
    return instance


def export_figures(bench: Bench, name: str, folder: str, instance: str) -> Iterator[Figure]:
    size = bench.run_qpforge("export", instance, "-o", f"{folder}/a.mps").report["bytes"]

    def run_in_freed_memory(contestant: Callable[[], Run]) -> Run:
        """Run in memory that has just been freed, as Bench.make_room() explains. The scratch file needs some too."""
        write_zeros(Path(folder, "a.zeros"), size * 3 // 2)
        for file in Path(folder).glob("a.*"):
            file.unlink()
        return contestant()

    def export(ending: str, ranks: int) -> Run:
        return bench.run_qpforge("export", instance, "-o", f"{folder}/a.mps{ending}", ranks=ranks)

    contestants: dict[str, Callable[[], Run]] = {"dd": partial(write_zeros, Path(folder, "a.dd"), size)}
    contestants |= {
        f"{ending} {ranks}": partial(export, ending, ranks) for ending in ("", ".zst", ".gz") for ranks in (1, 2)
    }
    if name != "network":  # Compression is slow, and goes much the same for all.
        contestants = dict(list(contestants.items())[:3])
    runs = bench.run_for_medians(
        {key: partial(run_in_freed_memory, contestant) for key, contestant in contestants.items()}
    )
    yield time_ratio(f"{name}: export against dd", runs[" 1"].seconds, runs["dd"].seconds, at_most=5)
    for ending in "", ".zst", ".gz":
        if alone := runs.get(f"{ending} 1"):
            both = runs[f"{ending} 2"]
            basis = f"{size / MIB:,.0f} MiB of text in {alone.report['bytes'] / MIB:,.0f} MiB"
            yield Figure(f"{name}: .mps{ending} on one rank", size / alone.seconds / 1e6, "MB/s", basis)
            yield time_ratio(f"{name}: .mps{ending}, two ranks against one", alone.seconds, both.seconds, at_least=1.6)


def exports(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """export to MPS against dd, and on two ranks against one, with files of 150 n bytes on a memory file system"""
    for name, (recipe, share) in RECIPES.items():
        bench.make_room(bench.memory, 400 * sizes.n)
        with TemporaryDirectory(dir=bench.memory) as folder:
            yield from export_figures(bench, name, folder, generate_into(bench, folder, recipe, share * sizes.n))


def time_against_highs(bench: Bench, name: str, file: Path) -> Figure:
    ours, theirs = bench.run_for_medians(
        {
            "ours": partial(bench.run_qpforge, "import", str(file), "-o", str(file.with_name("a.h5")), "--force"),
            "HiGHS": partial(measure, [sys.executable, "-c", READ_WITH_HIGHS, str(file)], one_core=True),
        }
    ).values()
    seconds = theirs.report["seconds"]
    basis = f"{seconds:.3g} s and {ours.seconds:.3g} s for {file.stat().st_size / MIB:,.0f} MiB"
    return Figure(f"{name}: import, faster than HiGHS reads", seconds / ours.seconds, TIMES, basis, at_least=4)


def imports(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """import of MPS against HiGHS's reader; and of each format with n nonzeros, its CPU time and peak memory"""
    bench.make_room(bench.memory, 200 * sizes.n)
    for name, (recipe, share) in RECIPES.items():
        with TemporaryDirectory(dir=bench.memory) as folder:
            file = Path(folder, "a.mps")
            bench.run_qpforge("export", generate_into(bench, folder, recipe, share * sizes.n / 5), "-o", str(file))
            yield time_against_highs(bench, name, file)
            if name in {"default", "network"}:
                measure(["sed", "-Ei", r"s/ ([xc][0-9]+)/ \1_/g", str(file)], one_core=True)
                yield time_against_highs(bench, f"{name}, with names that do not count up", file)
    with TemporaryDirectory(dir=bench.memory) as folder:
        instance = generate_into(bench, folder, "", sizes.n / NONZEROS_PER_VARIABLE)
        for kind, (output, *options) in OUTPUTS.items():
            bench.run_qpforge("export", instance, "-o", f"{folder}/{output}", *options)
            call = ["import", f"{folder}/{output}", "-o", f"{folder}/a.h5", "--force"]
            run = median_run([bench.run_qpforge(*call) for _ in range(bench.repeats)], lambda run: run.cpu_seconds)
            yield Figure(f"{kind}, {run.nonzeros:,} nonzeros", run.cpu_seconds, "s", f"{run.peak_bytes / MIB:.0f} MiB")
