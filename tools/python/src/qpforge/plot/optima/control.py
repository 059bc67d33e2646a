"""The trajectory, the input and its rate, between their limits."""

from matplotlib.figure import Figure

from ..optimum import Optimum
from .style import draw_with_limits, stacked_panels

STAGES = 2000
STATES = ("position", "velocity", "acceleration", "jerk")
MOST_STATES = 8


def draw(figure: Figure, optimum: Optimum) -> None:
    states, inputs = optimum.variables("states", STAGES, MOST_STATES), optimum.variables("inputs", STAGES)
    curves = {}
    for column, state in enumerate(states.axis(1)):
        name = STATES[state] if state < len(STATES) else f"state {state}"
        curves[name] = states.axis(0), states.x[:, column], states.lower[:, column], states.upper[:, column]
    curves["input"] = inputs.axis(0), inputs.x, inputs.lower, inputs.upper
    rates = optimum.rows("rates", STAGES)
    if rate := rates.values_and_sides(optimum.A):
        curves["rate of input"] = rates.axis(0), *rate
    panels = stacked_panels(figure, len(curves), 1.05)
    for axes, (name, curve) in zip(panels, curves.items(), strict=True):
        draw_with_limits(axes, *curve)
        axes.set_ylabel(name)
    panels[-1].set_xlabel("stage")
    figure.align_ylabels()
