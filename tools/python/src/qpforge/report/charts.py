"""Each chart is an SVG inside an <img>, where nothing in it can run."""

import base64
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib import rc_context
from matplotlib.figure import Figure

from ..harness.records import SWEEP, Run
from .statistics import Series, medians, performance_profile, solved_in, timed_whole

MARKERS = "os^vDPX<>*hpd"
SMALLEST_ERROR = 1e-17
LONGEST_NAME = 24


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    image: str | None  # A data URL; None if no run has the figures for it.


def charts(runs: Sequence[Run]) -> list[Chart]:
    solvers = sorted({run.solver for run in runs})
    swept = [run for run in runs if run.category == SWEEP]
    times = medians([run for run in runs if run.category != SWEEP] or runs, lambda run: (run.size, solved_in(run)))
    errors = medians(swept or runs, condition_and_error)
    whole = timed_whole(runs)
    marks = " A solver marked * is timed as a whole process, with its start-up and its files." * bool(whole)
    return [
        Chart(
            "Time against size",
            "The median over the runs that were right, of the solver's set-up and solve." + marks,
            draw(times, solvers, "variables", "CPU seconds", marked=whole),
        ),
        Chart(
            "Error against condition number",
            f"The median over the {'runs of the condition sweep' if swept else 'runs'} that returned a point, "
            "where x is unique. Small residuals can hide a large error when Q is ill-conditioned.",
            draw(errors, solvers, "condition number of Q", "relative error in x"),
        ),
        Chart(
            "Performance profile",
            "The share of instances that a solver got right within a factor of the fastest right answer." + marks,
            draw(
                performance_profile(runs),
                solvers,
                "factor of the best time",
                "share of instances",
                profile=True,
                marked=whole,
            ),
        ),
    ]


def condition_and_error(run: Run) -> tuple[float | None, float | None]:
    error = run.measures.get("x_error_relative")
    return run.condition and float(f"{run.condition:.0e}"), None if error is None else max(error, SMALLEST_ERROR)


def whole_decades(values: list[float]) -> tuple[float, float]:
    low, high = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
    margin = 0.04 * max(high - low, 1)
    return 10 ** (low - margin), 10 ** (high + margin)


def draw(
    series: Series,
    solvers: list[str],
    x_label: str,
    y_label: str,
    *,
    profile: bool = False,
    x_ticks: Sequence[float] = (),
    crossed: Sequence[tuple[float, float]] = (),
    marked: Sequence[str] = (),
) -> str | None:
    if not series:
        return None
    figure = Figure(figsize=(4.6, 4.1), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="linear" if profile else "log", xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    lines = []
    for solver, points in series.items():
        index = solvers.index(solver)
        lines += axes.plot(
            *zip(*points, strict=True),
            color=f"C{index % 10}",
            marker=MARKERS[index % len(MARKERS)],
            markersize=4.5,
            markevery=[-1] if profile else None,
            drawstyle="steps-post" if profile else "default",
            linewidth=1.3,
        )
    if crossed:
        axes.plot(*zip(*crossed, strict=True), "x", color="black", markersize=9, markeredgewidth=0.9)
    # Minor ticks and typeset powers would take most of the time that a report needs.
    axes.minorticks_off()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(
            lambda value, _: f"{value:g}".replace("e-0", "e-").replace("e+0", "e").replace("+", "")
        )
    if not profile:  # Whole decades, so that an axis has labels however close its points are.
        axes.set_ylim(whole_decades([y for points in series.values() for _, y in points]))
    axes.set_xlim(whole_decades([x for points in series.values() for x, _ in points]))
    if x_ticks:
        axes.set(xticks=x_ticks, xlim=(min(x_ticks) / 1.2, max(x_ticks) * 1.2))
    names = [name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…" for name in series]
    names = [short + " *" * (name in marked) for short, name in zip(names, series, strict=True)]
    columns = max(1, min(5, 56 // (max(map(len, names)) + 5)))
    legend = figure.legend(
        lines, ["name"] * len(lines), loc="outside lower center", ncols=columns, fontsize=8, frameon=False
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)  # In a label, $ would start a formula and a leading _ would hide it.
    image = io.BytesIO()
    with rc_context({"svg.fonttype": "path", "svg.hashsalt": "qpforge"}):
        figure.savefig(image, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
