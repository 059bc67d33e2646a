"""What --fuzz and --reduce share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..journal import Journal, open_journal
from ..sandbox import Sandbox
from ..solver import Solver
from .records import Mark


@dataclass
class FaultFinder:
    folder: Path
    solvers: Sequence[Solver]
    witnesses: Sequence[Solver]
    sandbox: Sandbox
    jobs: int
    trials: int
    force: bool

    @contextmanager
    def journal(self, shard: int, shards: int) -> Iterator[Journal]:
        with open_journal(self.folder, shard, shards) as journal:
            if self.force:
                journal.append(Mark(event="forced"))
            yield journal
