"""The colours and drawing helpers that the pictures share. Red always marks what is at a limit."""

import numpy as np
import numpy.typing as npt
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...instance import Vector
from ..window import Mask

INK, ACTIVE, FAINT = "#1f5fa8", "#d62728", "#8c959f"
WIDTH = 9.0


def add_stacked_panels(figure: Figure, count: int, height: float, *, share: bool = True) -> list[Axes]:
    figure.set_size_inches(WIDTH, 0.9 + count * height)
    panels: list[Axes] = list(figure.subplots(count, sharex=share, squeeze=False)[:, 0])
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.xaxis.set_major_formatter("{x:,.12g}")  # Show indices in full, with no common factor or offset.
    return panels


def mark(axes: Axes, places: npt.NDArray[np.int64], values: Vector, where: Mask, label: str) -> None:
    if where.any():
        axes.plot(places[where], values[where], ".", color=ACTIVE, markersize=3.5, label=label)


def draw_with_limits(axes: Axes, places: npt.NDArray[np.int64], values: Vector, lower: Vector, upper: Vector) -> None:
    axes.plot(places, values, color=INK, linewidth=1.1, label="optimum")
    for limit in (lower, upper):
        if np.isfinite(limit).any():
            axes.plot(places, limit, "--", color=FAINT, linewidth=0.9, label="limit")
    mark(axes, places, values, (values <= lower) | (values >= upper), "at a limit")


def add_legend(figure: Figure) -> None:
    """Add one legend for all panels. It goes below them, where it hides nothing."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        figure.legend(
            entries.values(), entries.keys(), loc="outside lower center", ncols=min(len(entries), 5), frameon=False
        )
