"""The picture of `svm`: the weights, and the score of each sample against the margin."""

import numpy as np
from matplotlib.figure import Figure

from ...instance import Vector
from ..optimum import Optimum
from ..window import Variables
from .style import FAINT, INK, add_stacked_panels, mark

FEATURES, SAMPLES = 2500, 2000
SECOND_CLASS = "#f4a259"


def draw(figure: Figure, optimum: Optimum) -> None:
    weights = optimum.variables("weights", 1, FEATURES)
    draw_classifier(figure, optimum, weights, weights.x[0])


def draw_linear(figure: Figure, optimum: Optimum) -> None:
    """Draw the family's linear program, in which each weight is the difference of two variables."""
    positive, negative = (optimum.variables(f"{sign}_weights", 1, FEATURES) for sign in ("positive", "negative"))
    draw_classifier(figure, optimum, positive, positive.x[0] - negative.x[0])


def draw_classifier(figure: Figure, optimum: Optimum, features: Variables, weights: Vector) -> None:
    top, bottom = add_stacked_panels(figure, 2, 2.4, share=False)
    top.axhline(0, color=FAINT, linewidth=0.8)
    top.vlines(features.axis(1)[weights != 0], 0, weights[weights != 0], color=INK, linewidth=0.9)
    top.set(xlabel="feature, from the commonest", ylabel="weight")
    bottom.set(xlabel="sample", ylabel="score")
    margins = optimum.rows("margins", SAMPLES)
    if not (pieces := margins.rows_of(optimum.A)):
        return
    (rows,) = pieces
    # A row ends with the label and then 1 for the slack, both times the row's scale.
    labels, slacks = rows.data[rows.indptr[1:] - 2], rows.indptr[1:] - 1
    terms = rows.data * optimum.x_at(rows.indices)
    scores = (np.add.reduceat(terms, rows.indptr[:-1]) - terms[slacks]) / labels
    samples, is_support = margins.axis(0), margins.lam != 0
    for label, colour in ((1, INK), (-1, SECOND_CLASS)):
        own = np.sign(labels) == label
        bottom.plot(samples[own], scores[own], ".", color=colour, markersize=2, label=f"label {label:+}")
        bottom.axhline(label, color=FAINT, linestyle="--", linewidth=0.9, label="margin")
    mark(bottom, samples, scores, is_support & (terms[slacks] == 0), "on the margin")
    figure.align_ylabels()
