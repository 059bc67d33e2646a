import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from ..campaign import option_values as values
from ..console import command_parser
from ..harness.ladder_records import LadderSettings

DESCRIPTION = """Runs solvers over a ladder of sizes and rank counts. It generates each instance, solves it and
checks the answer in parallel, and writes report.html and results.csv. The same command continues a stopped ladder.
All other options are the recipe, as for 'qpforge generate'."""
EXAMPLES = """examples:
  qpforge-ladder -o ladder --sizes 1e3,1e4,1e5 --solvers piqp,osqp --adapter mine.py --family control
  qpforge-ladder -o ladder --sizes 1e4,1e5,1e6 --mpi-ranks 1,2,4 --command './solve {instance} {solution}' --family pde
  jobs/submit ladder -o ladder --sizes 1e7,1e8 --mpi-ranks 64,256 --command './solve {recipe} {solution}' --preset box

A command is one rank's, without mpirun. It reads {instance}, or {recipe} for qpforge::read_recipe. It writes
{solution} (HDF5), or {x} and perhaps {lambda} and {z} (text). It may take {tolerance}, {n} and {ranks}, and print
lines such as 'status: optimal', 'iterations: 12' and 'seconds: 0.12'. The other solvers run in one process.
QPFORGE_PROGRAM names the qpforge that has MPI."""


def make_parser() -> argparse.ArgumentParser:
    parser = command_parser("qpforge-ladder", DESCRIPTION, EXAMPLES)
    parser.usage = "%(prog)s -o FOLDER --sizes LIST [--solvers LIST] [--command COMMAND] [options] RECIPE..."
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="FOLDER", help="which all nodes must see")
    add("--sizes", type=values.sizes, metavar="LIST", help="numbers of variables; for a family, targets")
    add("--mpi-ranks", type=values.sizes, default=[1], metavar="LIST", help="numbers of ranks (1)")
    add(
        "--launcher",
        default=os.environ.get("QPFORGE_LAUNCHER") or "mpirun",
        metavar="COMMAND",
        help="starts the ranks, given -n RANKS (QPFORGE_LAUNCHER, or mpirun)",
    )

    solvers = parser.add_argument_group("solvers")
    add = solvers.add_argument
    add("--command", action="append", default=[], metavar="[NAME=]COMMAND", help="an MPI solver; may be repeated")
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
        help=f"CPU time and time asleep, for each rank of a run ({defaults.time_limit:g})",
    )
    add("--memory-limit", type=values.positive, default=0.0, metavar="GIB", help="for each rank (none)")
    add("--strict", action="store_true", help="exit with status 1 unless every verdict is 'right'")

    add = parser.add_argument_group("running").add_argument
    add("--keep", action="store_true", help="keep the instances and the answers, in FOLDER/instances")
    add("--force", action="store_true", help="run again what is already in the folder")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--dry-run", action="store_true", help="run nothing; check the options, and print what is needed as JSON")
    add("--report-only", action="store_true", help="run nothing; write the report from the results so far")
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
