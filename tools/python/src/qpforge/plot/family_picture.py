"""The choice of a picture for a structured family's optimum. The family is recognised by its blocks."""

from collections.abc import Callable
from dataclasses import dataclass

from matplotlib.figure import Figure

from ..blocks import Blocks
from ..errors import InputError
from ..families import FAMILIES
from ..from_core import blocks_from
from ..stored import StoredFile, StoredMatrix
from .optima import control, energy, fields, lasso, network, portfolio, shape, svm, transport
from .optima.style import add_legend
from .optimum import Optimum

DEFAULT_INFINITY = 1e20  # Solvers commonly take this for infinity. It applies unless the recipe has --infinity.


class NoPicture(InputError):
    """The file is sound, but its optimum has no picture."""


class NoFamily(NoPicture):
    """The file is not of a structured family, so the lack of a picture needs no remark."""


@dataclass(frozen=True)
class Picture:
    family: str
    draw: Callable[[Figure, Optimum], None]
    blocks: str  # The blocks that `draw` reads, each written as name(axes).


PICTURES = (
    Picture("control", control.draw, "states(stage,state) inputs(stage) rates(stage)"),
    Picture("control", control.draw_least_fuel, "states(stage,state) thrusts(stage,direction)"),
    Picture("pde", fields.draw_pde, "state(y,x) control(y,x)"),
    Picture("pde", fields.draw_pde, "state(z,y,x) control(z,y,x)"),
    Picture("obstacle", fields.draw_obstacle, "displacement(y,x)"),
    Picture("shape", shape.draw, "fit(curve,point) differences(curve,point)"),
    Picture("portfolio", portfolio.draw, "holdings(asset) exposures(factor) sectors(sector)"),
    Picture("lasso", lasso.draw, "coefficients(feature) magnitudes(feature) above(feature) below(feature)"),
    Picture("network", network.draw, "flows(commodity,layer,arc) capacities(layer,arc)"),
    Picture("transport", transport.draw, "plan(down,across) sources(y,x) targets(y,x)"),
    Picture("svm", svm.draw, "weights(collection,feature) margins(sample)"),
    Picture(
        "svm",
        svm.draw_linear,
        "positive_weights(collection,feature) negative_weights(collection,feature) margins(sample)",
    ),
    Picture("energy", energy.draw, energy.BLOCKS),
)


def picture_for(blocks: Blocks) -> Picture | None:
    """Return the first picture whose blocks are all present, or None.

    The recipe cannot serve here, since a file that was loaded and saved again has blocks but no recipe.
    """
    present = {f"{block.name}({','.join(block.axes)})" for block in (*blocks.variables, *blocks.rows)}
    return next((picture for picture in PICTURES if present.issuperset(picture.blocks.split())), None)


def draw_optimum(name: str, file: StoredFile, Q: StoredMatrix, A: StoredMatrix, place: float) -> Figure:
    """Draw the file's optimum, or raise NoPicture with the reason why that cannot be done."""
    recipe, blocks = file.description.recipe, blocks_from(file.description.blocks)
    picture = picture_for(blocks)
    if picture is None:
        if recipe.get("family") in FAMILIES and recipe.get("shuffle") == "true":
            raise NoPicture("--shuffle has hidden the family's structure")
        raise NoFamily("it does not have the blocks of a structured family")
    if (claims := file.description.claims) and claims.status.name != "optimal":
        raise NoPicture(f"the problem is {claims.status.name}, so it has no optimum")
    if "/solution/x" not in file.lengths or (A.rows and "/solution/lambda" not in file.lengths):
        raise NoPicture("the file holds no optimum with multipliers")
    if read_number(recipe, "column-decades", 0):
        raise NoPicture("--column-decades has given each variable its own unit, which hides the optimum's shape")
    optimum = Optimum(file, Q, A, blocks, place, read_number(recipe, "infinity", DEFAULT_INFINITY))
    figure = Figure(layout="constrained")
    picture.draw(figure, optimum)
    add_legend(figure)
    window = f"\nshowing {', '.join(optimum.cuts.values())}" if optimum.cuts else ""
    figure.suptitle(
        f"{name}: the optimum of {picture.family}, n = {Q.rows:,}, m = {A.rows:,}{window}", parse_math=False
    )
    return figure


def read_number(recipe: dict[str, str], option: str, default: float) -> float:
    try:
        return float(recipe.get(option, default))
    except ValueError:
        raise InputError(f"the recipe has {option} = {recipe[option]}, which is not a number") from None
