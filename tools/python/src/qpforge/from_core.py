"""The conversion of the compiled module's results to the package's classes, with no copy of any array."""

import math
from contextlib import suppress
from dataclasses import fields
from typing import Any, TypeAlias, TypeVar, cast

import numpy.typing as npt
import scipy.sparse as sp

from . import _core
from .blocks import Block, Blocks
from .claims import Activity, Claims
from .instance import Instance, Matrix, Solution, Status
from .keywords import DECLARED, keyword_for
from .single_precision import Cast, SinglePrecision

Arrays: TypeAlias = dict[str, npt.NDArray[Any]]
Mirror = TypeVar("Mirror")

# Each vector of an Instance or a Solution, with the path of the dataset that holds it.
OPTIONAL_VECTORS = {name: f"/{name}" for name in ("lb", "ub", "eigenvalues", "b_lower")}
SOLUTION_VECTORS = {"x": "/solution/x", "lam": "/solution/lambda", "z": "/solution/z", "ray": "/solution/ray"}
VECTORS = {"p": "/p", "b": "/b"} | OPTIONAL_VECTORS | SOLUTION_VECTORS


def copy_fields(kind: type[Mirror], native: object, **converted: object) -> Mirror:
    """Return a dataclass of type `kind` whose fields are the like-named attributes of `native`.

    A field that is given in `converted` takes that value instead.
    """
    names = (field.name for field in fields(cast(Any, kind)) if field.name not in converted)
    return kind(**{name: getattr(native, name) for name in names}, **converted)


def matrix_from(arrays: Arrays, name: str, columns: int) -> Matrix:
    """Return the CSR matrix `name`, which is "Q" or "A", from its three arrays."""
    data, indices, offsets = (arrays[f"/{name}/{part}"] for part in ("data", "indices", "indptr"))
    return sp.csr_matrix((data, indices, offsets), (len(offsets) - 1, columns))


def blocks_from(native: _core.Blocks) -> Blocks:
    def convert(block: _core.Block) -> Block:
        axes = block.axes
        return Block(block.name, block.first, tuple(axis.name for axis in axes), tuple(axis.size for axis in axes))

    return Blocks(tuple(map(convert, native.variables)), tuple(map(convert, native.rows)))


def claims_from(native: _core.Claims | None) -> Claims:
    def counts(found: _core.Activity | None) -> Activity | None:
        return Activity(found.active, found.weakly_active, found.inactive) if found else None

    if native is None:
        return Claims()
    return copy_fields(Claims, native, inequalities=counts(native.inequalities), bounds=counts(native.bounds))


def single_precision_from(native: _core.SinglePrecision | None) -> SinglePrecision | None:
    if native is None:
        return None
    answer = None if native.answer is None else copy_fields(Cast, native.answer)
    return SinglePrecision(data=copy_fields(Cast, native.data), answer=answer)


def point_from(arrays: Arrays) -> Solution:
    """Return x and the multipliers alone, with no claim about them."""
    x, lam, z = (arrays.get(SOLUTION_VECTORS[name]) for name in ("x", "lam", "z"))
    return Solution(x=x, lam=lam, z=z)


def solution_from(claims: _core.Claims, arrays: Arrays) -> Solution:
    return copy_fields(
        Solution,
        claims,
        status=cast(Status, claims.status.name),
        objective=None if math.isnan(claims.objective) else claims.objective,
        **{name: arrays.get(path) for name, path in SOLUTION_VECTORS.items()},
    )


def instance_from(description: _core.Description, arrays: Arrays) -> Instance:
    claims = description.claims
    optional: dict[str, Any] = {name: arrays.get(path) for name, path in OPTIONAL_VECTORS.items()}
    return Instance(
        Q=matrix_from(arrays, "Q", description.n),
        p=arrays["/p"],
        A=matrix_from(arrays, "A", description.n),
        b=arrays["/b"],
        equalities=description.equalities,
        solution=solution_from(claims, arrays) if claims else None,
        objective_constant=description.objective_constant,
        blocks=blocks_from(description.blocks),
        claims=claims_from(claims),
        **optional,
    )


def recipe_from(description: _core.Description, arrays: Arrays) -> dict[str, Any] | None:
    """Return the stored recipe as keywords of `generate`.

    Return None if there is no recipe, or if it has an unknown option, names a user's file, or needs a vector that
    `arrays` lacks.
    """
    keywords: dict[str, Any] = {}
    for name, text in description.recipe.items():
        keyword = keyword_for(name)
        if keyword not in DECLARED or DECLARED[keyword].kind == "file":
            return None
        if DECLARED[keyword].kind != "vector":
            keywords[keyword] = parse_value(text)
        elif (vector := arrays.get(VECTORS[keyword])) is not None:
            keywords[keyword] = vector.copy()
        else:
            return None
    return keywords or None


def parse_value(text: str) -> object:
    """Return the value of a stored option as an int, a float or True if it reads as one, and otherwise as text."""
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return True if text == "true" else text
