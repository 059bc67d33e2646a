"""The size of an instance, without generating it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _core
from .from_core import mirrored
from .keywords import checked_keywords, native_recipe, takes_options
from .options import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, kw_only=True)
class Overflow:
    """A matrix that a solver may store or form, and that has more entries than a signed 32-bit integer counts."""

    matrix: str  # "Q", "A", "KKT", "AtA", "AAt" or "factor".
    entries: float
    proven: bool  # If true, `entries` is a lower bound. If false, it is an estimate.


@dataclass(frozen=True, kw_only=True)
class Plan:
    n: int
    m: int
    nnz_q: float
    nnz_a: float
    file_bytes: float
    memory_bytes: float  # A rank, while it writes the file.
    verify_memory_bytes: float  # A rank.
    seconds: float  # To write and verify the file, by a model.
    overflows: tuple[Overflow, ...] = ()


@takes_options
def plan(
    *, mpi_ranks: int | None = None, ranks: int = 1, disk_rate: float | None = None, **options: Unpack[Options]
) -> Plan:
    """What `qpforge plan` predicts for so many ranks, and a file system of `disk_rate` GB/s.

    `ranks` is the older name of `mpi_ranks`.
    """
    ranks = ranks if mpi_ranks is None else mpi_ranks
    rate = None if disk_rate is None else 1e9 * disk_rate
    found = _core.plan(native_recipe(checked_keywords(options)), int(ranks), rate)
    return mirrored(Plan, found, overflows=tuple(mirrored(Overflow, one) for one in found.overflows))
