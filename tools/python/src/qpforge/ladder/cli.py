"""Runs a ladder as the options say, and reports on it."""

import argparse
import json
import math
import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..campaign.ladder.command import RankCommand
from ..campaign.ladder.instances import Instances
from ..campaign.ladder.ladder import Ladder
from ..campaign.ladder.launcher import Launcher
from ..console import exit_status_of, note
from ..errors import Error, InputError
from ..harness.folder import LADDER, REPORT
from ..harness.ladder_records import LadderRun, LadderSettings, Place
from ..harness.results import read_ladder
from ..harness.sandbox import Sandbox
from ..harness.selection import Selection
from ..harness.stopping import Resumable, stop_on_signals
from ..harness.verdict import Verdict
from ..program import named_program
from ..solvers.command import require_program, split_command
from .options import parse_options


def main(words: Sequence[str] | None = None) -> int:
    options = parse_options(sys.argv[1:] if words is None else words)
    return exit_status_of("qpforge-ladder", lambda: run_ladder(options))


def run_ladder(options: argparse.Namespace) -> int:
    if options.report_only:
        return print_summary(list(report(options.output).values()), options)
    ladder = plan_ladder(options)
    needs = estimate_needs(ladder)  # This also refuses a recipe that is bad at any size.
    LADDER.refuse_conflicts(ladder.folder, ladder.settings)
    if options.dry_run:
        print(json.dumps(needs, indent=2))
        return 0
    if not named_program() and ladder.launcher.own_ranks > 1:
        note("qpforge-ladder: one rank generates and checks, since QPFORGE_PROGRAM names no qpforge with MPI")
    LADDER.create_or_check(ladder.folder, ladder.settings)
    try:
        with stop_on_signals(ladder.sandbox.stop):
            ladder.run()
    except Resumable:
        raise
    except Error:  # If one size fails, say on a full disk, the smaller sizes are still reported.
        if read_ladder(ladder.folder):
            with suppress(OSError):
                report(ladder.folder)
        raise
    runs = report(ladder.folder)
    return print_summary([runs[place] for place in ladder.places()], options)


def plan_ladder(options: argparse.Namespace) -> Ladder:
    commands: dict[str, RankCommand] = {}
    for command in map(RankCommand.parse, options.command):
        if commands.setdefault(command.name, command) != command:
            raise InputError(f"two commands are called '{command.name}'; name each, as --command NAME=COMMAND")
    starter = split_command(options.launcher, "--launcher") or ("",)
    if not options.dry_run and (commands or named_program()):  # A login node may lack the launcher.
        require_program(starter[0], "--launcher")
    folder, instances = options.output, Instances.parse(options.recipe)
    if not (existing := next(path for path in (folder, *folder.absolute().parents) if path.exists())).is_dir():
        raise InputError(f"-o {folder}: {existing} is not a folder")
    limits = options.time_limit, options.memory_limit
    settings = LadderSettings(
        options.tolerance,
        options.relative,
        *limits,
        str(instances.recipe),
        instances.inputs,
        criterion=options.criterion,
    )
    sandbox = Sandbox(settings, __name__)
    with stop_on_signals(sandbox.stop):
        chosen = options.solvers or [], options.adapter, options.variant, options.set
        adapters = {one.name: one for one in Selection(sandbox, jobs=1).load_adapters(*chosen, list(commands))}
    ranks, launcher = options.mpi_ranks, Launcher(starter, max(options.mpi_ranks), sandbox.stop)
    return Ladder(
        folder,
        settings,
        instances,
        options.sizes,
        ranks,
        commands,
        adapters,
        launcher,
        sandbox,
        options.keep,
        options.force,
    )


def estimate_needs(ladder: Ladder) -> dict[str, float]:
    """Return what --dry-run prints, from which jobs/ladder.sh sizes a job.

    The last four figures are those of `qpforge plan` for the largest size.
    """
    plans = [ladder.instances.plan(size, ladder.launcher.own_ranks) for size in ladder.sizes]
    return {
        "runs": len(ladder.remaining()),
        "ranks": ladder.launcher.own_ranks,
        "time_limit_seconds": math.ceil(ladder.settings.time_limit),
        "memory_limit_mib": math.ceil(1024 * ladder.settings.memory_limit),
    } | {name: plans[-1][name] for name in ("file_bytes", "memory_bytes", "verify_memory_bytes", "seconds")}


def report(folder: Path) -> dict[Place, LadderRun]:
    from ..report.ladder import write_ladder_report  # Matplotlib is slow to import.

    settings, runs = LADDER.read_settings(folder), read_ladder(folder)
    write_ladder_report(folder, settings, list(runs.values()))
    return runs


def print_summary(runs: Sequence[LadderRun], options: argparse.Namespace) -> int:
    """Print the counts of the verdicts, and return the exit status."""
    counts = Counter(run.verdict for run in runs)
    print(", ".join(f"{counts[verdict]} {verdict.label}" for verdict in Verdict if counts[verdict]) or "no runs")
    print(f"report: {options.output / REPORT}")
    return int(options.strict and counts[Verdict.RIGHT] < len(runs))
