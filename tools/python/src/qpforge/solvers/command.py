"""Runs a solver that is a program, from --command: fills in its placeholders, and reads its output and its files."""

import errno
import os
import re
import resource
import shlex
import shutil
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from qpforge_command.usage import cpu_seconds

from .. import _core
from ..errors import InputError
from ..instance import Instance
from ..program import environment_without_launcher
from ..reading import load_solution
from ..recipe import Recipe
from ..stored import is_instance_file
from ..text import shell_line, shell_word
from ..to_core import source_of
from ..writing import save
from .ending import answer_from_exit, is_signal, read_tail
from .fault_check import shell_limit, shell_test
from .protocol import INSTANCE, SOLUTION, STANDARD_STATUSES, Answer, Claim, ScriptCase, Solver, StopRequest, Task

EXPORTS = {"qps": "instance.qps", "mat": "instance.mat", "mtx": "instance-mtx"}
INPUTS = {"instance": INSTANCE, **EXPORTS}
OUTPUTS = {"solution": SOLUTION, "x": "x.txt", "lambda": "lambda.txt", "z": "z.txt"}
STARTS = {f"start_{key}": key for key in OUTPUTS}
PLACEHOLDER = re.compile(r"\{(" + "|".join([*INPUTS, *OUTPUTS, *STARTS, "tolerance"]) + r")\}")
ANY_LINE = re.IGNORECASE | re.MULTILINE
STATUS_LINE = re.compile(r"^[ \t]*status[ \t]*[:=][ \t]*(.*\S)", ANY_LINE)
ITERATIONS_LINE = re.compile(r"^[ \t]*iterations[ \t:=]+([0-9]{1,18})\b", ANY_LINE)
SECONDS_LINE = re.compile(
    r"^[ \t]*seconds[ \t]*[:=][ \t]*((?:[0-9]{1,18}\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?)(?![^\ss])", ANY_LINE
)
NO_STATUS = "no status and no answer"


@dataclass(frozen=True, kw_only=True)
class Command(Solver):
    """A solver that reads the problem from a file and writes its answer to files. docs/solvers.md has the protocol."""

    script_name = "reproduce.sh"
    template: tuple[str, ...]  # The words of the command, with their placeholders.

    @classmethod
    def parse(cls, text: str) -> "Command":
        name, _, line = text.partition("=")
        template, used = split_command(line, f"--command {text}"), set(PLACEHOLDER.findall(line))
        if not name.strip() or not name.isprintable() or PLACEHOLDER.search(name) or not template:
            raise InputError(f"--command {text}: expected NAME=COMMAND, such as 'mine=./solve {{qps}} {{x}}'")
        if not used & INPUTS.keys():
            raise InputError(f"--command {text}: it must name its input, as {{{'}, {'.join(INPUTS)}}}")
        for start, output in STARTS.items():
            if start in used and output not in used:
                raise InputError(f"--command {text}: {{{start}}} is what it wrote as {{{output}}}, which it lacks")
        require_program(template[0], f"--command {text}")
        takes = ", ".join(output for start, output in STARTS.items() if start in used)
        return cls(name=name.strip(), version=shlex.join(template), warm_start=takes, template=template)

    @property
    def stop_request(self) -> StopRequest:
        return "signal children"

    def used_files(self, files: Mapping[str, str]) -> dict[str, str]:
        """Return those of the files, by placeholder, that the command names."""
        return {key: name for key, name in files.items() if any(f"{{{key}}}" in word for word in self.template)}

    def write_inputs(self, instance: Path | Instance, folder: Path) -> None:
        for key, name in self.used_files(EXPORTS).items():
            if not (folder / name).exists():
                # The compiled function is called directly, since `export` would warn of numbers that some readers drop.
                _core.export(source_of(instance), None, folder / name, key, True)

    def prepare(self, task: Task) -> Callable[[], Answer]:
        instance = task.instance if isinstance(task.instance, Path) else task.folder / INSTANCE
        if isinstance(task.instance, Instance) and self.used_files({"instance": INSTANCE}):
            save(instance, task.instance)
        self.write_inputs(task.instance, instance.parent)
        values = placeholder_values(instance.parent, task.folder, task.start, task.settings.tolerance)
        return partial(run_command, fill_placeholders(self.template, values | {"instance": instance}), task.folder)

    def interpreter(self) -> str:
        return "sh"

    def options(self) -> list[tuple[str, str]]:
        return [("--command", f"{self.name}={self.version}")]

    def script(self, case: ScriptCase, comment: str) -> str:
        """Return a shell script that repeats the run.

        A finding's inputs lie beside its script. Any other script makes them with qpforge, and checks the answer.
        """
        recipe, tolerance = case.recipe, case.settings.tolerance
        here, out, before = (Path(f'"${name}"') for name in ("here", "out", "before"))
        lines = ["out=$(mktemp -d)", 'here="$out"' if recipe else 'here=$(dirname "$0")']
        if recipe and case.warm:
            lines += ["before=$(mktemp -d)", *self._input_lines(recipe.at_step(recipe.step - 1), before)]
            lines.append(self._command_line(placeholder_values(before, before, None, tolerance)))
        lines += self._input_lines(recipe, here) if recipe else []
        run = self._command_line(placeholder_values(here, out, before if case.warm else None, tolerance))
        if case.fault:
            run = f'{shell_limit(case.fault, case.settings)}{run} >"$out/log" 2>&1'
        lines += [run, "code=$?", 'cat "$out/log"' if case.fault else ""]
        lines.append('echo "exit status $code; its files are in $out"')
        outputs = {key: out / name for key, name in self.used_files(OUTPUTS).items()}
        answer = check_arguments(outputs)
        if recipe:
            words = [*answer, *case.settings.check_words()]
            lines.append(f"qpforge check {here / INSTANCE} {' '.join(words)}" if outputs else "")
        elif texts := [str(path) for key, path in outputs.items() if key != "solution"]:
            lines.append(f"tail -n +1 {' '.join(texts)}")
        lines += shell_test(case.fault, here / INSTANCE, answer, tolerance) if case.fault else []
        return f"#!/bin/sh\n{comment}" + "".join(f"{line}\n" for line in lines if line)

    def _input_lines(self, recipe: Recipe, folder: Path) -> list[str]:
        """Return the shell lines that write the recipe's instance and its exports into the folder."""
        if not recipe.is_file:
            make = ["qpforge", "generate", *recipe.words(), "-o"]
        else:
            is_ours = is_instance_file(Path(recipe.file))
            make = ["cp", recipe.file] if is_ours else ["qpforge", "import", recipe.file, "-o"]
        instance, exports = folder / INSTANCE, self.used_files(EXPORTS).items()
        return [
            f"{shell_line(make)} {instance}",
            *(f"qpforge export {instance} --format {key} -o {folder / name}" for key, name in exports),
        ]

    def _command_line(self, values: Mapping[str, object]) -> str:
        """Return the command for a shell. The values are quoted already."""

        def quote(word: str) -> str:
            parts = enumerate(PLACEHOLDER.split(word))  # Text and placeholders alternate.
            return "".join(str(values[part]) if index % 2 else shell_word(part) for index, part in parts if part)

        return " ".join(quote(word) or "''" for word in self.template)


def placeholder_values(inputs: Path, outputs: Path, start: Path | None, tolerance: float) -> dict[str, object]:
    """Return the value of each placeholder, given the folders of the inputs, the outputs and any earlier run."""
    values: dict[str, object] = {key: inputs / name for key, name in INPUTS.items()}
    values |= {key: outputs / name for key, name in OUTPUTS.items()}
    return (
        values | {key: start / OUTPUTS[one] if start else "" for key, one in STARTS.items()} | {"tolerance": tolerance}
    )


def fill_placeholders(template: Sequence[str], values: Mapping[str, object]) -> list[str]:
    """Return the words with their placeholders filled in. No shell sees them, so a path always stays one word."""
    return [re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word) for word in template]


def split_command(line: str, option: str) -> tuple[str, ...]:
    """Split a command into words as a shell would. `option` names the command in an error."""
    try:
        return tuple(shlex.split(line))
    except ValueError as error:
        raise InputError(f"{option}: {str(error).lower()}") from None


def require_program(program: str, option: str) -> None:
    if not shutil.which(program):
        raise InputError(f"{option}: cannot find the program '{program}'")


def run_command(words: list[str], folder: Path) -> Answer:
    log, began = folder / "command.log", cpu_seconds(resource.RUSAGE_CHILDREN)
    with log.open("wb") as output:
        try:
            code = subprocess.call(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=environment_without_launcher()
            )
        except OSError as error:
            if error.errno != errno.ENOEXEC:
                raise
            raise InputError(f"cannot start {words[0]}: a script needs a first line such as #!/bin/sh") from None
    seconds = cpu_seconds(resource.RUSAGE_CHILDREN) - began
    answer = read_answer(code, read_tail(log), folder, read_status)
    if code != 0 and not answer.files:  # A command that is asked to stop may write its iterate and then fail.
        answer = replace(answer, files=find_outputs(folder))
    return replace(answer, seconds=seconds, timing="process") if answer.seconds is None else answer


def read_answer(code: int, output: str, folder: Path, status_of: Callable[[tuple[str, ...]], str]) -> Answer:
    """Return the answer of a command that has ended. If it printed no status, `status_of` reads one from its files."""
    said, counts, times = (line.findall(output) for line in (STATUS_LINE, ITERATIONS_LINE, SECONDS_LINE))
    if is_signal(code) or (code != 0 and not said):
        return answer_from_exit(code, output)
    files = find_outputs(folder)
    status = said[-1] if said else status_of(files) if files else NO_STATUS
    claim, seconds = STANDARD_STATUSES.get(status.lower(), Claim.GAVE_UP), float(times[-1]) if times else None
    return Answer(claim, status, seconds, files=files, iterations=int(counts[-1]) if counts else None)


def find_outputs(folder: Path) -> tuple[str, ...]:
    """Return the arguments with which `qpforge check` finds the answer that a command has written into the folder."""
    return check_arguments({key: folder / name for key, name in OUTPUTS.items() if (folder / name).exists()})


def check_arguments(outputs: dict[str, Path]) -> tuple[str, ...]:
    """Return the arguments of `qpforge check` for these output files, whose keys are their placeholders."""
    if "solution" in outputs:
        return (os.fspath(outputs["solution"]),)
    if "x" not in outputs:
        return ()
    multipliers = ((f"--{key}", os.fspath(outputs[key])) for key in ("lambda", "z") if key in outputs)
    return (os.fspath(outputs["x"]), *(word for pair in multipliers for word in pair))


def read_status(files: tuple[str, ...]) -> str:
    """Return what a solver claims by its files alone."""
    with suppress(InputError):  # The file may be text, or damaged.
        return load_solution(files[0]).status
    with suppress(InputError):  # Grading will report the damage.
        return _core.read_conclusion(files[0])
    return "optimal"
