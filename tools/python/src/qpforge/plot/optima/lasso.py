"""The picture of `lasso`: the coefficients, and each feature's correlation with the residual.

The correlation is shown against the threshold that the feature's weight sets.
"""

import numpy as np
from matplotlib.figure import Figure

from ..optimum import Optimum
from .style import FAINT, INK, add_stacked_panels, mark

FEATURES = 2500


def draw(figure: Figure, optimum: Optimum) -> None:
    coefficients = optimum.variables("coefficients", FEATURES)
    features, x = coefficients.axis(0), coefficients.x
    (columns,) = coefficients.window.contiguous_ranges()
    # By stationarity the correlation equals what the rows of |x| ≤ t add to Aᵀλ, and those rows are short.
    correlation = np.zeros(x.size)
    for name in ("above", "below"):
        part = optimum.rows(name, FEATURES)
        for rows in part.rows_of(optimum.A) or []:
            correlation += np.asarray(rows[:, columns.start : columns.stop].T @ part.lam)
    weights = optimum.variables("magnitudes", FEATURES).read("/p")
    ratio = correlation / np.where(weights > 0, weights, np.nan)
    top, bottom = add_stacked_panels(figure, 2, 2.4)
    chosen = x != 0
    top.axhline(0, color=FAINT, linewidth=0.8)
    top.vlines(features[chosen], 0, x[chosen], color=INK, linewidth=0.9)
    top.set_ylabel("coefficient")
    for side in (-1, 1):
        bottom.axhline(side, color=FAINT, linestyle="--", linewidth=0.9, label="threshold")
    bottom.plot(features[~chosen], ratio[~chosen], ".", color=FAINT, markersize=2, label="coefficient is 0")
    mark(bottom, features, ratio, chosen, "selected")
    bottom.set(xlabel=f"feature ({chosen.sum():,} of these {x.size:,} are selected)", ylabel="correlation / weight")
    figure.align_ylabels()
