"""The report of a ladder: time, memory and true error, against n and against the number of ranks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..console import installed_version
from ..harness.folder import REPORT, TABLE
from ..harness.ladder_records import LadderRun, LadderSettings
from ..harness.verdict import Verdict
from .charts import SMALLEST_ERROR, Chart
from .files import FIGURES, write_table, write_text
from .page import load_templates
from .plots import draw
from .statistics import Series

MIB = 2**20
COLUMNS = ["solver", "size", "n", "m", "ranks", "nodes", "verdict", "status", "detail", "iterations", "seconds"]
COLUMNS += ["cpu_seconds", "peak_bytes", "largest_rank_bytes", "objective", *FIGURES, "command", "recipe", "log"]
COLUMNS += ["kkt_error", "solve_seconds"]


@dataclass(frozen=True)
class Quantity:
    """A figure of a run that a chart shows on its vertical axis."""

    title: str
    label: str
    caption: str
    value_of: Callable[[LadderRun], float | None]


TIME = Quantity(
    "Time",
    "seconds",
    "The slowest rank's wall-clock time. It includes reading or generating the rows, and writing the answer.",
    lambda run: run.seconds,
)
SOLVE_TIME = Quantity(
    "Time",
    "seconds",
    "The time of the set-up and solve alone, in CPU seconds or as a command reports it.",
    lambda run: run.solve_seconds,
)
ALL_MEMORY = Quantity(
    "Memory", "MiB on all ranks", "The sum of the ranks' peak resident sizes.", lambda run: run.peak_bytes / MIB
)
RANK_MEMORY = Quantity(
    "Memory",
    "MiB on the largest rank",
    "The largest peak of any rank. It should fall as ranks are added.",
    lambda run: run.largest_rank_bytes / MIB,
)


def write_ladder_report(folder: Path, settings: LadderSettings, runs: Sequence[LadderRun]) -> None:
    cells = (vars(run) | run.measures | {"verdict": run.verdict.value} for run in runs)
    write_table(folder / TABLE, COLUMNS, (map(own.get, COLUMNS) for own in cells))
    page = load_templates().get_template("ladder.html")
    text = page.render(
        settings=settings,
        version=installed_version("qpforge"),
        runs=runs,
        commands={run.solver: run.command for run in runs},
        charts=charts(runs),
        error=true_error(runs),
        mib=MIB,
    )
    write_text(folder / REPORT, text)


def true_error(runs: Sequence[LadderRun]) -> Quantity:
    """Return the error in x as a Quantity, or the error in the objective if x is not unique."""
    if all("x_error" in run.measures for run in runs if run.measures):
        measure, label, caption = "x_error", "error in x", "The largest distance of an entry from the known optimum."
    else:
        measure, label = "objective_error_relative", "relative error in the objective"
        caption = "The distance from the known optimal value, since x is not unique."
    return Quantity("True error", label, caption, lambda run: run.measures.get(measure))


def charts(runs: Sequence[LadderRun]) -> list[Chart]:
    error, graded = true_error(runs), [run for run in runs if run.measures]
    # A chart must not mix two kinds of time, so solve times are used only if all graded runs have one.
    time = SOLVE_TIME if graded and all(run.solve_seconds is not None for run in graded) else TIME
    by_size = [chart(runs, quantity, against_ranks=False) for quantity in (time, ALL_MEMORY, error)]
    return by_size + [chart(runs, quantity, against_ranks=True) for quantity in (time, RANK_MEMORY, error)]


def chart(runs: Sequence[LadderRun], quantity: Quantity, *, against_ranks: bool) -> Chart:
    has_several = len({run.solver for run in runs}) > 1

    def line_of(run: LadderRun) -> str:
        fixed = f"n = {run.n:,}" if against_ranks else run.on_ranks
        return f"{fixed}, {run.solver}" if has_several else fixed

    series: Series = {line_of(run): [] for run in runs}
    crossed = []
    for run in runs:
        value = quantity.value_of(run)
        if value is not None and math.isfinite(value) and (value > 0 or run.measures):
            point = (run.ranks if against_ranks else run.n, max(value, SMALLEST_ERROR))
            series[line_of(run)].append(point)
            crossed += [point] * (run.verdict is not Verdict.RIGHT)
    figure = draw(
        {name: points for name, points in series.items() if points},
        list(series),
        "ranks" if against_ranks else "variables",
        quantity.label,
        x_ticks=sorted({run.ranks for run in runs}) if against_ranks else (),
        crossed=crossed,
    )
    return Chart(f"{quantity.title} against {'ranks' if against_ranks else 'size'}", quantity.caption, figure)
