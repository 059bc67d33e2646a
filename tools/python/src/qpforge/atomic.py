"""Writing a file so that it appears whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError


def check_output(path: Path, *, force: bool, how_to_force: str = "force=True") -> None:
    """Raise InputError if `path` exists and `force` is false, if it is a folder, or if its folder is missing."""
    if path.exists() and not force:
        raise InputError(f"{path} exists; {how_to_force} overwrites it")
    if path.is_dir():
        raise InputError(f"{path} is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")


@contextmanager
def atomic_output(path: Path, *, force: bool = True, how_to_force: str = "force=True") -> Iterator[Path]:
    """Yield a temporary path to write to. That file replaces `path` only if the block ends without an exception."""
    check_output(path, force=force, how_to_force=how_to_force)
    partial = path.with_name(f"{path.name}.{secrets.token_hex(4)}.partial")
    try:
        yield partial
        with partial.open("rb") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
