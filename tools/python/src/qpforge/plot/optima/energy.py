"""The picture of `energy` at one bus: what meets its demand, the level of its storage, and its price."""

import numpy as np
from matplotlib.figure import Figure

from ..optimum import Optimum
from .style import FAINT, INK, add_stacked_panels, draw_with_limits

PERIODS = 400
QUANTITIES = ("generation", "wind", "level", "flow", "charge", "discharge")
BLOCKS = " ".join(f"{name}(bus,period)" for name in (*QUANTITIES, "balance")) + " limits(kind,bus,period)"
SOURCES = {"generation": FAINT, "wind": "#59a14f", "discharge": INK}
USES = {"charge": "#9ecae9", "flow": "#f4a259"}


def draw(figure: Figure, optimum: Optimum) -> None:
    parts = {name: optimum.variables(name, 1, PERIODS) for name in QUANTITIES}
    periods, level = parts["level"].axis(1), parts["level"]
    power, storage, price = add_stacked_panels(figure, 3, 1.7)
    for sign, colours in ((1, SOURCES), (-1, USES)):
        power.stackplot(periods, [sign * parts[name].x[0] for name in colours], labels=colours, colors=colours.values())
    power.set_ylabel("power, GW")
    # The storage's limit is a row with a capacity in it, and it binds where that row has a multiplier.
    rents = optimum.rows("limits", len(QUANTITIES), 1, PERIODS).lam[QUANTITIES.index("level"), 0]
    full = level.x[0][rents != 0].max(initial=0) or np.nan
    draw_with_limits(storage, periods, level.x[0], level.lower[0], np.full(len(periods), full))
    storage.set_ylabel("stored energy")
    balance = optimum.rows("balance", 1, PERIODS)
    for rows in balance.rows_of(optimum.A) or []:
        scales = rows.data[rows.indptr[:-1]]  # The first entry is 1 before --row-decades.
        price.plot(periods, -balance.lam[0] * scales, color=INK, linewidth=1.1)
    price.set(xlabel="period", ylabel="price")
    figure.align_ylabels()
