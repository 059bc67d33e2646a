import argparse
from collections.abc import Sequence
from pathlib import Path

from ..atomic import atomic_output
from ..console import command_parser, exit_status_of
from ..errors import InputError
from ..layout import open_file, open_matrices
from .panels import draw
from .spectrum import spectrum_of
from .survey import survey

FORMATS = (".png", ".svg", ".pdf")


def main(words: Sequence[str] | None = None) -> int:
    parser = command_parser(
        "qpforge-plot",
        "Draws the sparsity of Q and A, the spectrum and the row lengths, in bounded memory for any size.",
        "examples:\n  qpforge-plot big.h5\n  qpforge-plot big.h5 -o big.pdf",
    )
    parser.add_argument("file", type=Path, metavar="FILE.h5")
    parser.add_argument("-o", "--output", type=Path, help=f"a name that ends in {', '.join(FORMATS)} (FILE.png)")
    parser.add_argument("--force", action="store_true", help="overwrite the output")
    arguments = parser.parse_args(words)
    return exit_status_of(parser.prog, lambda: plot(arguments))


def plot(arguments: argparse.Namespace) -> int:
    source = arguments.file
    output = arguments.output or source.parent / f"{source.stem}.png"
    if output.suffix.lower() not in FORMATS:
        raise InputError(f"--output {output}: the name must end in one of {', '.join(FORMATS)}")
    if output.exists() and output.samefile(source):
        raise InputError(f"--output {output} is the input")
    with atomic_output(output, force=arguments.force, how_to_force="--force") as partial:
        with open_file(source) as file:
            Q, A = open_matrices(file)
            figure = draw(source.name, survey(Q), survey(A), spectrum_of(file, Q))
        figure.savefig(partial, format=output.suffix[1:].lower(), dpi=130)
    print(output)
    return 0
