"""The picture of `portfolio`: the holdings, the exposures to the factors, and the sectors between their limits."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..optimum import Optimum
from .style import ACTIVE, FAINT, INK, add_stacked_panels, mark

ASSETS = 5000
BARS = 100


def draw(figure: Figure, optimum: Optimum) -> None:
    holdings, exposures = optimum.variables("holdings", ASSETS), optimum.variables("exposures", BARS)
    sectors = optimum.rows("sectors", BARS)
    weights = sectors.values_and_sides(optimum.A)
    panels = add_stacked_panels(figure, 3, 1.8, share=False)
    assets, held = holdings.axis(0), holdings.x != 0
    panels[0].vlines(assets[held], 0, holdings.x[held], color=INK, linewidth=0.8 if held.size > 200 else 2)
    mark(panels[0], assets, holdings.x, holdings.at_upper, "at a limit")
    panels[0].set(xlabel=f"asset ({held.sum():,} of these {held.size:,} are held)", ylabel="holding")
    panels[1].bar(exposures.axis(0), exposures.x, color=INK)
    panels[1].set(xlabel="factor", ylabel="exposure")
    if weights:
        values, lower, upper = weights
        panels[2].vlines(sectors.axis(0), lower, upper, color=FAINT, alpha=0.5, linewidth=4, label="allowed")
        panels[2].plot(sectors.axis(0), values, ".", color=INK)
        tight = (values <= lower) | (values >= upper)
        panels[2].plot(sectors.axis(0), np.where(tight, values, np.nan), ".", color=ACTIVE, label="at a limit")
        panels[2].set(xlabel="sector", ylabel="weight")
    else:  # Summing a sector would read too much of the file.
        panels[2].bar(sectors.axis(0), sectors.lam, color=ACTIVE)
        panels[2].set(xlabel="sector", ylabel="λ of its limits")
    for axes in panels:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    figure.align_ylabels()
