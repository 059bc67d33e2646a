"""The charts of a campaign at one tolerance."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

from matplotlib.figure import Figure

from ..harness.records import SWEEP, Iterate, Run
from ..text import printable
from .plots import data_url, draw
from .statistics import SHORTEST, Series, medians, performance_profile, time_if_right, timed_whole

SMALLEST_ERROR, LARGEST_ERROR = 1e-17, 1e9  # A logarithmic axis shows neither 0 nor an iterate that has diverged.
MOST_TRACED = 60  # The most instances whose traces are drawn. Each takes half a second.
LONGEST_TITLE = 64


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    figure: Figure | None  # This is None if no run has the numbers for the chart.
    name: str = ""  # The stem of the chart's PDF file. Charts of one name are pages of one file.

    @cached_property
    def image(self) -> str | None:
        return data_url(self.figure) if self.figure else None


def charts(runs: Sequence[Run]) -> list[Chart]:
    solvers, whole = sorted({run.solver for run in runs}), timed_whole(runs)
    swept = [run for run in runs if run.category == SWEEP]
    sized = [run for run in runs if run.category != SWEEP] or runs
    marks = " A solver marked * is timed as a whole process, with its start-up and its files." * bool(whole)
    # The suite has other families at each size, so a line between two sizes would show no trend.
    style: Literal["lines", "points"] = "points" if any(run.instance for run in runs) else "lines"
    by_size = partial(draw, solvers=solvers, x_label="variables", style=style)
    profile, errors = performance_profile(runs), medians(swept or runs, condition_and_error)
    return [
        Chart(
            "Performance profile",
            "The share of instances that a solver got right within a factor of the fastest right answer." + marks,
            draw(profile, solvers, "factor of the best time", "share of instances", style="profile", marked=whole),
            "profile",
        ),
        Chart(
            "Time against size",
            "The median over the runs that were right, of the solver's set-up and solve." + marks,
            by_size(medians(sized, lambda run: (run.size, time_if_right(run))), y_label="CPU seconds", marked=whole),
            "time",
        ),
        Chart(
            "Iterations against size",
            "The median over the runs that were right. Each solver counts in its own way.",
            by_size(medians(sized, size_and_iterations), y_label="iterations"),
            "iterations",
        ),
        Chart(
            "Error against condition number",
            f"The median over the {'runs of the condition sweep' if swept else 'runs'} that returned a point, "
            "where x is unique. Small residuals can hide a large error when Q is ill-conditioned.",
            draw(errors, solvers, "condition number of Q", "relative error in x"),
            "condition",
        ),
    ]


def size_and_iterations(run: Run) -> tuple[float, float | None]:
    return run.size, run.iterations if run.iterations and time_if_right(run) else None


def condition_and_error(run: Run) -> tuple[float | None, float | None]:
    """Return the run's condition number, rounded to one digit, and its relative error in x."""
    error = run.measures.get("x_error_relative")
    return run.condition and float(f"{run.condition:.0e}"), None if error is None else max(error, SMALLEST_ERROR)


def trace_charts(runs: Sequence[Run]) -> dict[str, list[Chart]]:
    """Return two charts for each of the first instances that have a trace, by the instance's name or recipe."""
    traced: dict[str, list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: (run.category, run.n, run.recipe, run.solver)):
        if run.trace:
            traced[printable(run.file if run.parsed_recipe.is_file else run.instance or run.recipe)].append(run)
    solvers = sorted({run.solver for run in runs})
    return {label: charts_of_instance(label, own, solvers) for label, own in list(traced.items())[:MOST_TRACED]}


def charts_of_instance(label: str, runs: Sequence[Run], solvers: list[str]) -> list[Chart]:
    """Return the charts of the error against iterations and against time, for the runs on one instance."""
    measured = {name for run in runs for iterate in run.trace or [] for name in iterate.measures}
    names = {"x_error_relative": "relative error in x", "objective_error_relative": "relative objective error"}
    measure = next((name for name in names if name in measured), "kkt_error")
    y_label = f"{names[measure]}; dotted: KKT error" if measure in names else "KKT error"
    places: dict[str, Callable[[Iterate], float | None]] = {
        "iterations": lambda iterate: iterate.iteration,
        "CPU seconds": lambda iterate: None if iterate.seconds is None else max(iterate.seconds, SHORTEST),
    }
    found = []
    for x_label, place in places.items():
        true, kkt = (errors_along(runs, place, name) for name in (measure, "kkt_error"))
        figure = draw(true, solvers, x_label, y_label, style="trace", dotted=kkt, title=label[-LONGEST_TITLE:])
        found.append(Chart(f"Error against {x_label}", "", figure, "traces"))
    return found


def errors_along(runs: Sequence[Run], place: Callable[[Iterate], float | None], measure: str) -> Series:
    """Return each solver's `measure` at its iterates, against the horizontal position that `place` gives them."""
    series: Series = defaultdict(list)
    for run in runs:
        for iterate in run.trace or []:
            if (x := place(iterate)) and not math.isnan(error := iterate.measures.get(measure, math.nan)):
                series[run.solver].append((x, min(max(error, SMALLEST_ERROR), LARGEST_ERROR)))
    return series
