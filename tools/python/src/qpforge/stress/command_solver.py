"""A solver that is a command: the user's, or the program's own."""

import os
import re
import resource
import shlex
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qpforge_command.usage import cpu_seconds

from .. import _core
from ..errors import InputError
from ..instance import Instance
from ..program import environment_without_launcher, run_program
from ..reading import load_solution
from ..to_core import source_of
from ..writing import save
from .recipe import Recipe
from .sandbox import ending_of, tail_of
from .settings import Settings
from .solver import Answer, Claim, Work
from .user_files import EXPORTS, INSTANCE, is_instance_file

OUTPUTS = {"solution": "solution.h5", "x": "x.txt", "lambda": "lambda.txt", "z": "z.txt"}
STARTS = {f"start_{key}": key for key in OUTPUTS}
INPUTS = ("instance", *EXPORTS)
PLACEHOLDER = re.compile(r"\{(" + "|".join([*INPUTS, *OUTPUTS, *STARTS, "tolerance"]) + r")\}")
STATUS_LINE = re.compile(r"^[ \t]*status[ \t]*[:=][ \t]*(.*\S)", re.IGNORECASE | re.MULTILINE)
ITERATIONS_LINE = re.compile(r"^[ \t]*iterations[ \t:=]+([0-9]{1,18})\b", re.IGNORECASE | re.MULTILINE)
NO_STATUS = "no status and no answer"
CLAIMS = {
    "optimal": Claim.OPTIMAL,
    "solved": Claim.OPTIMAL,
    "inaccurate": Claim.NEARLY_OPTIMAL,
    "infeasible": Claim.INFEASIBLE,
    "unbounded": Claim.UNBOUNDED,
    "infeasible or unbounded": Claim.NO_OPTIMUM,
}


@dataclass(frozen=True)
class CommandSolver:
    name: str
    template: tuple[str, ...]
    version: str

    @classmethod
    def parse(cls, text: str) -> "CommandSolver":
        name, _, line = text.partition("=")
        template = words_of(line, f"--command {text}")
        if not name.strip() or not name.isprintable() or PLACEHOLDER.search(name) or not template:
            raise InputError(f"--command {text}: expected NAME=COMMAND, such as 'mine=./solve {{qps}} {{x}}'")
        if not set(PLACEHOLDER.findall(line)) & set(INPUTS):
            raise InputError(f"--command {text}: it must name its input, as {{{'}, {'.join(INPUTS)}}}")
        for start, output in STARTS.items():
            if f"{{{start}}}" in line and f"{{{output}}}" not in line:
                raise InputError(f"--command {text}: {{{start}}} is what it wrote as {{{output}}}, which it lacks")
        require_program(template[0], f"--command {text}")
        return cls(name.strip(), template, shlex.join(template))

    @property
    def warm_start(self) -> str:
        return ", ".join(output for start, output in STARTS.items() if self.uses(start))

    def uses(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.template)

    def filled(self, instance: Path, folder: Path, settings: Settings, start: Path | None) -> list[str]:
        """No shell sees these words, so a path stays one word whatever it holds."""
        values: dict[str, object] = {"instance": instance, "tolerance": settings.tolerance}
        values |= {key: instance.with_name(name) for key, name in EXPORTS.items()}
        values |= {key: folder / name for key, name in OUTPUTS.items()}
        values |= {key: start / OUTPUTS[output] if start else "" for key, output in STARTS.items()}
        return [PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in self.template]

    def exports(self, instance: Path) -> dict[Path, list[str]]:
        targets = {instance.with_name(name): key for key, name in EXPORTS.items() if self.uses(key)}
        return {path: ["export", str(instance), "--format", key, "-o", str(path)] for path, key in targets.items()}

    def granted(self, settings: Settings) -> Settings:
        return settings

    def work_on(self, qp: Instance, folder: Path, settings: Settings) -> Work:
        shutil.rmtree(files := folder / "files", ignore_errors=True)
        files.mkdir()
        if self.uses("instance"):
            save(files / INSTANCE, qp, force=True)
        self.write_exports(qp, files)
        return partial(self.solve, files / INSTANCE, files, settings)

    def write_exports(self, qp: Instance, folder: Path) -> None:
        for key, name in EXPORTS.items():
            if self.uses(key):  # Not `export`, which warns of numbers that some readers would drop.
                _core.export(source_of(qp), None, folder / name, key, True)

    def prepare(self, instance: Path) -> None:
        for path, arguments in self.exports(instance).items():
            if not path.exists():
                run_program(*arguments)

    def run(self, instance: Path, folder: Path, settings: Settings, start: Path | None) -> tuple[int, str, float]:
        """The exit status, the end of what it printed and its CPU time."""
        log, began = folder / "command.log", cpu_seconds(resource.RUSAGE_CHILDREN)
        with log.open("wb") as output:
            code = subprocess.call(
                self.filled(instance, folder, settings, start),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                env=environment_without_launcher(),
            )
        return code, tail_of(log), cpu_seconds(resource.RUSAGE_CHILDREN) - began

    def solve(self, instance: Path, folder: Path, settings: Settings, start: Path | None = None) -> Answer:
        code, output, seconds = self.run(instance, folder, settings, start)
        return answer_of(code, output, seconds, folder, status_in)

    def words(self) -> list[str]:
        return ["--command", f"{self.name}={shlex.join(self.template)}"]

    def portable(self) -> "CommandSolver":
        """As a script for someone else calls it."""
        return self

    def script(self, recipe: Recipe, instance: Path, settings: Settings, *, warm: bool = False) -> str:
        here, start = Path(INSTANCE), Path("previous") if warm else None
        answer = check_arguments({key: Path(name) for key, name in OUTPUTS.items() if self.uses(key)})
        criterion = settings.check_words()
        before = self._lines(recipe.at_step(recipe.step - 1), start / here, settings, None) if start else []
        lines = [
            *([["mkdir", str(start)], *before] if start else []),
            *self._lines(recipe, here, settings, start),
            ["qpforge", "check", str(here), *answer, *criterion] if answer else ["qpforge", "info", str(here)],
        ]
        return "#!/bin/sh\n" + "".join(f"{shlex.join(line)}\n" for line in lines)

    def _lines(self, recipe: Recipe, instance: Path, settings: Settings, start: Path | None) -> list[list[str]]:
        if not recipe.is_file:
            make = ["qpforge", "generate", "-o", str(instance), *recipe.words()]
        elif is_instance_file(Path(recipe.file)):
            make = ["cp", "-n", recipe.file, str(instance)]
        else:
            make = ["qpforge", "import", recipe.file, "-o", str(instance)]
        exports = (["qpforge", *arguments] for arguments in self.exports(instance).values())
        return [make, *exports, self.portable().filled(instance, instance.parent, settings, start)]


def words_of(line: str, option: str) -> tuple[str, ...]:
    try:
        return tuple(shlex.split(line))
    except ValueError as error:
        raise InputError(f"{option}: {str(error).lower()}") from None


def require_program(program: str, option: str) -> None:
    if not shutil.which(program):
        raise InputError(f"{option}: cannot find the program '{program}'")


def answer_of(
    code: int, output: str, seconds: float, folder: Path, status_of: Callable[[tuple[str, ...]], str]
) -> Answer:
    """Of a command that has ended. `status_of` its files counts if it printed none."""
    said = STATUS_LINE.findall(output)
    # A shell reports its child's death by signal as 128 and above.
    if not 0 <= code < 128 or (code != 0 and not said):
        return Answer(Claim.CRASH, ending_of(code, output), seconds)
    files = check_arguments({key: folder / name for key, name in OUTPUTS.items() if (folder / name).exists()})
    status = said[-1] if said else status_of(files) if files else NO_STATUS
    return Answer(CLAIMS.get(status.lower(), Claim.GAVE_UP), status, seconds, files, iterations_in(output))


def iterations_in(output: str) -> int | None:
    counts = ITERATIONS_LINE.findall(output)
    return int(counts[-1]) if counts else None


def check_arguments(outputs: dict[str, Path]) -> tuple[str, ...]:
    if "solution" in outputs:
        return (os.fspath(outputs["solution"]),)
    if "x" not in outputs:
        return ()
    multipliers = ((f"--{key}", os.fspath(outputs[key])) for key in ("lambda", "z") if key in outputs)
    return (os.fspath(outputs["x"]), *(word for pair in multipliers for word in pair))


def status_in(files: tuple[str, ...]) -> str:
    """What a command claims by its files alone."""
    if not files:
        return NO_STATUS
    with suppress(InputError):  # Text, or a damaged file that grading will report.
        return load_solution(files[0]).status
    return "optimal"
