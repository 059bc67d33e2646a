"""Opens our HDF5 files and checks each object before anything is read from it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np
import numpy.typing as npt

from .errors import InputError

FORMAT = "qpforge"
NEWEST_VERSION = 2
UNFINISHED_MARK = b"qpforge partial\n"


@contextmanager
def open_file(path: str | os.PathLike[str]) -> Iterator[h5py.File]:
    """Whatever goes wrong while the file is open is reported under its name."""
    with open(path, "rb") as raw:
        raw.seek(max(0, os.fstat(raw.fileno()).st_size - len(UNFINISHED_MARK)))
        if raw.read() == UNFINISHED_MARK:
            raise InputError(f"{path}: the file is unfinished; 'qpforge generate --resume' continues it")
    try:
        with h5py.File(path, "r", locking=False) as file:
            if (version := integer(file, "format_version", 1)) > NEWEST_VERSION:
                raise InputError(f"format version {version} needs a newer qpforge; this reads 1 to {NEWEST_VERSION}")
            yield file
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, KeyError) as error:
        raise InputError(f"{path}: not an HDF5 file, or a damaged one: {error}") from error


def scalar(owner: h5py.Group, name: str, default: object = None) -> Any:
    value = np.asarray(owner.attrs.get(name, default))
    if value.size != 1:
        raise InputError(f"attribute '{name}' of {owner.name} must be one value")
    item = value.item()
    return item.decode(errors="replace") if isinstance(item, bytes) else item


def integer(owner: h5py.Group, name: str, default: int) -> int:
    value = scalar(owner, name, default)
    if not isinstance(value, int):
        raise InputError(f"attribute '{name}' of {owner.name} must be an integer, not {value!r}")
    return value


def text(owner: h5py.Group, name: str) -> str:
    """Empty if the attribute is absent."""
    value = scalar(owner, name, "")
    if not isinstance(value, str):
        raise InputError(f"attribute '{name}' of {owner.name} must be text, not {value!r}")
    return value


def member(owner: h5py.Group, name: str, kind: type) -> Any:
    link, place = owner.get(name, getlink=True), f"{owner.name.rstrip('/')}/{name}"
    if link is None:
        raise InputError(f"{place} is missing")
    if not isinstance(link, h5py.HardLink):
        raise InputError(f"{place} is a link; the data must be stored in place")
    if not isinstance(found := owner[name], kind):
        raise InputError(f"{place} must be a {kind.__name__.lower()}")
    return found


def vector(owner: h5py.Group, name: str, length: int | None = None, kinds: str = "fiu") -> h5py.Dataset:
    dataset = member(owner, name, h5py.Dataset)
    if dataset.is_virtual or dataset.external:
        raise InputError(f"{dataset.name} keeps its data in another file")
    if dataset.ndim != 1 or dataset.dtype.kind not in kinds:
        raise InputError(f"{dataset.name} must be a vector of {'numbers' if 'f' in kinds else 'integers'}")
    if length not in (None, len(dataset)):
        raise InputError(f"{dataset.name} has {len(dataset)} entries, not {length}")
    return dataset


@dataclass
class StoredMatrix:
    """A CSR group that is read a range at a time."""

    name: str
    rows: int
    columns: int
    data: h5py.Dataset
    indices: h5py.Dataset
    indptr: h5py.Dataset

    @classmethod
    def open(cls, file: h5py.File, name: str) -> "StoredMatrix":
        group = member(file, name, h5py.Group)
        shape = np.asarray(group.attrs.get("shape", ()))
        if shape.shape != (2,) or shape.dtype.kind not in "iu" or shape.min() < 0:
            raise InputError(f"attribute 'shape' of /{name} must be two counts")
        if (encoding := scalar(group, "encoding-type", "csr_matrix")) != "csr_matrix":
            raise InputError(f"/{name} is stored as {encoding!r}, not as 'csr_matrix'")
        rows, data = int(shape[0]), vector(group, "data")
        indices, indptr = vector(group, "indices", len(data), "iu"), vector(group, "indptr", rows + 1, "iu")
        if indptr[0] != 0 or indptr[rows] != len(data):
            raise InputError(f"/{name}/indptr must run from 0 to {len(data)}, the number of entries")
        return cls(name, rows, int(shape[1]), data, indices, indptr)

    def offsets(self, start: int, stop: int) -> npt.NDArray[np.int64]:
        """Where each of the rows from `start` to `stop` begins, and where the last one ends."""
        offsets: npt.NDArray[np.int64] = self.indptr[start : stop + 1].astype(np.int64, copy=False)
        if offsets[0] < 0 or offsets[-1] > len(self.data) or (offsets[1:] < offsets[:-1]).any():
            raise InputError(f"/{self.name}/indptr does not ascend from 0 to {len(self.data)}")
        return offsets

    def column_indices(self, first: int, last: int) -> npt.NDArray[np.integer[Any]]:
        indices: npt.NDArray[np.integer[Any]] = self.indices[first:last]
        if indices.size and (indices.min() < 0 or indices.max() >= self.columns):
            raise InputError(f"/{self.name}/indices has a column outside 0 to {self.columns - 1}")
        return indices


def open_matrices(file: h5py.File) -> tuple[StoredMatrix, StoredMatrix]:
    if scalar(file, "format", "") != FORMAT:
        raise InputError(f"not a qpforge instance: the attribute 'format' is not '{FORMAT}'")
    if "Q" not in file and "solution" in file:
        raise InputError("this is a solution with no problem; load_solution() reads it")
    Q, A = StoredMatrix.open(file, "Q"), StoredMatrix.open(file, "A")
    if not Q.rows == Q.columns == A.columns:
        raise InputError(f"Q is {Q.rows} × {Q.columns} and A is {A.rows} × {A.columns}, which do not fit together")
    return Q, A
