"""The picture of `network`: each commodity's routes through the layers, and the arcs whose shared capacity binds."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..optimum import Optimum
from .style import ACTIVE, INK, add_stacked_panels

COMMODITIES, LAYERS, ARCS = 4, 80, 72
WIDEST = 2.6  # The line width of the largest flow, in points, beyond a small base width.


def draw(figure: Figure, optimum: Optimum) -> None:
    flows, capacities = optimum.variables("flows", COMMODITIES, LAYERS, ARCS), optimum.rows("capacities", LAYERS, ARCS)
    layer, arc = np.meshgrid(flows.axis(1), flows.axis(2), indexing="ij")
    tail = (arc + 1) // 3
    head = tail + (arc + 1) % 3 - 1
    segments = np.stack([layer, tail, layer + 1, head], axis=-1).reshape(*layer.shape, 2, 2)
    largest = flows.x.max() or 1.0
    panels = add_stacked_panels(figure, len(flows.x), 1.5)
    for axes, commodity, flow in zip(panels, flows.axis(0), flows.x, strict=True):
        priced, used = segments[capacities.lam != 0], flow > 0
        axes.add_collection(
            LineCollection(list(priced), colors=ACTIVE, alpha=0.35, linewidths=WIDEST + 1.5, label="capacity binds")
        )
        widths = 0.3 + WIDEST * flow[used] / largest
        axes.add_collection(LineCollection(list(segments[used]), colors=INK, linewidths=widths, label="flow, by width"))
        axes.set(xlim=(layer.min(), layer.max() + 1), ylim=(head.min() - 0.5, head.max() + 0.5))
        axes.set_ylabel(f"commodity {commodity}\nlane")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    panels[-1].set_xlabel("layer")
