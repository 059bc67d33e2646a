"""The Python package against the C++ library."""

from collections.abc import Iterator
from functools import partial

from figures import Figure, rounded
from harness import Bench, CannotMeasure, Run, measure
from speed_sections import Sizes, time_ratio


def in_cpp(bench: Bench, n: int, count: int) -> Run:
    run = measure([str(bench.program.parent / "tests" / "in_memory_benchmark"), str(n), str(count)], one_core=True)
    return Run(run.report["seconds"], run.peak_bytes, run.report)


def side_by_side(bench: Bench, n: int, count: int) -> tuple[Run, Run]:
    contestants = {
        "python": partial(bench.baseline, "in_memory.py", str(n), str(count)),
        "c++": partial(in_cpp, bench, n, count),
    }
    ours, library = bench.medians(contestants).values()
    if ours.nonzeros != library.nonzeros:
        raise CannotMeasure("the package and the library made different instances")
    return ours, library


def python(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """generate() in memory, from Python against C++, at n = 10 and at a tenth of n"""
    count = 2000
    ours, library = side_by_side(bench, 10, count)
    yield Figure(
        "n = 10",
        count / ours.seconds,
        "instances a second",
        f"{rounded(count / library.seconds)} in C++",
        at_least=1000,
    )
    n = max(1, sizes.n // 10)
    yield time_ratio(f"n = {n:,}: time against C++", *side_by_side(bench, n, 3), at_most=1.2)
