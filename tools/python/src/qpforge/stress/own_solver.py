"""`qpforge solve`, which says why when it refuses a problem."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..program import find_program, run_program
from .command_solver import CLAIMS, OUTPUTS, CommandSolver, iterations_in, status_in
from .recipe import Recipe
from .sandbox import ending_of
from .settings import Settings
from .solver import Answer, Claim

OWN_NAME = "qpforge"
REFUSALS = (1, 2, 3)


@dataclass(frozen=True)
class OwnSolver(CommandSolver):
    @classmethod
    def find(cls) -> "OwnSolver":
        version = run_program("--version").stdout.split()[-1]
        return cls(OWN_NAME, (find_program(), "solve", "{instance}", "-o", "{solution}"), version)

    def solve(self, instance: Path, folder: Path, settings: Settings, start: Path | None = None) -> Answer:
        code, output, seconds = self.run(instance, folder, settings, start)
        if code in REFUSALS:
            reason = output.rpartition("qpforge: ")[2].replace(f"{instance}: ", "")
            return Answer(Claim.GAVE_UP, reason.partition("\n")[0], seconds)
        if code != 0:
            return Answer(Claim.CRASH, ending_of(code, output), seconds)
        files = (str(folder / OUTPUTS["solution"]),)
        status = status_in(files)
        return Answer(CLAIMS[status], status, seconds, files, iterations_in(output))

    def words(self) -> list[str]:
        return ["--solvers", self.name]

    def script(self, recipe: Recipe, instance: Path, settings: Settings, *, warm: bool = False) -> str:
        on_path = replace(self, template=("qpforge", *self.template[1:]))
        return CommandSolver.script(on_path, recipe, instance, settings, warm=warm)
