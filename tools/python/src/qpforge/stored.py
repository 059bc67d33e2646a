"""Reading a file one range at a time. The compiled module knows the format, and refuses a damaged file."""

import os
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _core
from .errors import InputError
from .from_core import Arrays, matrix_from, single_precision_from
from .instance import Matrix
from .names import Names, names_from
from .single_precision import SinglePrecision

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def is_instance_file(path: Path) -> bool:
    """Tell whether the file can be read and begins as an HDF5 file does."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(HDF5_SIGNATURE)) == HDF5_SIGNATURE
    return False


def open_source(path: str | os.PathLike[str], *, solution_only: bool = False, in_parts: bool = False) -> _core.Source:
    """Open an instance file, or anything that `qpforge import` reads, for the compiled module."""
    if not any(os.path.exists(os.path.join(os.fsdecode(path), name)) for name in ("problem.json", "Q.mtx")):
        open(path, "rb").close()  # This raises Python's own FileNotFoundError, PermissionError and so on.
    source, messages = _core.open_file(path, solution_only, in_parts)
    for message in messages:
        warnings.warn(message, stacklevel=4)
    return source


class StoredFile:
    """An open file, for use in a `with` statement. Datasets are named by their paths, such as "/solution/x".

    A long dataset that was declared but never written is refused, since a pass over it might not end. A caller that
    reads only as much as fits the memory may set `in_parts`, and then gets zeros from such a dataset.
    """

    def __init__(self, path: str | os.PathLike[str], *, solution_only: bool = False, in_parts: bool = False) -> None:
        self.path = path
        self._source = open_source(path, solution_only=solution_only, in_parts=in_parts)
        self.description = self._source.description
        self.lengths = self.description.lengths

    def __enter__(self) -> "StoredFile":
        return self

    def __exit__(self, *_: object) -> None:
        del self._source  # While a file stays open, HDF5 shows its old contents to anyone who opens it again.

    def read(self, dataset: str, start: int = 0, stop: int | None = None) -> npt.NDArray[Any]:
        return self._source.read(dataset, start, self.lengths[dataset] if stop is None else stop)

    def names(self, variables: range, rows: range) -> Names:
        return names_from(self._source.name_lines(), self.description.n, variables, rows)

    def single_precision_if_quick(self) -> SinglePrecision | None:
        return single_precision_from(_core.single_precision_if_quick(self._source))

    def matrices(self) -> tuple["StoredMatrix", "StoredMatrix"]:
        """Return Q and A."""
        n, m = self.description.n, self.description.m
        return StoredMatrix(self, "Q", n, n), StoredMatrix(self, "A", m, n)


@dataclass
class StoredMatrix:
    """A CSR matrix in an open file.

    SciPy trusts row offsets and column indices, so they are checked as they are read. Columns need not be sorted.
    """

    file: StoredFile
    name: str
    rows: int
    columns: int

    def __post_init__(self) -> None:
        self.entries = self.file.lengths[f"/{self.name}/data"]
        if (self.offset(0), self.offset(self.rows)) != (0, self.entries):
            raise self._fault("indptr", f"must run from 0 to {self.entries}, the number of entries")

    def offset(self, row: int) -> int:
        return int(self.offsets(row, row)[0])

    def entries_in(self, rows: range) -> int:
        return self.offset(rows.stop) - self.offset(rows.start)

    def offsets(self, start: int, stop: int) -> npt.NDArray[np.int64]:
        """Return the offset at which each row in range(start, stop) begins, and that at which the last one ends."""
        offsets = self.file.read(f"/{self.name}/indptr", start, stop + 1)
        if offsets[0] < 0 or offsets[-1] > self.entries or (offsets[1:] < offsets[:-1]).any():
            raise self._fault("indptr", f"does not ascend from 0 to {self.entries}")
        return offsets

    def column_indices(self, first: int, last: int) -> npt.NDArray[np.integer[Any]]:
        indices = self.file.read(f"/{self.name}/indices", first, last)
        if indices.size and (indices.min() < 0 or indices.max() >= self.columns):
            raise self._fault("indices", f"has a column outside 0 to {self.columns - 1}")
        return indices

    def values(self, first: int, last: int) -> npt.NDArray[np.float64]:
        return self.file.read(f"/{self.name}/data", first, last)

    def arrays(self, rows: range) -> Arrays:
        """Return the three CSR arrays of these rows, by the paths of their datasets."""
        offsets = self.offsets(rows.start, rows.stop)
        first, last = int(offsets[0]), int(offsets[-1])
        parts = {
            "data": self.values(first, last),
            "indices": self.column_indices(first, last),
            "indptr": offsets - first,
        }
        return {f"/{self.name}/{part}": array for part, array in parts.items()}

    def read(self, rows: range) -> Matrix:
        return matrix_from(self.arrays(rows), self.name, self.columns)

    def _fault(self, part: str, fault: str) -> InputError:
        return InputError(f"{self.file.path}: /{self.name}/{part} {fault}")
