"""The options of qpforge-ladder. Any that it does not know belong to the recipe."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from ..campaign import option_values as values
from ..console import CommandParser, Common
from ..harness.ladder_records import LadderSettings

PURPOSE = """Measure how solvers scale over sizes and numbers of MPI ranks. Each instance is
generated, solved and checked in parallel, and FOLDER gets report.html and
results.csv. RECIPE stands for options of 'qpforge generate', without a size."""
EXAMPLES = """qpforge-ladder -o ladder --sizes 1e3,1e4,1e5 --solvers piqp --family control
qpforge-ladder -o ranks --sizes 1e5,1e6 --mpi-ranks 1,2,4 --family pde \\
  --command './solve {instance} {solution}'"""
MORE_EXAMPLES = """jobs/submit ladder -o large --sizes 1e7,1e8 --mpi-ranks 64,256 --preset box \\
  --command './solve {recipe} {solution}'"""
NOTES = """Giving the same command again continues a stopped ladder.

The COMMAND of --command is that of one rank, without mpirun. It reads the file
{instance}, or builds the problem from {recipe} with qpforge::read_recipe. It
writes {solution} as HDF5, or {x} and perhaps {lambda} and {z} as text. It may
take {tolerance}, {n} and {ranks}, and print lines such as 'status: optimal',
'iterations: 12' and 'seconds: 0.12'. All other solvers run in one process.

The environment variable QPFORGE_PROGRAM names the qpforge that has MPI."""


def make_parser() -> argparse.ArgumentParser:
    parser = CommandParser(
        "qpforge-ladder",
        usage="-o FOLDER --sizes LIST [options] RECIPE...",
        purpose=PURPOSE,
        examples=EXAMPLES,
        more_examples=MORE_EXAMPLES,
        notes=NOTES,
    )
    add = parser.add_argument
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FOLDER",
        help=Common("folder for the results, which all nodes must see"),
    )
    add(
        "--sizes",
        type=values.sizes,
        metavar="LIST",
        help=Common("numbers of variables, which for a family are targets"),
    )
    add(
        "--mpi-ranks",
        type=values.sizes,
        default=[1],
        metavar="LIST",
        help=Common("numbers of MPI ranks to run each command on (default: 1)"),
    )
    add(
        "--launcher",
        default=os.environ.get("QPFORGE_LAUNCHER") or "mpirun",
        metavar="COMMAND",
        help="program that starts the ranks, and is given -n RANKS (default: $QPFORGE_LAUNCHER, or mpirun)",
    )

    solvers = parser.add_argument_group("solvers")
    add = solvers.add_argument
    add(
        "--command",
        action="append",
        default=[],
        metavar="[NAME=]COMMAND",
        help=Common("run an MPI program as a solver; may be repeated"),
    )
    values.add_adapter_options(solvers, "none")

    grading = parser.add_argument_group("grading and limits")
    add = grading.add_argument
    defaults = LadderSettings()
    values.add_grading_options(grading)
    add(
        "--time-limit",
        type=values.positive,
        default=defaults.time_limit,
        metavar="SECONDS",
        help=Common(
            f"limit on the CPU time plus the time asleep of each rank in a run (default: {defaults.time_limit:g})"
        ),
    )
    add(
        "--memory-limit",
        type=values.positive,
        default=0.0,
        metavar="GIB",
        help="limit on the memory of each rank (default: no limit)",
    )
    add("--strict", action="store_true", help="exit with status 1 if any verdict is not 'right'")

    add = parser.add_argument_group("running").add_argument
    add("--keep", action="store_true", help="keep the instances and the answers in FOLDER/instances")
    add("--force", action="store_true", help="repeat the runs whose results are already in the folder")
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--dry-run",
        action="store_true",
        help="run nothing, but check the options and print the resources needed as JSON",
    )
    add("--report-only", action="store_true", help="run nothing, and write the report from the results so far")
    return parser


def parse_options(words: Sequence[str]) -> argparse.Namespace:
    split = words.index("--") if "--" in words else len(words)
    parser = make_parser()
    options, recipe = parser.parse_known_args(words[:split])
    options.recipe = [*recipe, *words[split + 1 :]]
    if any(word.partition("=")[0] == "--ranks" for word in options.recipe):
        parser.error("give the numbers of ranks with --mpi-ranks")
    if not options.report_only:
        if not options.sizes:
            parser.error("--sizes is missing")
        if not (options.command or options.solvers or options.adapter or options.variant):
            parser.error("name a solver with --command, --solvers or --adapter")
    return options
