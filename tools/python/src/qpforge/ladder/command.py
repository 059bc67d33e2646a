"""The user's solver: one rank's command line, with placeholders."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..stress import command_solver
from ..stress.command_solver import OUTPUTS, require_program, words_of

KEYS = ("instance", "recipe", *OUTPUTS, "tolerance", "n", "ranks")
PLACEHOLDER = re.compile(r"\{(" + "|".join(KEYS) + r")\}")
NAMED = re.compile(r"""([^=\s'"{}/]+)=(.*)""", re.DOTALL)
LAUNCHERS = ("mpirun", "mpiexec", "srun")


@dataclass(frozen=True)
class Command:
    name: str
    template: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Command":
        """From NAME=COMMAND. Without a name it takes the program's."""
        option = f"--command {text}"
        name, line = named.groups() if (named := NAMED.fullmatch(text)) else ("", text)
        template, used = words_of(line, option), set(PLACEHOLDER.findall(line))
        if foreign := set(command_solver.PLACEHOLDER.findall(line)) - used:
            raise InputError(
                f"{option}: only qpforge-stress has {{{min(foreign)}}}; a ladder has {{{'}, {'.join(KEYS)}}}"
            )
        if not used & {"instance", "recipe"}:
            raise InputError(f"{option}: it must name its input, as {{instance}} or {{recipe}}")
        if not used & {"solution", "x"}:
            raise InputError(f"{option}: it must name its answer, as {{solution}} or {{x}}")
        program = Path(template[0]).name
        if program.partition(".")[0] in LAUNCHERS:
            raise InputError(f"{option}: leave out {program}, since the ladder starts the ranks; see --launcher")
        require_program(template[0], option)
        return cls(name or program, template)

    def filled(self, values: Mapping[str, object]) -> list[str]:
        """No shell sees these words, so a path stays one word whatever it holds."""
        return [PLACEHOLDER.sub(lambda match: str(values[match[1]]), word) for word in self.template]

    def __str__(self) -> str:
        return shlex.join(self.template)
