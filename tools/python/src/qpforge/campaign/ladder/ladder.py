"""The class Ladder, which generates each size, and solves and checks it on each number of ranks."""

import shutil
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ...console import note
from ...errors import InputError
from ...harness.grading import judge, read_measures
from ...harness.journal import open_journal
from ...harness.ladder_records import LadderRun, LadderSettings, Place, Withdrawal
from ...harness.results import read_ladder
from ...harness.sandbox import Sandbox
from ...harness.trial import adjust_grade, refuse_to_blame_a_full_disk
from ...reading import info
from ...solvers.adapter import Adapter
from ...solvers.command import OUTPUTS, fill_placeholders
from ...solvers.protocol import INSTANCE, Claim, Task
from ...text import printable, shell_line
from .command import RankCommand
from .instances import Instances
from .launcher import Launcher
from .solving import solve_in_sandbox, solve_on_ranks

RECIPE = "recipe.cfg"


@dataclass(frozen=True)
class Ladder:
    folder: Path
    settings: LadderSettings
    instances: Instances
    sizes: Sequence[int]
    rank_counts: Sequence[int]
    commands: dict[str, RankCommand]  # The solvers that are MPI commands, by name.
    adapters: dict[str, Adapter]
    launcher: Launcher
    sandbox: Sandbox
    keep: bool
    force: bool

    def places(self) -> list[Place]:
        """Return every solver, size and number of ranks to run.

        An adapter runs in one process, whatever the rank counts.
        """
        counts = dict.fromkeys(self.commands, self.rank_counts) | dict.fromkeys(self.adapters, (1,))
        return [Place(name, size, ranks) for size in self.sizes for name in counts for ranks in counts[name]]

    def outdated(self) -> set[Place]:
        """Return the places whose result is from another version of its solver, or is to be replaced by --force."""
        runs = read_ladder(self.folder)
        versions = {name: solver.version for own in (self.commands, self.adapters) for name, solver in own.items()}
        changed = {place for place, run in runs.items() if versions.get(run.solver, run.command) != run.command}
        return changed | (runs.keys() & self.places() if self.force else set())

    def remaining(self) -> list[Place]:
        done = read_ladder(self.folder).keys() - self.outdated()
        return [place for place in self.places() if place not in done]

    def run(self) -> None:
        with open_journal(self.folder, program="qpforge-ladder") as journal:
            if outdated := self.outdated():
                note(f"dropping {len(outdated)} earlier results{'' if self.force else ', whose solver has changed'}")
                journal.append(Withdrawal(sorted(outdated)))
            remaining = self.remaining()
            (self.folder / "logs").mkdir(exist_ok=True)
            for interrupted in [*self.folder.glob("logs/ranks-*/"), *self.folder.glob("instances/*/running-*/")]:
                shutil.rmtree(interrupted, ignore_errors=True)
            for size in sorted({place.size for place in remaining}):
                files = self.folder.absolute() / "instances" / str(size)
                self._generate(size, files)
                for place in (place for place in remaining if place.size == size):
                    run = self._run(place, files)
                    journal.append(run)
                    outcome = ": ".join(filter(None, [run.verdict.value, run.detail]))
                    note(printable(f"{run.solver}, n = {run.n}, {run.on_ranks}, {run.seconds:.1f} s: {outcome}"))
                if not self.keep:
                    shutil.rmtree(files, ignore_errors=True)
            with suppress(OSError):
                (self.folder / "instances").rmdir()

    def _generate(self, size: int, files: Path) -> None:
        files.mkdir(parents=True, exist_ok=True)
        facts = self.launcher.run_qpforge(
            files, "generate", "-o", files / INSTANCE, "--resume", *self.instances.words(size)
        )
        for warning in facts["warnings"]:
            note(f"at size {size}: {warning}")
        (files / RECIPE).write_text(self.instances.config_text(files / INSTANCE), encoding="utf-8")

    def _run(self, place: Place, files: Path) -> LadderRun:
        name = f"{quote(place.solver, safe='', errors='replace')}-{place.size}-{place.ranks}"
        # The folder gets a new name each time, since a node may still cache an earlier one of a shared file system.
        folder, log = Path(tempfile.mkdtemp(prefix="running-", dir=files)), Path("logs", f"{name}.log")
        adapter, facts = self.adapters.get(place.solver), info(files / INSTANCE)
        settings = adapter.accepted_settings(self.settings) if adapter else self.settings

        @cache
        def check(answer: tuple[str, ...]) -> dict[str, Any]:
            if not answer:
                raise InputError("there is no usable point")
            return self.launcher.run_qpforge(folder, "check", files / INSTANCE, *answer, *settings.check_words())

        def status_of(answer: tuple[str, ...]) -> str:
            with suppress(InputError):  # Grading will report a damaged file.
                return str(check(answer)["status"])
            return "optimal"

        if adapter:
            task = Task(files / INSTANCE, self.settings, folder)
            answer, uses = solve_in_sandbox(self.sandbox, adapter, task, self.folder / log)
        else:
            values = {"instance": files / INSTANCE, "recipe": files / RECIPE, "tolerance": settings.tolerance}
            values |= {"n": facts.n, "ranks": place.ranks} | {key: folder / file for key, file in OUTPUTS.items()}
            line = fill_placeholders(self.commands[place.solver].template, values)
            answer, uses = solve_on_ranks(
                self.launcher, line, place.ranks, self.settings, folder, self.folder / log, status_of
            )
        grade = judge(facts.status, answer.claim, lambda: check(answer.files))
        refuse_to_blame_a_full_disk(grade, folder, facts)
        if adapter:
            grade = adjust_grade(adapter, grade, facts, self.settings)
        if answer.claim is Claim.GAVE_UP:  # How far the solver got is still worth knowing.
            with suppress(InputError):
                measures, objective = read_measures(check(answer.files))
                grade = replace(grade, measures=measures, objective=objective)
        shutil.rmtree(files / name, ignore_errors=True)
        if self.keep:
            folder.rename(files / name)
        shutil.rmtree(folder, ignore_errors=True)
        return LadderRun(
            *place,
            command=(adapter or self.commands[place.solver]).version,
            n=facts.n,
            m=facts.m,
            verdict=grade.verdict,
            status=answer.status,
            detail=grade.detail.replace(f"{folder}/", "") or ("" if answer.claim is Claim.OPTIMAL else answer.status),
            iterations=answer.iterations,
            nodes=len({use.node for use in uses}),
            seconds=max(use.seconds for use in uses),
            cpu_seconds=sum(use.cpu_seconds for use in uses),
            peak_bytes=sum(use.peak_bytes for use in uses),
            largest_rank_bytes=max(use.peak_bytes for use in uses),
            recipe=shell_line(["qpforge", "generate", *self.instances.words(place.size)]),
            log=str(log),
            objective=grade.objective,
            measures=grade.measures,
            solve_seconds=answer.seconds,
        )
