"""Drawing series of points, one for each solver, as SVG for a page and as PDF for a paper."""

import base64
import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from ..atomic import atomic_output
from .statistics import Series

COLOURS = [*(f"C{index}" for index in range(10)), "black", "navy", "goldenrod", "darkcyan"]
MARKERS = "os^vDPX<>*hpd"
LONGEST_NAME = 24
STYLES: dict[str, dict[str, Any]] = {
    "lines": {},
    "points": {"linestyle": "none", "alpha": 0.75},
    "profile": {"markevery": [-1], "drawstyle": "steps-post"},
    "trace": {"markevery": [-1]},
}


def draw(
    series: Series,
    solvers: list[str],
    x_label: str,
    y_label: str,
    *,
    style: Literal["lines", "points", "profile", "trace"] = "lines",
    x_ticks: Sequence[float] = (),
    crossed: Sequence[tuple[float, float]] = (),
    marked: Sequence[str] = (),
    dotted: Series | None = None,
    title: str = "",
) -> Figure | None:
    """Return a chart with one line for each series, or None if there is no series.

    A series takes its colour and marker from its place in `solvers`. The points in `crossed` get a cross, and the names
    in `marked` get a star in the legend. `dotted` holds a second line for some of the series.
    """
    if not series:
        return None
    figure, is_profile = Figure(figsize=(4.6, 4.1), layout="constrained"), style == "profile"
    axes = figure.add_subplot(xscale="log", yscale="linear" if is_profile else "log", xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_title(title, fontsize=9, parse_math=False)
    lines, shown = [], list[tuple[float, float]]()
    for solver, points in series.items():
        index, second = solvers.index(solver), (dotted or {}).get(solver, [])
        colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
        look = {"color": colour, "marker": marker, "markersize": 4.5, "linewidth": 1.3, **STYLES[style]}
        lines += axes.plot(*zip(*points, strict=True), **look)
        if second:
            axes.plot(*zip(*second, strict=True), color=colour, linestyle="dotted", linewidth=1)
        shown += [*points, *second]
    if crossed:
        axes.plot(*zip(*crossed, strict=True), "x", color="black", markersize=9, markeredgewidth=0.9)
    # Minor ticks and typeset powers would take most of the time that a report needs.
    axes.minorticks_off()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(
            lambda value, _: f"{value:g}".replace("e-0", "e-").replace("e+0", "e").replace("+", "")
        )
    # The limits are whole decades, so that an axis has labels however close its points are.
    axes.set_ylim((-0.03, 1.03) if is_profile else whole_decades([y for _, y in shown]))
    axes.set_xlim(whole_decades([x for x, _ in shown]))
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
    return figure


def whole_decades(values: list[float]) -> tuple[float, float]:
    low, high = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
    margin = 0.04 * max(high - low, 1)
    return 10 ** (low - margin), 10 ** (high + margin)


def data_url(figure: Figure) -> str:
    """Return the figure as an SVG for an <img>, where nothing in it can run."""
    image = io.BytesIO()
    with rc_context({"svg.fonttype": "path", "svg.hashsalt": "qpforge"}):
        figure.savefig(image, format="svg", metadata={"Date": None})
    figure.set_layout_engine("none")  # The layout takes most of the time, and this one serves for a PDF too.
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()


def write_pdf(path: Path, figures: Sequence[Figure]) -> None:
    """Write each figure as one page. The fonts are TrueType, since publishers refuse Matplotlib's default, Type 3."""
    with (
        atomic_output(path) as partial,
        rc_context({"pdf.fonttype": 42}),
        PdfPages(partial, metadata={"CreationDate": None}) as pages,
    ):
        for figure in figures:
            pages.savefig(figure)
