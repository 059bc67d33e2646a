"""The benchmark's picture: the times of generate and verify against dd for each method and family, with the goals."""

from pathlib import Path

import matplotlib.figure
from matplotlib.axes import Axes

from figures import Figure, by_path, format_value

MET, MISSED = "#1f6fb2", "#c4442a"


def draw_bars(axes: Axes, figures: dict[str, Figure]) -> None:
    values, goals = [f.value for f in figures.values()], [f.at_most or 0 for f in figures.values()]
    axes.barh(list(figures), values, color=[MET if f.met else MISSED for f in figures.values()], height=0.6)
    axes.plot(goals, list(figures), "k|", markersize=20)
    for row, (value, goal) in enumerate(zip(values, goals, strict=True)):
        axes.annotate(format_value(value), (max(value, goal), row), (5, 0), textcoords="offset points", va="center")
    axes.margins(x=0.15, y=0.03)
    axes.spines[["top", "right"]].set_visible(False)


def draw(figures: list[Figure], hardware: str, output: Path) -> None:
    picture = matplotlib.figure.Figure(figsize=(10, 4.5), layout="constrained")
    panels = picture.subplots(1, 2, sharex=True, sharey=True)
    for measure, axes in zip(("generate", "verify"), panels, strict=True):
        draw_bars(axes, {path: row[measure] for path, row in by_path(figures).items()})
        axes.set(title=measure, xlabel="time against dd of as many bytes, on one core; | is the goal")
    panels[0].invert_yaxis()
    picture.suptitle(hardware, fontsize=9, color="#555555")
    picture.savefig(output, dpi=110)
