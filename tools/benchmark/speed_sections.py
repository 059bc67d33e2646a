"""Times, each against something that ran beside it."""

import ctypes.util
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from figures import PER_NONZERO, TIMES, Figure, rounded
from harness import Bench, CannotMeasure, Run, median_run

METHODS = {"jacobi": "", "cholesky": "--method cholesky --bandwidth 10"}
TIMES_FASTER_THAN_SCIPY = {"jacobi": 50, "cholesky": 10}
PRESETS = [
    *("ill-conditioned", "degenerate", "near-degenerate", "overdetermined", "dependent-equalities", "near-parallel"),
    *("single-point", "singular", "badly-scaled", "box", "dense-row", "empty-rows", "infeasible", "unbounded"),
]


@dataclass(frozen=True)
class Sizes:
    n: int
    scipy_n: int
    dlatms_n: int
    path_nonzeros: int
    many_ranks: int


def rate(name: str, run: Run, n: int) -> Figure:
    return Figure(name, run.nanoseconds, PER_NONZERO, f"n = {n:,}, {rounded(run.seconds)} s")


def time_ratio(name: str, run: Run, other: Run, at_most: float | None = None) -> Figure:
    basis = f"{rounded(run.seconds)} s and {rounded(other.seconds)} s"
    return Figure(name, run.seconds / other.seconds, TIMES, basis, at_most=at_most)


def scipy_baseline(bench: Bench, method: str, n: int) -> Run:
    output = bench.make_room(bench.memory, bench.plan(f"-n {n} {METHODS[method]}").report["file_bytes"])
    return bench.baseline("scipy_baseline.py", method, str(n), output)


def one_core(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """one core and a memory file system: against SciPy + h5py, a plain write and verify"""
    for method, options in METHODS.items():
        recipe = f"-n {sizes.n} {options}"
        ours, verify, write, scipy = bench.medians(
            {
                "generate": partial(bench.generate, recipe, bench.memory),
                "verify": partial(bench.verify, bench.memory),
                "write": partial(bench.dd, recipe, bench.memory),
                "scipy": partial(scipy_baseline, bench, method, sizes.scipy_n),
            }
        ).values()
        yield rate(f"{method}: qpforge", ours, sizes.n)
        yield rate(f"{method}: plain write", write, sizes.n)
        yield rate(f"{method}: SciPy + h5py", scipy, sizes.scipy_n)
        memory = f"peak memory {ours.peak_bytes / 2**20:,.0f} MiB and {scipy.peak_bytes / 2**20:,.0f} MiB"
        speed_up = scipy.nanoseconds / ours.nanoseconds
        yield Figure(f"{method}: faster than SciPy", speed_up, TIMES, memory, at_least=TIMES_FASTER_THAN_SCIPY[method])
        yield time_ratio(f"{method}: verify against generate", verify, ours, at_most=2)


def dlatms(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """LAPACK's dlatms at bandwidth 10, which writes no file, against qpforge at the same n"""
    if not ctypes.util.find_library("tmglib"):
        raise CannotMeasure("LAPACK's libtmglib is not installed")
    n = sizes.dlatms_n
    half, whole, ours = bench.medians(
        {
            "half": partial(bench.baseline, "dlatms_baseline.py", str(n // 2)),
            "whole": partial(bench.baseline, "dlatms_baseline.py", str(n)),
            "generate": partial(bench.generate, f"-n {n}", bench.memory),
        }
    ).values()
    yield rate("LAPACK dlatms", whole, n)
    yield time_ratio("dlatms at n against n / 2", whole, half)
    yield time_ratio("dlatms against qpforge with its start-up", whole, ours)


def disk(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """2 ranks to disk against dd conv=fsync"""
    for method, options in METHODS.items():
        recipe = f"-n {sizes.n} {options}"
        ours, dd = bench.medians(
            {
                "generate": partial(bench.generate, recipe, bench.disk, ranks=2),
                "dd": partial(bench.dd, recipe, bench.disk, "conv=fsync"),
            }
        ).values()
        yield time_ratio(f"{method}: 2 ranks against dd conv=fsync", ours, dd, at_most=1.25)


def compute_seconds(run: Run) -> float:
    return float(run.report["per_rank"]["compute_seconds"]["max"])


def two_ranks(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """2 ranks against 1, to a memory file system"""
    for method, options in METHODS.items():
        generate = partial(bench.generate, f"-n {sizes.n} {options}", bench.memory)
        turns = bench.take_turns({"one": generate, "two": partial(generate, ranks=2)}).values()
        one, two = (compute_seconds(median_run(runs, compute_seconds)) for runs in turns)
        basis = f"{rounded(one)} s and {rounded(two)} s on the slowest rank"
        yield Figure(f"{method}: computation, 1 rank against 2", one / two, TIMES, basis, at_least=1.8)
        alone, paired = map(median_run, turns)
        yield time_ratio(f"{method}: whole command, 1 rank against 2", alone, paired)


def other_recipes(bench: Bench, nonzeros: int) -> dict[str, str]:
    """Each with about that many nonzeros."""

    def sized(template: str) -> str:
        def recipe(n: int) -> str:
            return f"-n {n} " + template.format(sweeps_2_5=n * 5 // 4, sweeps_4=n * 2, sweeps_5=n * 5 // 2)

        trial = 100_000
        return recipe(max(1000, round(trial * nonzeros / bench.plan(recipe(trial)).nonzeros / 1000) * 1000))

    templates = {
        "default": "",
        "window 100": "--window 100",
        "window 10,000": "--window 10000",
        "2.5 sweeps": "--rotations {sweeps_2_5}",
        "4 sweeps": "--rotations {sweeps_4}",
        "5 sweeps": "--rotations {sweeps_5}",
        "random angles": "--angle random",
        "bandwidth 200": "--method cholesky --bandwidth 200",
    } | {f"preset {name}": f"--preset {name}" for name in PRESETS}
    power = 1 << int(sized("").split()[1]).bit_length() - 1
    sizes = {"n a power of two": f"-n {power}", "n one more than that": f"-n {power + 1}"}
    return {name: sized(template) for name, template in templates.items()} | sizes


def paths(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """each other path and each preset against the default, per nonzero, on one core"""
    recipes = other_recipes(bench, sizes.path_nonzeros)
    runs = bench.medians({name: partial(bench.generate, recipe, bench.memory) for name, recipe in recipes.items()})
    for name, run in runs.items():
        basis = f"`{recipes[name].strip()}`, {rounded(run.nanoseconds)} {PER_NONZERO}"
        yield Figure(name, run.nanoseconds / runs["default"].nanoseconds, TIMES, basis, at_most=4)
