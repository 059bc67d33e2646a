import argparse
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from ..atomic import atomic_output
from ..console import command_parser, exit_status_of, note
from ..errors import InputError
from ..stored import StoredFile
from .family_picture import NoFamily, NoPicture, draw_optimum
from .panels import draw
from .spectrum import spectrum_of
from .survey import survey

FORMATS = (".png", ".svg", ".pdf")
EXAMPLES = """examples:
  qpforge-plot big.h5
  qpforge-plot big.h5 --show matrices -o big.pdf
  qpforge-plot long-horizon.h5 --at 0"""


def main(words: Sequence[str] | None = None) -> int:
    parser = command_parser(
        "qpforge-plot",
        "Draws a structured family's optimum, or else the matrices: the sparsity of Q and A, the spectrum and the\n"
        "row lengths. Memory is bounded for any size.",
        EXAMPLES,
    )
    parser.add_argument("file", type=Path, metavar="FILE.h5")
    parser.add_argument("-o", "--output", type=Path, help=f"a name that ends in {', '.join(FORMATS)} (FILE.png)")
    parser.add_argument("--force", action="store_true", help="overwrite the output")
    parser.add_argument("--show", choices=("optimum", "matrices"), help="(the optimum, if it has a picture)")
    parser.add_argument(
        "--at", type=share, default=0.5, metavar="PLACE", help="of the window on a large optimum, from 0 to 1 (0.5)"
    )
    arguments = parser.parse_args(words)
    return exit_status_of(parser.prog, lambda: plot(arguments))


def share(text: str) -> float:
    if not 0 <= (value := float(text)) <= 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not between 0 and 1")
    return value


def plot(arguments: argparse.Namespace) -> int:
    source = arguments.file
    output = arguments.output or source.parent / f"{source.stem}.png"
    if output.suffix.lower() not in FORMATS:
        raise InputError(f"--output {output}: the name must end in one of {', '.join(FORMATS)}")
    if output.exists() and output.samefile(source):
        raise InputError(f"--output {output} is the input")
    with atomic_output(output, force=arguments.force, how_to_force="--force") as partial:
        figure = figure_of(source, arguments.show, arguments.at)
        figure.savefig(partial, format=output.suffix[1:].lower(), dpi=130)
    print(output)
    return 0


def figure_of(source: Path, show: str | None = None, place: float = 0.5) -> Figure:
    if show != "matrices":
        with StoredFile(source, in_parts=True) as file:  # The optimum is drawn from a window of bounded size.
            try:
                return draw_optimum(source.name, file, *file.matrices(), place)
            except NoPicture as reason:
                if show == "optimum":
                    raise InputError(f"{source}: cannot draw the optimum: {reason}") from None
                if not isinstance(reason, NoFamily):
                    note(f"qpforge-plot: drawing the matrices: {reason}")
    with StoredFile(source) as file:
        Q, A = file.matrices()
        return draw(source.name, survey(Q), survey(A), spectrum_of(file, Q))
