"""Time, memory and true error, against n and against the number of ranks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..stress.report.charts import SMALLEST_ERROR, Chart, draw
from ..stress.report.statistics import Series
from ..stress.verdict import Verdict
from .results import Rung

MIB = 2**20


@dataclass(frozen=True)
class Quantity:
    title: str
    label: str
    caption: str
    of: Callable[[Rung], float | None]


TIME = Quantity(
    "Time",
    "seconds",
    "By the clock, of the slowest rank. It includes reading or generating the rows, and writing the answer.",
    lambda rung: rung.seconds,
)
ALL_MEMORY = Quantity(
    "Memory", "MiB on all ranks", "The sum of the ranks' peak resident sizes.", lambda rung: rung.peak_bytes / MIB
)
RANK_MEMORY = Quantity(
    "Memory",
    "MiB on the largest rank",
    "The largest peak of any rank. It should fall as ranks are added.",
    lambda rung: rung.largest_rank_bytes / MIB,
)


def true_error(rungs: Sequence[Rung]) -> Quantity:
    """In x, unless x is not unique."""
    if all("x_error" in rung.measures for rung in rungs if rung.measures):
        measure, label, caption = "x_error", "error in x", "The largest distance of an entry from the known optimum."
    else:
        measure, label = "objective_error_relative", "relative error in the objective"
        caption = "Against the known optimal value, since x is not unique."
    return Quantity("True error", label, caption, lambda rung: rung.measures.get(measure))


def charts(rungs: Sequence[Rung]) -> list[Chart]:
    error = true_error(rungs)
    by_size = [chart(rungs, quantity, against_ranks=False) for quantity in (TIME, ALL_MEMORY, error)]
    return by_size + [chart(rungs, quantity, against_ranks=True) for quantity in (TIME, RANK_MEMORY, error)]


def chart(rungs: Sequence[Rung], quantity: Quantity, *, against_ranks: bool) -> Chart:
    has_several = len({rung.solver for rung in rungs}) > 1

    def line_of(rung: Rung) -> str:
        fixed = f"n = {rung.n:,}" if against_ranks else rung.on_ranks
        return f"{fixed}, {rung.solver}" if has_several else fixed

    series: Series = {line_of(rung): [] for rung in rungs}
    crossed = []
    for rung in rungs:
        value = quantity.of(rung)
        if value is not None and math.isfinite(value) and (value > 0 or rung.measures):
            point = (rung.ranks if against_ranks else rung.n, max(value, SMALLEST_ERROR))
            series[line_of(rung)].append(point)
            crossed += [point] * (rung.verdict is not Verdict.RIGHT)
    image = draw(
        {name: points for name, points in series.items() if points},
        list(series),
        "ranks" if against_ranks else "variables",
        quantity.label,
        x_ticks=sorted({rung.ranks for rung in rungs}) if against_ranks else (),
        crossed=crossed,
    )
    return Chart(f"{quantity.title} against {'ranks' if against_ranks else 'size'}", quantity.caption, image)
