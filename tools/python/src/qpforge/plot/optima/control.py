"""The picture of `control`: the trajectory, the input and its rate, between their limits."""

import numpy as np
import numpy.typing as npt
from matplotlib.figure import Figure

from ...instance import Vector
from ..optimum import Optimum
from .style import add_stacked_panels, draw_with_limits

STAGES = 2000
STATES = ("position", "velocity", "acceleration", "jerk")
MOST_STATES = 8

Curve = tuple[npt.NDArray[np.int64], Vector, Vector, Vector]  # The stages, the values, and their two limits.


def draw(figure: Figure, optimum: Optimum) -> None:
    curves, inputs = curves_of_states(optimum), optimum.variables("inputs", STAGES)
    curves["input"] = inputs.axis(0), inputs.x, inputs.lower, inputs.upper
    rates = optimum.rows("rates", STAGES)
    if rate := rates.values_and_sides(optimum.A):
        curves["rate of input"] = rates.axis(0), *rate
    draw_curves(figure, curves)


def draw_least_fuel(figure: Figure, optimum: Optimum) -> None:
    """Draw the family's linear program, whose input is the difference of two opposed thrusts."""
    curves, thrusts = curves_of_states(optimum), optimum.variables("thrusts", STAGES, 2)
    curves["input"] = thrusts.axis(0), thrusts.x[:, 0] - thrusts.x[:, -1], -thrusts.upper[:, -1], thrusts.upper[:, 0]
    draw_curves(figure, curves)


def curves_of_states(optimum: Optimum) -> dict[str, Curve]:
    states = optimum.variables("states", STAGES, MOST_STATES)
    curves = {}
    for column, state in enumerate(states.axis(1)):
        name = STATES[state] if state < len(STATES) else f"state {state}"
        curves[name] = states.axis(0), states.x[:, column], states.lower[:, column], states.upper[:, column]
    return curves


def draw_curves(figure: Figure, curves: dict[str, Curve]) -> None:
    panels = add_stacked_panels(figure, len(curves), 1.05)
    for axes, (name, curve) in zip(panels, curves.items(), strict=True):
        draw_with_limits(axes, *curve)
        axes.set_ylabel(name)
    panels[-1].set_xlabel("stage")
    figure.align_ylabels()
