"""What a recipe generates must never change by accident, nor depend on the CPU's instruction set."""

import hashlib
import json
from pathlib import Path

import h5py
import pytest

from support.program import generate

PINNED = json.loads(Path(__file__).with_name("pinned.json").read_text())


def digest(path):
    """Return a hash of the names and contents of all datasets."""
    found = hashlib.sha256()
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        for name in sorted(name for name in names if isinstance(file[name], h5py.Dataset)):
            found.update(name.encode() + file[name][:].tobytes())
    return found.hexdigest()[:16]


@pytest.mark.every_build
@pytest.mark.parametrize("recipe", PINNED)
def test_a_recipe_keeps_its_data_on_every_instruction_set(tmp_path, recipe):
    for instructions in ("baseline", "avx2", "avx512"):
        path = generate(tmp_path / "pinned.h5", f"{recipe} --no-verify", env={"QPFORGE_SIMD": instructions})
        assert digest(path) == PINNED[recipe], instructions
        path.unlink()
