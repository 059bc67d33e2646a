"""The sections of run.py that time qpforge against dd, SciPy and LAPACK, and two ranks against one.

Every time is compared with that of a run made beside it. The docstring of a section is its line in the help.
"""

import ctypes.util
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from tempfile import TemporaryDirectory

from figures import MIB, PER_NONZERO, TIMES, Figure, format_value
from harness import Bench, CannotMeasure, Run, median_run

METHODS = {"jacobi": "", "cholesky": "--method cholesky --bandwidth 10"}
FAMILIES = ["control", "pde", "obstacle", "shape", "portfolio", "lasso", "network", "transport", "svm", "energy"]
# The problem that --copies repeats. With 8.5 nonzeros a variable it is as sparse as users' problems.
COPIED = "-n 100 --rotations 100"

# These are the goals, against which the table marks a figure as missed.
TIMES_DD = 1.5
TIMES_DD_TO_GENERATE = {"window 32": 3, "lasso": 2, "network": 2}  # Every other method and family has TIMES_DD.
TIMES_FASTER_THAN_SCIPY = {"jacobi": 35, "cholesky": 5, "control": 20, "portfolio": 20, "lasso": 20}
TIMES_FASTER_ON_TWO_RANKS = 1.8
PLAN_WITHIN = 1.5
MIB_TO_GENERATE = 256


@dataclass(frozen=True)
class Sizes:
    """The sizes of a benchmark run. The sections take their other sizes in proportion to n."""

    n: int
    scipy_n: int
    dlatms_n: int
    many_ranks: int

    @property
    def tenth(self) -> int:
        return max(10, self.n // 10)


def rate(name: str, run: Run, n: int) -> Figure:
    basis = f"n = {n:,}, {run.nonzeros:,} nonzeros, {format_value(run.seconds)} s, {run.peak_bytes / MIB:,.0f} MiB"
    return Figure(name, run.nanoseconds, PER_NONZERO, basis)


def time_ratio(name: str, first: float, second: float, **goal: float) -> Figure:
    return Figure(name, first / second, TIMES, f"{format_value(first)} s and {format_value(second)} s", **goal)


def memory_of_generate(name: str, runs: list[Run]) -> Figure:
    peak = max(run.peak_bytes for run in runs)
    return Figure(name, peak / MIB, "MiB", f"n = {runs[0].report['n']:,}", at_most=MIB_TO_GENERATE)


def memory_of_verify(name: str, run: Run) -> Figure:
    return Figure(name, run.peak_bytes / MIB, "MiB", f"{format_value(run.seconds)} s")


def append_size(bench: Bench, options: str, file_bytes: int) -> str:
    """Append the count to options that end in -n or --copies.

    It has two significant digits, and gives a file of about `file_bytes`.
    """
    trial = 100_000
    count = trial * file_bytes / bench.plan(f"{options} {trial}")["file_bytes"]
    return f"{options} {max(10, float(f'{count:.2g}')):.0f}".strip()


def time_against_dd(bench: Bench, path: str, recipe: str) -> Iterator[Figure]:
    turns = bench.take_turns(
        {
            "generate": partial(bench.generate, recipe, bench.memory),
            "verify": partial(bench.verify, bench.memory),
            "dd": partial(bench.dd, bench.memory),
        }
    )
    ours, verify, dd = map(median_run, turns.values())
    user = median_run(turns["generate"], lambda run: run.user_seconds).user_seconds
    goal = TIMES_DD_TO_GENERATE.get(path, TIMES_DD)
    plan, within = bench.plan(recipe), {"at_least": 1 / PLAN_WITHIN, "at_most": PLAN_WITHIN}
    basis = f"`{recipe}`, {ours.report['file_bytes'] / 1e9:.2f} GB, {ours.nonzeros:,} nonzeros"
    yield Figure(f"{path}: dd", dd.seconds, "s", basis)
    yield time_ratio(f"{path}: generate", ours.seconds, dd.seconds, at_most=goal)
    yield time_ratio(f"{path}: its user time", user, dd.seconds)
    yield time_ratio(f"{path}: verify", verify.seconds, dd.seconds, at_most=TIMES_DD)
    yield memory_of_generate(f"{path}: memory to generate", turns["generate"])
    yield memory_of_verify(f"{path}: memory to verify", verify)
    yield time_ratio(f"{path}: plan against generate", plan["compute_seconds"], ours.seconds, **within)
    yield time_ratio(f"{path}: plan against verify", plan["verify_seconds"], verify.seconds, **within)


def paths(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """generate and verify against dd and plan, on one core, with files of 200 n bytes on a memory file system"""
    with TemporaryDirectory() as folder:
        original = f"{folder}/original.h5"
        bench.run_qpforge("generate", *COPIED.split(), "-o", original)
        recipes = METHODS | {"window 32": "--window 32"} | {family: f"--family {family}" for family in FAMILIES}
        unsized = {path: f"{options} -n" for path, options in recipes.items()}
        for path, options in (unsized | {"copies": f"--problem {shlex.quote(original)} --round --copies"}).items():
            yield from time_against_dd(bench, path, append_size(bench, options, 200 * sizes.n))


def scipy(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """the whole command against SciPy + h5py, a nonzero, on one core; the structured families at n / 10"""

    def baseline(kind: str, options: str, n: int) -> Run:
        # SciPy needs fresh memory for its arrays and their temporary copies, as well as for the file.
        output = bench.make_room(bench.memory, 4 * bench.plan(f"-n {n} {options}")["file_bytes"])
        return bench.run_script("scipy_baseline.py", kind, str(n), output)

    for kind, goal in TIMES_FASTER_THAN_SCIPY.items():
        options = METHODS.get(kind, f"--family {kind}")
        our_n, their_n = (sizes.n, sizes.scipy_n) if kind in METHODS else (sizes.tenth, sizes.tenth)
        ours, theirs = bench.run_for_medians(
            {
                "qpforge": partial(bench.generate, f"-n {our_n} {options}", bench.memory),
                "scipy": partial(baseline, kind, options, their_n),
            }
        ).values()
        yield rate(f"{kind}: qpforge", ours, our_n)
        yield rate(f"{kind}: SciPy + h5py", theirs, their_n)
        yield Figure(f"{kind}: faster than SciPy", theirs.nanoseconds / ours.nanoseconds, TIMES, at_least=goal)


def dlatms(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """LAPACK's dlatms at bandwidth 10, which writes no file, against qpforge at the same n"""
    if not ctypes.util.find_library("tmglib"):
        raise CannotMeasure("LAPACK's libtmglib is not installed")
    n = sizes.dlatms_n
    half, whole, ours = bench.run_for_medians(
        {
            "half": partial(bench.run_script, "dlatms_baseline.py", str(n // 2)),
            "whole": partial(bench.run_script, "dlatms_baseline.py", str(n)),
            "generate": partial(bench.generate, f"-n {n}", bench.memory),
        }
    ).values()
    yield rate("LAPACK dlatms", whole, n)
    yield time_ratio("dlatms at n against n / 2", whole.seconds, half.seconds)
    yield time_ratio("dlatms against qpforge with its start-up", whole.seconds, ours.seconds)


def disk(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """2 ranks to disk against dd conv=fsync"""
    ours, dd = bench.run_for_medians(
        {
            "generate": partial(bench.generate, f"-n {sizes.n}", bench.disk, ranks=2),
            "dd": partial(bench.dd, bench.disk, "conv=fsync"),
        }
    ).values()
    yield time_ratio("2 ranks against dd conv=fsync", ours.seconds, dd.seconds)


def compute_seconds(run: Run) -> float:
    return float(run.report["per_rank"]["compute_seconds"]["max"])


def generate_on_one_and_two(bench: Bench, recipe: str) -> list[list[Run]]:
    generate = partial(bench.generate, recipe, bench.memory)
    return list(bench.take_turns({"one": generate, "two": partial(generate, ranks=2)}).values())


def two_ranks(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """2 ranks with their launcher against 1, at 3 n, to a memory file system"""
    alone, paired = map(median_run, generate_on_one_and_two(bench, "-n 10"))
    yield Figure(
        "start-up of 2 ranks", paired.seconds, "s", f"n = 10; {format_value(alone.seconds)} s with no launcher"
    )
    for method, options in METHODS.items():
        turns = generate_on_one_and_two(bench, f"-n {3 * sizes.n} {options}")
        whole = (median_run(runs).seconds for runs in turns)
        computing = (compute_seconds(median_run(runs, compute_seconds)) for runs in turns)
        yield time_ratio(f"{method}: whole command, 1 rank against 2", *whole, at_least=TIMES_FASTER_ON_TWO_RANKS)
        yield time_ratio(f"{method}: computation of the slowest rank, 1 rank against 2", *computing)
        yield memory_of_generate(f"{method}: memory a rank to generate", turns[1])
