"""The options of qpforge-stress, their defaults and their conflicts."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path

from .. import _core
from ..benchmark import SUITE_NAME, TIERS
from ..campaign import option_values as values
from ..console import CommandParser, Common
from ..families import DEFAULT_DIFFICULTY, FAMILIES
from ..harness.records import PRESET_CHOICES
from ..harness.search_records import TRIGGERS
from ..harness.selection import ALL
from ..harness.verdict import SERIOUS
from ..keywords import DECLARED
from ..solvers.settings import Settings

# The defaults without and with --quick.
FULL = {"sizes": [10, 100, 1000], "seeds": [1, 2, 3], "time_limit": Settings.time_limit, "shrink_trials": 80}
QUICK = {"sizes": [10, 100], "seeds": [1], "time_limit": 2.0, "shrink_trials": 30}
REDUCTION_TRIALS = 2000
LARGEST_FUZZED_SIZE = 100
PURPOSE = """Run solvers on hard instances, grade each answer, shrink the failures, and write
FOLDER/report.html. With --fuzz, search for faults instead, and reduce each to a
tiny problem. Giving the same command again continues a stopped run."""
EXAMPLES = """qpforge-stress --quick
qpforge-stress -o paper --suite small --adapter mine.py --solvers all
qpforge-stress -o search --fuzz 300 --adapter mine.py
qpforge-stress -o small --reduce model.mps --solvers osqp"""
MORE_EXAMPLES = """qpforge-stress -o pdlp --suite small --tolerance 1e-4,1e-8 --criterion pdlp
qpforge-stress -o deep --solvers osqp,piqp --sizes 10,1e4 --seeds 1-20
qpforge-stress -o banded --presets box -- --method cholesky --bandwidth 8
qpforge-stress -o hard --families control,pde --difficulties 3,5 --sizes 5000
qpforge-stress -o own --files model.mps more-models/
qpforge-stress -o warm --families control --sizes 500 --steps 10
qpforge-stress -o replay --files search/findings --solvers highs --strict
qpforge-stress -o two --solvers osqp --variant b=osqp --set b.polishing=true
qpforge-stress -o mine --command 'mine=./solve {qps} {tolerance} --out {x}'"""
NOTES = """Options after -- go to 'qpforge generate', for every instance that is generated.

An adapter is a Python file that defines solve(problem, tolerance). It takes a
qpforge.Instance, and returns x or a qpforge.Solution.

A command reads the problem from {instance}, {qps}, {mat} or {mtx}. It writes
{solution} as HDF5, or {x} and perhaps {lambda} and {z} as text. It may print
lines such as 'status: infeasible', 'iterations: 12' and 'seconds: 0.12'. In a
warm run, {start_solution}, {start_x}, {start_lambda} and {start_z} name its
files from the step before. In any other run they are empty."""


def make_parser() -> argparse.ArgumentParser:
    parser = CommandParser(
        "qpforge-stress",
        usage="[options] [-- options of qpforge generate]",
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
        default=Path("stress-report"),
        metavar="FOLDER",
        help=Common("folder for the results (default: stress-report)"),
    )
    add(
        "--quick",
        action="store_true",
        help=Common(
            "a short run: presets and families at n = 10 and 100, one seed, 2 s for a run, and 30 trials to shrink"
        ),
    )

    add = parser.add_argument_group("instances").add_argument
    add(
        "--suite",
        type=values.suite_parts,
        metavar="LIST",
        help=Common(f"run tiers or instances of the benchmark {SUITE_NAME}; the tiers are {', '.join(TIERS)}"),
    )
    add(
        "--presets",
        type=values.presets,
        metavar="LIST",
        help=f"presets to run, from {', '.join(PRESET_CHOICES)}; or all, which leaves out the overflow ones "
        "(default: all, but none with --suite, --families or --files)",
    )
    add(
        "--families",
        type=values.families,
        metavar="LIST",
        help=f"structured families to run, from {', '.join(FAMILIES)}; or all "
        "(default: none, but all with --quick unless --suite, --presets or --files is given)",
    )
    add(
        "--difficulties",
        "--difficulty",
        type=values.difficulties,
        metavar="LIST",
        help=f"difficulties of the families: numbers from 1 to 5, ranges, or all (default: {DEFAULT_DIFFICULTY})",
    )
    add(
        "--sizes",
        type=values.sizes,
        metavar="LIST",
        help="numbers of variables, which for a family are targets "
        "(default: 10,100,1000, but an overflow preset has its own)",
    )
    add("--seeds", type=values.seeds, metavar="LIST", help="seeds, and ranges of seeds such as 1-5 (default: 1-3)")
    add(
        "--files",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="run your own problems: instances, QPS, MPS, LP, .mat or .npz files, Matrix Market folders, "
        "or folders of those",
    )
    add(
        "--steps",
        type=values.steps,
        metavar="N",
        help="follow each instance by N steps of its sequence, and solve each from a cold and a warm start",
    )
    add("--drift", metavar="F", help=DECLARED["drift"].help)

    faults = parser.add_argument_group(
        "finding faults",
        "A search starts from --seeds (default: 1). The options --families,\n"
        "--difficulties and --sizes narrow it, as do those after --.",
    )
    add = faults.add_mutually_exclusive_group().add_argument
    add(
        "--fuzz",
        type=values.positive,
        metavar="SECONDS",
        help=Common("search for faults for this many seconds"),
    )
    add("--reduce", type=Path, metavar="FILE", help=Common("reduce a problem that a solver fails on to a tiny one"))
    faults.add_argument(
        "--triggers",
        type=lambda text: values.names_among(text, list(TRIGGERS)),
        metavar="LIST",
        help=f"with --fuzz, the kinds of fault to search for, from {', '.join(TRIGGERS)} (default: all of them)",
    )

    solvers = parser.add_argument_group("solvers")
    values.add_adapter_options(solvers, "all, but none with --adapter, --variant or --command")
    add = solvers.add_argument
    add(
        "--command",
        action="append",
        default=[],
        metavar="NAME=COMMAND",
        help=Common("run an external program as a solver; may be repeated"),
    )

    grading = parser.add_argument_group("grading and limits")
    add = grading.add_argument
    values.add_grading_options(grading, several=True)
    add(
        "--trace", action="store_true", help="also grade the iterates of each run, which takes up to four times as long"
    )
    add(
        "--time-limit",
        type=values.positive,
        metavar="SECONDS",
        help="limit on the CPU time plus the time asleep of each run (default: 10)",
    )
    add(
        "--memory-limit",
        type=values.positive,
        default=Settings.memory_limit,
        metavar="GIB",
        help="limit on the memory of each run (default: 4)",
    )
    add(
        "--shrink",
        type=values.verdicts,
        metavar="LIST",
        help="verdicts whose instances are shrunk, or none, serious or all (default: serious, but none with --suite)",
    )
    add(
        "--shrink-trials",
        type=values.count,
        metavar="COUNT",
        help="number of smaller recipes to try for each failure (default: 80), "
        f"or with --fuzz or --reduce of smaller problems (default: {REDUCTION_TRIALS})",
    )
    add(
        "--strict",
        action="store_true",
        help="exit with status 1 if any verdict is not 'right', or with --fuzz or --reduce if there is a finding",
    )

    add = parser.add_argument_group("running").add_argument
    add(
        "-j",
        "--jobs",
        type=values.count,
        default=min(usable_cores(), 8),
        metavar="COUNT",
        help="number of runs at a time (default: the number of cores, but at most 8)",
    )
    add(
        "--shard",
        type=values.shard,
        default=(0, 1),
        metavar="I/N",
        help="do only part I of N; the parts may run at once, and share the folder",
    )
    add("--force", action="store_true", help="repeat the runs whose results are already in the folder")
    add("--report-only", action="store_true", help="run nothing, and write the report from the results so far")
    return parser


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def parse_options(words: Sequence[str]) -> argparse.Namespace:
    split = words.index("--") if "--" in words else len(words)
    parser = make_parser()
    options = parser.parse_args(words[:split])
    options.generate = words[split + 1 :]
    options.solvers = options.solvers or ([] if options.adapter or options.variant or options.command else [ALL])
    if options.triggers and not options.fuzz:
        parser.error("--triggers applies to --fuzz")
    if options.fuzz or options.reduce:
        return complete_search_options(parser, options)
    options.suite = options.suite or []
    if options.shrink is None:
        options.shrink = frozenset() if options.suite else SERIOUS
    if options.suite and (options.generate or options.steps):
        parser.error("options after -- and --steps do not apply to --suite, whose instances never change")
    if options.suite and (options.sizes or options.seeds) and not options.presets and not options.families:
        parser.error("--sizes and --seeds do not apply to --suite; add --presets or --families")
    if options.drift and not options.steps:
        parser.error("--drift applies to sequences; give their length with --steps")
    if options.files and not options.presets and not options.families:
        if options.sizes:
            parser.error("--sizes does not apply to --files; add --presets or --families")
        if (options.seeds or options.generate) and not options.steps:
            parser.error(
                "--seeds and options after -- do not apply to --files, unless --steps plants sequences in them"
            )
    options.own_sizes = not options.sizes and not options.quick
    for name, default in (QUICK if options.quick else FULL).items():
        if getattr(options, name) is None:
            setattr(options, name, default)
    if not options.presets and not options.families and not options.files and not options.suite:
        options.presets, options.families = [ALL], [ALL] if options.quick else []
    if options.difficulties and not options.families:
        parser.error("--difficulties applies to families; name them with --families")
    options.presets, options.families = options.presets or [], options.families or []
    options.difficulties = options.difficulties or [DEFAULT_DIFFICULTY]
    options.drift = options.drift or str(_core.default_drift)
    return options


def complete_search_options(parser: argparse.ArgumentParser, options: argparse.Namespace) -> argparse.Namespace:
    """Refuse the options that do not apply to --fuzz or --reduce, and fill in the defaults."""
    inapplicable = ["presets", "files", "steps", "drift", "shrink", "suite", "trace"]
    inapplicable += ["families", "difficulties", "sizes", "seeds", "generate"] if options.reduce else []
    for name in inapplicable:
        if getattr(options, name) not in (None, [], False):
            given = "options after -- do" if name == "generate" else f"--{name} does"
            parser.error(f"{given} not apply to {'--reduce' if options.reduce else '--fuzz'}")
    if len(options.tolerance) > 1:
        parser.error(f"{'--reduce' if options.reduce else '--fuzz'} takes one --tolerance")
    if options.sizes and max(options.sizes) > LARGEST_FUZZED_SIZE:
        parser.error(
            f"--fuzz takes sizes up to {LARGEST_FUZZED_SIZE}, since it proves its answers in rational arithmetic"
        )
    options.time_limit = options.time_limit or (QUICK if options.quick else FULL)["time_limit"]
    options.shrink_trials, options.seeds = options.shrink_trials or REDUCTION_TRIALS, options.seeds or [1]
    options.triggers = options.triggers or TRIGGERS
    return options
