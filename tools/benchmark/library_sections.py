"""The sections of run.py that time the C++ library against the program, and the Python package against the library.

The docstring of a section is its line in the help.
"""

from collections.abc import Iterator
from functools import partial

from figures import TIMES, Figure, format_value
from harness import Bench, CannotMeasure, Run
from speed_sections import Sizes, rate, time_ratio

HUGE_N = 10**12


def generator(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """n / 10 rows of Q and half as many of A from a Generator of 1e12 variables, against generate, a nonzero"""

    def rows() -> Run:
        bench.make_room(bench.memory, 2 * bench.plan(f"-n {sizes.tenth}")["file_bytes"])
        return bench.run_library("rows", str(HUGE_N), str(sizes.tenth))

    library, program = bench.run_for_medians(
        {"library": rows, "program": partial(bench.generate, f"-n {sizes.n}", bench.memory)}
    ).values()
    yield rate("Generator", library, HUGE_N)
    yield rate("generate", program, sizes.n)
    yield Figure("Generator against generate", library.nanoseconds / program.nanoseconds, TIMES, at_most=1)


def time_python_and_cpp(bench: Bench, n: int, count: int) -> tuple[Run, Run]:
    contestants = {
        "python": partial(bench.run_script, "in_memory.py", str(n), str(count)),
        "c++": partial(bench.run_library, "instances", str(n), str(count)),
    }
    ours, library = bench.run_for_medians(contestants).values()
    if ours.nonzeros != library.nonzeros:
        raise CannotMeasure("the package and the library made different instances")
    return ours, library


def python(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """generate() in memory, from Python against C++, at n = 10 and at a tenth of n"""
    count = max(10, sizes.n // 5000)
    ours, library = time_python_and_cpp(bench, 10, count)
    yield Figure(
        "n = 10", count / ours.seconds, "instances a second", f"{format_value(count / library.seconds)} in C++"
    )
    count = 3
    each = (run.seconds / count for run in time_python_and_cpp(bench, sizes.tenth, count))
    yield time_ratio(f"n = {sizes.tenth:,}: time an instance against C++", *each)
