"""The benchmark's picture: time a nonzero beside the alternatives, and each other path against the default."""

from pathlib import Path

import matplotlib.figure
from matplotlib.axes import Axes

from figures import PER_NONZERO, Figure, rounded

OURS, OTHERS, MISSED = "#1f6fb2", "#9aa3ab", "#c4442a"


def draw_bars(axes: Axes, figures: list[Figure], colours: list[str]) -> None:
    bars = axes.barh([f.name for f in figures], [f.value for f in figures], color=colours, height=0.6)
    axes.bar_label(bars, [rounded(f.value) for f in figures], padding=3, fontsize=9)
    axes.invert_yaxis()
    axes.margins(x=0.15, y=0.02)
    axes.spines[["top", "right"]].set_visible(False)


def draw_rates(axes: Axes, rates: list[Figure]) -> None:
    axes.set_xscale("log")
    draw_bars(axes, rates, [OURS if "qpforge" in f.name else OTHERS for f in rates])
    axes.set(title="One core", xlabel=PER_NONZERO, xlim=(min(1, *(f.value / 2 for f in rates)), None))


def draw_paths(axes: Axes, paths: list[Figure]) -> None:
    draw_bars(axes, paths, [OURS if f.met else MISSED for f in paths])
    axes.axvline(paths[0].at_most or 0, color=OTHERS, linestyle="--", label="target", zorder=0)
    axes.legend(frameon=False, loc="lower center")
    axes.set(title="Off the default path", xlabel="time a nonzero, against the default")


def draw(sections: dict[str, list[Figure]], hardware: str, path: Path) -> bool:
    """False if these sections hold nothing to draw."""
    rates = [f for figures in sections.values() for f in figures if f.unit == PER_NONZERO]
    panels = [panel for panel in ((draw_rates, rates), (draw_paths, sections.get("paths", []))) if panel[1]]
    if not panels:
        return False
    picture = matplotlib.figure.Figure(figsize=(6 * len(panels), 5.5), layout="constrained")
    for (draw_panel, figures), axes in zip(panels, picture.subplots(1, len(panels), squeeze=False)[0], strict=True):
        draw_panel(axes, figures)
    picture.suptitle(hardware, fontsize=9, color="#555555")
    picture.savefig(path, dpi=110)
    return True
