"""The numbers behind the tables and the charts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean, median

from ..harness.records import Run
from ..harness.verdict import Verdict

SHIFT = 10.0  # The shift of the geometric mean, in seconds.
SHORTEST = 1e-4  # Times below this are noise, and their ratios would fill the profile.

Series = dict[str, list[tuple[float, float]]]  # The points of a chart, by solver.


def time_if_right(run: Run) -> float | None:
    """Return the run's time, raised to at least SHORTEST, or None unless the run was right and has a time."""
    return max(run.seconds, SHORTEST) if run.verdict is Verdict.RIGHT and run.seconds is not None else None


def timed_whole(runs: Iterable[Run]) -> list[str]:
    """Return the solvers that have a right run whose time is that of a whole process, with its start-up."""
    return sorted({run.solver for run in runs if run.timing == "process" and time_if_right(run)})


def timing_note(runs: Iterable[Run]) -> str:
    if not (names := timed_whole(runs)):
        return ""
    return (
        f"The times of {', '.join(names)} are of a whole process, with its start-up and its files, so they do not "
        "compare with times of set-up and solve. A command reports those by a line such as 'seconds: 0.12'."
    )


def comparable_runs(runs: Iterable[Run]) -> list[Run]:
    """Return the runs on which solvers can be compared.

    A warm run is left out since it has a head start, and an unresolved one since it must not count as a failure.
    """
    return [run for run in runs if not run.warm and run.verdict is not Verdict.UNRESOLVED]


def group_by_tolerance(runs: Iterable[Run]) -> dict[float, list[Run]]:
    """Group the runs by tolerance, with the loosest first."""
    groups: dict[float, list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: -run.tolerance):
        groups[run.tolerance].append(run)
    return groups


def shifted_geometric_mean(runs: Iterable[Run], time_limit: float) -> float:
    """Return exp(mean(log(t + SHIFT))) - SHIFT over the runs' times t.

    As in qpbenchmark, a run that is not right counts as the time limit.
    """
    times = (run.seconds or 0.0 if time_if_right(run) else time_limit for run in runs)
    return SHIFT * math.expm1(fmean(math.log1p(seconds / SHIFT) for seconds in times))


def medians(runs: Iterable[Run], point: Callable[[Run], tuple[float | None, float | None]]) -> Series:
    """Return each solver's median y at each x, where `point` gives a run's (x, y).

    Runs that lack either are skipped.
    """
    samples: dict[tuple[str, float], list[float]] = defaultdict(list)
    for run in runs:
        x, y = point(run)
        if x is not None and y is not None and math.isfinite(y):
            samples[run.solver, x].append(y)
    series: Series = defaultdict(list)
    for (solver, x), values in sorted(samples.items()):
        series[solver].append((x, median(values)))
    return series


def performance_profile(runs: Sequence[Run]) -> Series:
    """Return the performance profile of Dolan and Moré.

    For each solver and factor, it is the share of the solver's instances that it got right within that factor of the
    best time.
    """
    best: dict[str, float] = {}
    for run in runs:
        best[run.recipe] = min(best.get(run.recipe, math.inf), time_if_right(run) or math.inf)
    ratios: dict[str, list[float]] = defaultdict(list)
    for run in runs:
        ratios[run.solver].append(seconds / best[run.recipe] if (seconds := time_if_right(run)) else math.inf)
    right_edge = 2 * max((r for values in ratios.values() for r in values if r < math.inf), default=1.0)
    series: Series = {}
    for solver, values in ratios.items():
        finite = sorted(ratio for ratio in values if ratio < math.inf)
        steps = [(ratio, (place + 1) / len(values)) for place, ratio in enumerate(finite)]
        series[solver] = [(1.0, 0.0), *steps, (right_edge, len(finite) / len(values))]
    return series
