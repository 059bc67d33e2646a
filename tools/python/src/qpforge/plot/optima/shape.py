"""The picture of `shape`: the data, the fit and its knots, and the multipliers that hold the fit between the knots."""

import numpy as np
from matplotlib.figure import Figure

from ..optimum import Optimum
from .style import ACTIVE, FAINT, INK, add_stacked_panels

POINTS = 5000


def draw(figure: Figure, optimum: Optimum) -> None:
    fit, differences = optimum.variables("fit", 1, POINTS), optimum.rows("differences", 1, POINTS)
    points, x = fit.axis(1), fit.x[0]
    top, bottom = add_stacked_panels(figure, 2, 2.4)
    for Q in fit.rows_of(optimum.Q) or []:  # Q is I unless --cost-decades scaled it.
        top.plot(
            points, -fit.read("/p")[0] / np.asarray(Q.sum(axis=1)).ravel(), ".", color=FAINT, markersize=2, label="data"
        )
    top.plot(points, x, color=INK, label="fit")
    order = optimum.block("fit").shape[1] - optimum.block("differences").shape[1]
    if found := differences.values_and_sides(optimum.A):
        values, lower, upper = (part.ravel() for part in found)
        knots = differences.axis(1)[~((values <= lower) | (values >= upper))] + order // 2
        knots = knots[(points[0] <= knots) & (knots <= points[-1])]
        top.plot(knots, x[knots - points[0]], "o", color="black", markerfacecolor="white", markersize=4, label="knot")
    top.set_ylabel("value")
    bottom.plot(differences.axis(1) + order / 2, abs(differences.lam[0]), color=ACTIVE, linewidth=1)
    bottom.set(xlabel="point", ylabel=f"|λ| of the differences\nof order {order}")
    figure.align_ylabels()
