import argparse
import sys
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..console import exit_status_of
from ..errors import InputError
from .campaign import Campaign
from .cases import Case, file_case, list_cases, planted_cases
from .folder import REPORT
from .fuzz.grouping import causes_of
from .fuzz.own_failure import OwnFailure
from .fuzz.search import Search
from .fuzz.stream import scope_of
from .fuzz.summary import search_summary
from .journal import CAMPAIGN, read_results, reporting_turn
from .library_solver import LibrarySolver
from .options import parse_options
from .overrides import refuse_bad_overrides
from .recipe import Recipe
from .sandbox import Sandbox
from .selection import choose_solvers, installed_witnesses
from .settings import Settings
from .stopping import EXIT_RESUMABLE, runs_to_its_end
from .summary import summary
from .user_files import digest_of, find_problems
from .verdict import Verdict


def main(words: Sequence[str] | None = None) -> int:
    options = parse_options(sys.argv[1:] if words is None else words)
    return exit_status_of("qpforge-stress", lambda: report(options) if options.report_only else stress(options))


def report(options: argparse.Namespace, campaign: Campaign | Search | OwnFailure | None = None) -> int:
    """The files cover the whole folder. The summary and the exit status cover the campaign, if one has just run."""
    from .report.files import write_report  # Matplotlib is slow to import, and the solvers' processes do not need it.

    settings = CAMPAIGN.read_settings(options.output)
    with reporting_turn(options.output):
        results = read_results(options.output)
        own = campaign.own_results(results) if campaign else results
        write_report(options.output, settings, results)
    runs, inspections, causes = list(own.runs.values()), list(own.inspections.values()), causes_of(own.findings)
    parts = [summary(runs, inspections)] if runs or inspections or not own.is_search else []
    parts += [search_summary(own.rounds, causes, options.output)] if own.is_search else []
    print("\n\n".join([*parts, f"report: {options.output / REPORT}"]))
    if (campaign or options.strict) and (refused := sum(bool(one.refusal) for one in inspections)):
        raise InputError(f"{refused} of the files could not be run")
    is_clean = all(run.verdict is Verdict.RIGHT for run in runs) and all(cause.best.objections for cause in causes)
    return int(options.strict and not is_clean)


def stress(options: argparse.Namespace) -> int:
    campaign = plan_campaign(options)
    CAMPAIGN.claim(options.output, campaign.sandbox.settings)
    if not runs_to_its_end("qpforge-stress", campaign.sandbox.stop, lambda: campaign.run(*options.shard)):
        return EXIT_RESUMABLE
    return report(options, campaign)


def plan_campaign(options: argparse.Namespace) -> Campaign | Search | OwnFailure:
    solvers = choose_solvers(options.solvers, options.command, options.set)
    witnesses = installed_witnesses() if options.fuzz or options.reduce else []
    settings = Settings(
        options.tolerance, options.relative, options.time_limit, options.memory_limit, criterion=options.criterion
    )
    needs_qpsolvers = any(isinstance(solver, LibrarySolver) for solver in [*solvers, *witnesses])
    sandbox = Sandbox(settings, threading.Event(), [__name__, *["qpsolvers"] * needs_qpsolvers])
    refuse_bad_overrides(solvers, sandbox)
    folder, jobs, trials = options.output, options.jobs, options.shrink_trials
    if options.reduce:
        return OwnFailure(folder, solvers, witnesses, sandbox, jobs, trials, options.force, options.reduce)
    if options.fuzz:
        scope = scope_of(options.families, options.difficulties, options.sizes, Recipe.parse(options.generate))
        return Search(
            folder, solvers, witnesses, sandbox, jobs, trials, options.force, scope, options.seeds, options.fuzz
        )
    return Campaign(folder, shard_cases(options), solvers, sandbox, jobs, options.shrink, trials, options.force)


def shard_cases(options: argparse.Namespace) -> list[Case]:
    extra = Recipe.parse(options.generate)
    if options.steps:
        if extra.only("step", "drift").options:
            raise InputError("with --steps, give neither 'step' nor 'drift' after --")
        extra = extra.updated(step=options.steps, drift=options.drift)
    cases = list_cases(options.presets, options.sizes, options.seeds, extra, options.families, options.difficulties)
    for path in find_problems(options.files):
        cases += planted_cases(path, options.seeds, extra) if options.steps else [file_case(path)]
    shard, shards = options.shard
    digest = cache(lambda file: digest_of(Path(file)) if file else "")
    return [
        replace(case, is_sequence=bool(options.steps), digest=digest(case.recipe.file)) for case in cases[shard::shards]
    ]
