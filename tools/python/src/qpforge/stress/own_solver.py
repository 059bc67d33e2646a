"""`qpforge solve`, which says why when it refuses a problem."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qpforge_command.usage import cpu_seconds

from ..errors import Error
from ..instance import Instance
from ..program import find_program, run_program
from ..solving import solve
from .command_solver import CLAIMS, OUTPUTS, CommandSolver, iterations_in, status_in
from .sandbox import ending_of
from .settings import Settings
from .solver import Answer, Claim, Work

OWN_NAME = "qpforge"
REFUSALS = (1, 2, 3)


@dataclass(frozen=True)
class OwnSolver(CommandSolver):
    @classmethod
    def find(cls) -> "OwnSolver":
        version = run_program("--version").stdout.split()[-1]
        return cls(OWN_NAME, (find_program(), "solve", "{instance}", "-o", "{solution}"), version)

    def work_on(self, qp: Instance, folder: Path, settings: Settings) -> Work:
        return partial(answer_to, qp)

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

    def portable(self) -> CommandSolver:
        return CommandSolver(self.name, ("qpforge", *self.template[1:]), self.version)


def answer_to(qp: Instance) -> Answer:
    began = cpu_seconds()
    try:
        found = solve(qp)
    except Error as refusal:
        return Answer(Claim.GAVE_UP, str(refusal).partition("\n")[0], cpu_seconds() - began)
    return Answer(CLAIMS[found.status], found.status, cpu_seconds() - began, (), found.iterations, found)
