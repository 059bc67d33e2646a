"""Writes src/qpforge/options.py from the generator's table of options, for type checkers and editors to read."""

import textwrap
from pathlib import Path

from qpforge.keywords import DECLARED

TARGET = Path(__file__).resolve().parents[1] / "src" / "qpforge" / "options.py"
ALIASES = {"family": "Family", "preset": "Preset"}
HEAD = '''"""The types of the keywords. Do not edit: scripts/write_options.py writes this from the generator's table."""

from os import PathLike
from typing import Literal, TypedDict

from numpy.typing import ArrayLike

# fmt: off
'''


def wrap_line(line: str, indent: int) -> str:
    return textwrap.fill(line, 120, subsequent_indent=" " * indent, break_on_hyphens=False) + "\n"


def options_text() -> str:
    text = HEAD + "".join(wrap_line(f"{alias} = {DECLARED[name].annotation}", 4) for name, alias in ALIASES.items())
    text += '\n\nclass Options(TypedDict, total=False):\n    """The options of a recipe."""\n\n'
    for keyword, option in DECLARED.items():
        text += wrap_line(f"    {keyword}: {ALIASES.get(keyword, option.annotation)} | None", 8)
        text += wrap_line(f'    """{option.description}"""', 4)
    return text


if __name__ == "__main__":
    TARGET.write_text(options_text(), encoding="utf-8")
