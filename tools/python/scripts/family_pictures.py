"""Redraws the families' pictures in docs/images, with the package's environment active: family_pictures.py"""

import io
import tempfile
from pathlib import Path

from PIL import Image

from qpforge.families import FAMILIES
from qpforge.plot.cli import figure_of
from qpforge.program import run_program

FOLDER = Path(__file__).resolve().parents[3] / "docs" / "images" / "families"
COLOURS = 128  # A palette makes the files a third of the size.


def redraw(family: str, scratch: Path) -> None:
    instance, picture = scratch / f"{family}.h5", io.BytesIO()
    run_program("generate", "--family", family, "-n", 5000, "-o", instance)
    figure_of(instance, "optimum").savefig(picture, format="png", dpi=100)
    Image.open(picture).convert("RGB").quantize(COLOURS).save(FOLDER / f"{family}.png", optimize=True)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for name in FAMILIES:
            redraw(name, Path(scratch))
