"""Runs a campaign, a search or a reduction as the options say, and reports on it."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..campaign.campaign import Campaign
from ..campaign.cases import Case, file_case, list_cases, planted_cases, suite_cases
from ..console import exit_status_of
from ..errors import InputError
from ..fuzz.search import Search
from ..fuzz.stream import make_scope
from ..fuzz.user_problem import UserProblem, read_problem
from ..harness.folder import CAMPAIGN, REPORT, lock_report
from ..harness.results import read_results
from ..harness.sandbox import Sandbox
from ..harness.selection import Selection
from ..harness.stopping import stop_on_signals
from ..harness.user_files import find_problems, hash_files
from ..harness.verdict import Verdict
from ..recipe import Recipe
from ..report.findings import causes_of
from ..report.search_summary import NOTHING_RAN, has_run, search_summary
from ..report.summary import summary
from ..solvers.command import Command
from ..solvers.protocol import Solver
from ..solvers.settings import Settings
from .options import parse_options

Work = Campaign | Search | UserProblem


def main(words: Sequence[str] | None = None) -> int:
    options = parse_options(sys.argv[1:] if words is None else words)
    return exit_status_of("qpforge-stress", lambda: report(options) if options.report_only else run_stress(options))


def report(options: argparse.Namespace, work: Work | None = None) -> int:
    """Write the report, print a summary, and return the exit status.

    The report covers the whole folder. The summary and the status cover only `work`, if that has just run.
    """
    from ..report.files import write_report  # Matplotlib is slow to import.

    settings = CAMPAIGN.read_settings(options.output)
    with lock_report(options.output):
        results = read_results(options.output)
        own = work.own_results(results) if work else results
        write_report(options.output, settings, results)
    runs, inspections, causes = list(own.runs.values()), list(own.inspections.values()), causes_of(own.findings)
    parts = [summary(runs, inspections, settings.time_limit)] if runs or inspections or not own.is_search else []
    parts += [search_summary(own, causes, options.output)] if own.is_search else []
    print("\n\n".join([*parts, f"report: {options.output / REPORT}"]))
    if work or options.strict:
        if refused := sum(bool(one.refusal) for one in inspections):
            raise InputError(f"{refused} of the files could not be run")
        if own.is_search and not has_run(own):
            raise InputError(NOTHING_RAN)
    is_clean = all(run.verdict is Verdict.RIGHT for run in runs) and all(cause.best.dismissals for cause in causes)
    return int(options.strict and not is_clean)


def run_stress(options: argparse.Namespace) -> int:
    work = plan_work(options)
    CAMPAIGN.create_or_check(options.output, folder_settings(options, work.sandbox.settings))
    with stop_on_signals(work.sandbox.stop):
        work.run(*options.shard)
    return report(options, work)


def plan_work(options: argparse.Namespace) -> Work:
    """Return the work that the options ask for. Instances are checked first, since trying the solvers takes longer."""
    settings = Settings(
        options.tolerance[0], options.relative, options.time_limit, options.memory_limit, criterion=options.criterion
    )
    CAMPAIGN.refuse_conflicts(options.output, folder_settings(options, settings))
    sandbox, folder, jobs, trials = Sandbox(settings, __name__), options.output, options.jobs, options.shrink_trials
    if options.reduce:
        problem, solvers = read_problem(options.reduce), choose_solvers(options, sandbox)
        return UserProblem(folder, *solvers, sandbox, jobs, trials, options.force, options.reduce, problem)
    if options.fuzz:
        scope = make_scope(options.families, options.difficulties, options.sizes, Recipe.parse(options.generate))
        solvers = choose_solvers(options, sandbox)
        seeds, seconds, triggers = options.seeds, options.fuzz, options.triggers
        return Search(folder, *solvers, sandbox, jobs, trials, options.force, scope, seeds, seconds, triggers)
    cases, solvers = shard_cases(options), choose_solvers(options, sandbox)
    return Campaign(folder, cases, solvers[0], sandbox, jobs, options.shrink, trials, options.force, options.trace)


def folder_settings(options: argparse.Namespace, settings: Settings) -> Settings:
    """Return the settings that the folder is held to, which keep the tolerance of its first campaign.

    A campaign may add tolerances if it also names one that the folder has. Naming only new ones is taken for a mistake.
    """
    if options.fuzz or options.reduce or not CAMPAIGN.is_in(folder := options.output):
        return settings
    first = CAMPAIGN.read_settings(folder).tolerance
    is_there = first in options.tolerance
    if not (is_there or any(run.tolerance in options.tolerance for run in read_results(folder).runs.values())):
        asked = ",".join(map(str, options.tolerance))
        raise InputError(
            f"{folder} holds a campaign with tolerance {first}, not {asked}; "
            f"choose another folder with -o, or add to this one with --tolerance {first},{asked}"
        )
    return replace(settings, tolerance=first)


def choose_solvers(options: argparse.Namespace, sandbox: Sandbox) -> tuple[list[Solver], list[Solver]]:
    """Return the solvers under test, and for a search the references that may confirm their faults."""
    commands, selection = [Command.parse(text) for text in options.command], Selection(sandbox, options.jobs)
    earlier = {(run.solver, run.version) for run in read_results(options.output).runs.values()}
    with stop_on_signals(sandbox.stop):
        names = [command.name for command in commands]
        adapters = selection.load_adapters(options.solvers, options.adapter, options.variant, options.set, names)
        # With the user's own problems no command is tried first: it may be code that was generated for their structure.
        untried = [one for one in commands if (one.name, one.version) not in earlier]
        selection.try_commands([] if options.files or options.reduce else untried)
        return [*adapters, *commands], selection.load_references(adapters) if options.fuzz or options.reduce else []


def shard_cases(options: argparse.Namespace) -> list[Case]:
    """Return this shard's part of the campaign's cases, once for each tolerance."""
    extra = Recipe.parse(options.generate)
    if options.steps:
        if extra.only("step", "drift").options:
            raise InputError("with --steps, give neither 'step' nor 'drift' after --")
        extra = extra.updated(step=options.steps, drift=options.drift)
    cases = list_cases(
        options.presets,
        options.sizes,
        options.seeds,
        extra,
        options.families,
        options.difficulties,
        own_sizes=options.own_sizes,
    )
    cases += suite_cases(options.suite)
    for path in find_problems(options.files):
        cases += planted_cases(path, options.seeds, extra) if options.steps else [file_case(path)]
    shard, shards = options.shard
    digest = cache(lambda file: hash_files(Path(file)) if file else "")
    return [
        replace(case, is_sequence=bool(options.steps), digest=digest(case.recipe.file), tolerance=tolerance)
        for case in cases[shard::shards]
        for tolerance in options.tolerance
    ]
