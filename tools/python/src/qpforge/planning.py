"""The function `plan`, which predicts the size and the cost of an instance without generating it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _core
from .from_core import copy_fields
from .keywords import native_recipe, normalise_keywords, takes_options
from .options import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, kw_only=True)
class Overflow:
    """A matrix that a solver may store or form, and that has more entries than a signed 32-bit integer counts.

    Attributes:
        matrix: "Q", "A", "KKT", "AtA", "AAt" or "factor".
        entries: The number of its entries.
        proven: True if `entries` is a lower bound, and False if it is an estimate.
    """

    matrix: str
    entries: float
    proven: bool


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What `plan` predicts for a recipe.

    Attributes:
        n, m: The numbers of variables and of rows of A.
        nnz_q, nnz_a: The numbers of stored entries of Q and of A.
        file_bytes: The size of the file.
        memory_bytes: The memory that each rank needs to write the file.
        verify_memory_bytes: The memory that each rank needs to verify it.
        seconds: The time to write and verify the file, as a model estimates it.
        overflows: The matrices that would overflow a solver's 32-bit indices.
    """

    n: int
    m: int
    nnz_q: float
    nnz_a: float
    file_bytes: float
    memory_bytes: float
    verify_memory_bytes: float
    seconds: float
    overflows: tuple[Overflow, ...] = ()


@takes_options
def plan(
    *, mpi_ranks: int | None = None, ranks: int = 1, disk_rate: float | None = None, **options: Unpack[Options]
) -> Plan:
    """Return the sizes, memory and time that `qpforge plan` predicts for the options, without generating anything.

    Args:
        mpi_ranks: The number of MPI ranks that will write the file. The default is 1.
        ranks: An older name of `mpi_ranks`.
        disk_rate: The speed of the file system in GB/s, over all ranks.
    """
    ranks = ranks if mpi_ranks is None else mpi_ranks
    rate = None if disk_rate is None else 1e9 * disk_rate
    found = _core.plan(native_recipe(normalise_keywords(options)), int(ranks), rate)
    return copy_fields(Plan, found, overflows=tuple(copy_fields(Overflow, one) for one in found.overflows))
