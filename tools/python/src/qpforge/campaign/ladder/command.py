"""The class RankCommand: the command line that starts one rank of the user's solver, with placeholders."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ...solvers import command
from ...solvers.command import OUTPUTS, require_program, split_command

KEYS = ("instance", "recipe", *OUTPUTS, "tolerance", "n", "ranks")
PLACEHOLDER = re.compile(r"\{(" + "|".join(KEYS) + r")\}")
NAMED = re.compile(r"""([^=\s'"{}/]+)=(.*)""", re.DOTALL)
LAUNCHERS = ("mpirun", "mpiexec", "srun")


@dataclass(frozen=True)
class RankCommand:
    name: str
    template: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "RankCommand":
        """Parse NAME=COMMAND. If there is no NAME, the solver is named after its program."""
        option = f"--command {text}"
        name, line = named.groups() if (named := NAMED.fullmatch(text)) else ("", text)
        template, used = split_command(line, option), set(PLACEHOLDER.findall(line))
        if foreign := set(command.PLACEHOLDER.findall(line)) - used:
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

    @property
    def version(self) -> str:
        """The command line, which serves as the solver's version: if it changes, earlier results are dropped."""
        return shlex.join(self.template)
