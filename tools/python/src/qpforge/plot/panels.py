"""The picture of the matrices, in four panels: the patterns of Q and A, the spectrum of Q, and the row lengths."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .spectrum import Spectrum
from .survey import Survey

# The colour map leaves out the palest blues, so that a single entry shows on white.
INK = ListedColormap(colormaps["Blues"](np.linspace(0.4, 1, 128)))


def draw(title: str, Q: Survey, A: Survey, spectrum: Spectrum) -> Figure:
    figure = Figure(figsize=(10, 8.5), layout="constrained")
    figure.suptitle(title, parse_math=False)
    draw_pattern(figure, figure.add_subplot(2, 2, 1), Q)
    draw_pattern(figure, figure.add_subplot(2, 2, 2), A)
    draw_spectrum(figure.add_subplot(2, 2, 3), spectrum)
    draw_row_lengths(figure.add_subplot(2, 2, 4), [Q, A])
    return figure


def draw_pattern(figure: Figure, axes: Axes, matrix: Survey) -> None:
    axes.set_title(f"{matrix.name}: {matrix.rows:,} × {matrix.columns:,}\n{matrix.density.sum():,} entries")
    if not matrix.density.any():
        axes.set_axis_off()
        return
    most = int(matrix.density.max())
    image = axes.imshow(
        np.ma.masked_equal(matrix.density, 0),
        cmap=INK,
        norm=LogNorm(1 if most > 1 else 0.1, most),
        extent=(-0.5, matrix.columns - 0.5, matrix.rows - 0.5, -0.5),
        aspect="equal" if 0.25 <= matrix.rows / matrix.columns <= 4 else "auto",
        interpolation="nearest",
    )
    axes.spines[:].set_position(("outward", 3))  # The frame would hide a dense first or last row.
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True))
    if most > 1:
        figure.colorbar(image, ax=axes, label="entries in a cell", shrink=0.7)


def draw_spectrum(axes: Axes, spectrum: Spectrum) -> None:
    values = spectrum.values
    positive = values[values > 0]
    axes.plot(spectrum.places, values, marker="." if values.size <= 200 else "")
    axes.set(title=f"Eigenvalues of Q ({spectrum.source})", xlabel="place in ascending order")
    if positive.size and positive[-1] > 100 * positive[0]:
        if positive.size == values.size:
            axes.set_yscale("log")
        else:
            axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(positive[0])))
    axes.grid(alpha=0.3)


def draw_row_lengths(axes: Axes, matrices: list[Survey]) -> None:
    for matrix, marker in zip(matrices, "ox", strict=True):
        axes.plot(list(matrix.row_lengths), list(matrix.row_lengths.values()), marker, label=matrix.name)
    if max(max(matrix.row_lengths, default=0) for matrix in matrices) > 200:
        axes.set_xscale("symlog", linthresh=1)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Row lengths", xlabel="entries in the row", ylabel="rows", yscale="log")
    axes.set_xlim(left=-0.5)
    axes.grid(alpha=0.3)
    axes.legend()
