"""Generates each size, and solves and checks it on each number of ranks."""

import shlex
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..console import note
from ..errors import InputError
from ..stress.command_solver import OUTPUTS
from ..stress.folder import append_line, appending
from ..stress.grading import figures_in, judge
from ..stress.solver import Claim
from ..stress.text import printable
from .command import Command
from .instances import Instances
from .launcher import Launcher
from .results import JOURNAL, LadderSettings, Place, Rung, forgetting, read_rungs
from .solving import solve

INSTANCE, RECIPE = "instance.h5", "recipe.cfg"


@dataclass(frozen=True)
class Ladder:
    folder: Path
    settings: LadderSettings
    instances: Instances
    sizes: Sequence[int]
    rank_counts: Sequence[int]
    commands: dict[str, Command]  # By name.
    launcher: Launcher
    keep: bool
    force: bool

    def places(self) -> list[Place]:
        return [Place(name, size, ranks) for size in self.sizes for name in self.commands for ranks in self.rank_counts]

    def outdated(self) -> set[Place]:
        """Results of an earlier command of the same name, and with --force those that are to be run again."""
        rungs = read_rungs(self.folder)
        commands = {name: str(command) for name, command in self.commands.items()}
        changed = {place for place, rung in rungs.items() if commands.get(rung.solver, rung.command) != rung.command}
        return changed | (rungs.keys() & self.places() if self.force else set())

    def remaining(self) -> list[Place]:
        done = read_rungs(self.folder).keys() - self.outdated()
        return [place for place in self.places() if place not in done]

    def climb(self) -> None:
        with appending(self.folder / JOURNAL, "qpforge-ladder") as journal:
            if outdated := self.outdated():
                note(f"dropping {len(outdated)} earlier results{'' if self.force else ', whose command has changed'}")
                append_line(journal, forgetting(outdated))
            remaining = self.remaining()
            (self.folder / "logs").mkdir(exist_ok=True)
            for interrupted in [*self.folder.glob("logs/ranks-*/"), *self.folder.glob("instances/*/running-*/")]:
                shutil.rmtree(interrupted, ignore_errors=True)
            for size in sorted({place.size for place in remaining}):
                files = self.folder.absolute() / "instances" / str(size)
                facts = self._generate(size, files)
                for place in (place for place in remaining if place.size == size):
                    rung = self._run(place, files, facts)
                    append_line(journal, asdict(rung))
                    outcome = ": ".join(filter(None, [rung.verdict.value, rung.detail]))
                    note(printable(f"{rung.solver}, n = {rung.n}, {rung.on_ranks}, {rung.seconds:.1f} s: {outcome}"))
                if not self.keep:
                    shutil.rmtree(files, ignore_errors=True)
            with suppress(OSError):
                (self.folder / "instances").rmdir()

    def _generate(self, size: int, files: Path) -> dict[str, Any]:
        files.mkdir(parents=True, exist_ok=True)
        facts = self.launcher.qpforge(
            files, "generate", "-o", files / INSTANCE, "--resume", *self.instances.words(size)
        )
        for warning in facts["warnings"]:
            note(f"at size {size}: {warning}")
        (files / RECIPE).write_text(self.instances.config_text(files / INSTANCE), encoding="utf-8")
        return facts

    def _run(self, place: Place, files: Path, facts: dict[str, Any]) -> Rung:
        name = f"{quote(place.solver, safe='', errors='replace')}-{place.size}-{place.ranks}"
        # A new name each time, since a node may still remember an earlier folder of a shared file system.
        folder, log = Path(tempfile.mkdtemp(prefix="running-", dir=files)), Path("logs", f"{name}.log")
        values = {"instance": files / INSTANCE, "recipe": files / RECIPE, "tolerance": self.settings.tolerance}
        values |= {"n": facts["n"], "ranks": place.ranks} | {key: folder / file for key, file in OUTPUTS.items()}

        @cache
        def check(answer: tuple[str, ...]) -> dict[str, Any]:
            if not answer:
                raise InputError("there is no usable point")
            return self.launcher.qpforge(folder, "check", files / INSTANCE, *answer, *self.settings.check_words())

        def status_of(answer: tuple[str, ...]) -> str:
            with suppress(InputError):  # A damaged file, which grading will report.
                return str(check(answer)["status"])
            return "optimal"

        command = self.commands[place.solver]
        answer, uses = solve(
            self.launcher, command.filled(values), place.ranks, self.settings, folder, self.folder / log, status_of
        )
        grade = judge(facts["status"], answer.claim, lambda: check(answer.files))
        if answer.claim is Claim.GAVE_UP:  # How far it got is still worth knowing.
            with suppress(InputError):
                measures, objective = figures_in(check(answer.files))
                grade = replace(grade, measures=measures, objective=objective)
        shutil.rmtree(files / name, ignore_errors=True)
        if self.keep:
            folder.rename(files / name)
        shutil.rmtree(folder, ignore_errors=True)
        return Rung(
            *place,
            command=str(command),
            n=facts["n"],
            m=facts["m"],
            verdict=grade.verdict,
            status=answer.status,
            detail=grade.detail.replace(f"{folder}/", "") or ("" if answer.claim is Claim.OPTIMAL else answer.status),
            iterations=answer.iterations,
            nodes=len({use.node for use in uses}),
            seconds=max(use.seconds for use in uses),
            cpu_seconds=sum(use.cpu_seconds for use in uses),
            peak_bytes=sum(use.peak_bytes for use in uses),
            largest_rank_bytes=max(use.peak_bytes for use in uses),
            recipe=shlex.join(["qpforge", "generate", *self.instances.words(place.size)]),
            log=str(log),
            objective=grade.objective,
            measures=grade.measures,
        )
