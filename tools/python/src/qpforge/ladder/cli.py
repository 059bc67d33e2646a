import argparse
import json
import math
import sys
import threading
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..console import exit_status_of, note
from ..errors import Error, InputError
from ..program import named_program
from ..stress.command_solver import require_program, words_of
from ..stress.folder import REPORT
from ..stress.sandbox import default_to_one_thread
from ..stress.stopping import EXIT_RESUMABLE, runs_to_its_end
from ..stress.verdict import Verdict
from .climb import Ladder
from .command import Command
from .instances import Instances
from .launcher import Launcher
from .options import parse_options
from .results import LADDER, LadderSettings, Place, Rung, read_rungs


def main(words: Sequence[str] | None = None) -> int:
    options = parse_options(sys.argv[1:] if words is None else words)
    return exit_status_of("qpforge-ladder", lambda: run(options))


def run(options: argparse.Namespace) -> int:
    if options.report_only:
        return conclude(list(report(options.output).values()), options)
    ladder = plan_ladder(options)
    needs = needs_of(ladder)  # This also refuses a recipe that is bad at any size.
    LADDER.refuse_conflicts(ladder.folder, ladder.settings)
    if options.dry_run:
        print(json.dumps(needs, indent=2))
        return 0
    if not named_program() and ladder.launcher.own_ranks > 1:
        note("qpforge-ladder: one rank generates and checks, since QPFORGE_PROGRAM names no qpforge with MPI")
    LADDER.claim(ladder.folder, ladder.settings)
    default_to_one_thread()
    try:
        if not runs_to_its_end("qpforge-ladder", ladder.launcher.stop, ladder.climb):
            return EXIT_RESUMABLE
    except Error:  # Such as a size that the disk cannot hold. The smaller ones still count.
        if read_rungs(ladder.folder):
            with suppress(OSError):
                report(ladder.folder)
        raise
    rungs = report(ladder.folder)
    return conclude([rungs[place] for place in ladder.places()], options)


def plan_ladder(options: argparse.Namespace) -> Ladder:
    commands: dict[str, Command] = {}
    for command in map(Command.parse, options.command):
        if commands.setdefault(command.name, command) != command:
            raise InputError(f"two commands are called '{command.name}'; name each, as --command NAME=COMMAND")
    starter = words_of(options.launcher, "--launcher") or ("",)
    if not options.dry_run:  # A login node may lack it.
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
    launcher = Launcher(starter, max(options.mpi_ranks), threading.Event())
    return Ladder(
        folder, settings, instances, options.sizes, options.mpi_ranks, commands, launcher, options.keep, options.force
    )


def needs_of(ladder: Ladder) -> dict[str, float]:
    """The last four are as `qpforge plan` gives them for the largest size. jobs/ladder.sh reads all."""
    plans = [ladder.instances.plan(size, ladder.launcher.own_ranks) for size in ladder.sizes]
    return {
        "runs": len(ladder.remaining()),
        "ranks": ladder.launcher.own_ranks,
        "time_limit_seconds": math.ceil(ladder.settings.time_limit),
        "memory_limit_mib": math.ceil(1024 * ladder.settings.memory_limit),
    } | {name: plans[-1][name] for name in ("file_bytes", "memory_bytes", "verify_memory_bytes", "seconds")}


def report(folder: Path) -> dict[Place, Rung]:
    from .report import write_report  # Matplotlib is slow to import.

    settings, rungs = LADDER.read_settings(folder), read_rungs(folder)
    write_report(folder, settings, list(rungs.values()))
    return rungs


def conclude(rungs: Sequence[Rung], options: argparse.Namespace) -> int:
    counts = Counter(rung.verdict for rung in rungs)
    print(", ".join(f"{counts[verdict]} {verdict.label}" for verdict in Verdict if counts[verdict]) or "no runs")
    print(f"report: {options.output / REPORT}")
    return int(options.strict and counts[Verdict.RIGHT] < len(rungs))
