"""The picture of `transport`: the two images, and where the plan takes each pixel's mass on average."""

import numpy as np
import numpy.typing as npt
from matplotlib.figure import Figure

from ...errors import InputError
from ..optimum import Optimum
from .style import INK, WIDTH

PIXELS = 48  # The most pixels that are shown along each axis.

Pixels = npt.NDArray[np.int64]


def draw(figure: Figure, optimum: Optimum) -> None:
    sources = optimum.rows("sources", PIXELS, PIXELS)
    y, x = sources.axis(0), sources.axis(1)
    sizes = zip(optimum.block("sources").shape, optimum.block("plan").shape, strict=True)
    (from_y, to_y), (from_x, to_x) = (moves_of(pixels, moves) for pixels, moves in sizes)
    # The images come from the plan and not from b, which --row-decades scales.
    down, across = (
        np.flatnonzero(np.isin(starts, shown) | np.isin(ends, shown))
        for starts, ends, shown in ((from_y, to_y, y), (from_x, to_x, x))
    )
    plan = optimum.variables_at("plan", range(down[0], down[-1] + 1), range(across[0], across[-1] + 1))
    from_y, to_y, from_x, to_x = from_y[plan.axis(0)], to_y[plan.axis(0)], from_x[plan.axis(1)], to_x[plan.axis(1)]
    leaving_y, leaving_x = from_y == y[:, None], from_x[:, None] == x
    source, target = leaving_y @ plan.x @ leaving_x, (to_y == y[:, None]) @ plan.x @ (to_x[:, None] == x)

    figure.set_size_inches(WIDTH, 3.6)
    panels = figure.subplots(1, 3, sharex=True, sharey=True)
    extent = (x[0] - 0.5, x[-1] + 0.5, y[0] - 0.5, y[-1] + 0.5)
    for axes, image, title in zip(panels, (source, target), ("source", "target"), strict=False):
        axes.imshow(image, origin="lower", extent=extent, cmap="viridis", vmin=0, vmax=max(source.max(), target.max()))
        axes.set(title=title, xlabel="x")
    mass = np.where(source > 0, source, np.nan)
    right = leaving_y @ (plan.x * (to_x - from_x)) @ leaving_x / mass
    up = (leaving_y * (to_y - from_y)) @ plan.x @ leaving_x / mass
    panels[2].quiver(x, y, right, up, angles="xy", scale_units="xy", scale=2, color=INK)
    panels[2].set(title="mean move, at half its length", xlabel="x", aspect="equal")
    panels[0].set_ylabel("y")


def moves_of(pixels: int, moves: int) -> tuple[Pixels, Pixels]:
    """Return the pixel that each move along an axis leaves, and the one that it reaches."""
    reach = next((r for r in range(pixels) if pixels * (2 * r + 1) - r * (r + 1) == moves), None)
    if reach is None:
        raise InputError(f"the block plan has {moves} moves along an axis, which do not fit its {pixels} pixels")
    starts = np.repeat(np.arange(pixels), 2 * reach + 1)
    ends = starts + np.tile(np.arange(-reach, reach + 1), pixels)
    inside = (ends >= 0) & (ends < pixels)
    return starts[inside], ends[inside]
