"""The pictures of `pde` and `obstacle`: each field beside its active set. One plane of a 3-D grid is shown."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from ...instance import Vector
from ..optimum import Optimum
from ..window import Variables
from .style import ACTIVE, FAINT, INK, WIDTH, mark

SIDE = 400
ACTIVITY = ListedColormap(["#f4a259", "#eef1f4", ACTIVE])


def draw_pde(figure: Figure, optimum: Optimum) -> None:
    figure.set_size_inches(WIDTH, 7.4)
    for name, (left, right) in zip(("state", "control"), figure.subplots(2, 2), strict=True):
        field = plane_of(optimum, name)
        figure.colorbar(draw_image(left, field, field.x, name, cmap="viridis"))
        activity = field.at_upper.astype(float) - field.at_lower
        image = draw_image(right, field, activity, f"active set of the {name}", cmap=ACTIVITY, clim=(-1.5, 1.5))
        figure.colorbar(image, shrink=0.4, aspect=8).set_ticks(
            [-1, 0, 1], labels=["lower bound", "free", "upper bound"]
        )


def draw_obstacle(figure: Figure, optimum: Optimum) -> None:
    figure.set_size_inches(WIDTH, 6.8)
    panels = figure.subplot_mosaic("ab;cc", height_ratios=[2, 1])
    field = plane_of(optimum, "displacement")
    figure.colorbar(draw_image(panels["a"], field, field.x, "displacement", cmap="viridis"))
    draw_image(panels["b"], field, field.at_lower.astype(float), "contact set", cmap=ACTIVITY, clim=(-1.5, 1.5))
    row = int(field.at_lower.sum(axis=1).argmax())
    panels["b"].axhline(field.axis(0)[row], color=FAINT, linestyle=":")
    section, places = panels["c"], field.axis(1)
    section.plot(places, field.x[row], color=INK, label="displacement")
    section.plot(places, field.lower[row], "--", color=FAINT, label="obstacle")
    mark(section, places, field.x[row], field.at_lower[row], "contact")
    section.set(title=f"section at y = {field.axis(0)[row]:,}", xlabel="x")
    section.spines[["top", "right"]].set_visible(False)


def plane_of(optimum: Optimum, name: str) -> Variables:
    return optimum.variables(name, *[1] * (len(optimum.block(name).axes) - 2), SIDE, SIDE)


def draw_image(axes: Axes, field: Variables, values: Vector, title: str, **colours: Any) -> AxesImage:
    y, x = field.axis(-2), field.axis(-1)
    axes.set(title=title, xlabel="x", ylabel="y")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True))
    extent = (x[0] - 0.5, x[-1] + 0.5, y[0] - 0.5, y[-1] + 0.5)
    return axes.imshow(
        values.reshape(y.size, x.size), origin="lower", extent=extent, interpolation="nearest", **colours
    )
