"""Plants next to PIQP's answer to each file, and counts SCS's and PIQP's iterations on the original and on the twin.

The solvers' settings are those of hardness.py. The twin is planted without --round.
"""

import argparse
import statistics
import warnings
from dataclasses import dataclass
from pathlib import Path

import qpforge
from figures import Figure, markdown
from public_solvers import SOLVERS, Problem

COMPARED = ("SCS", "PIQP")


@dataclass(frozen=True)
class Row:
    name: str
    iterations: dict[str, tuple[int, int]]  # Each solver's counts on the original and on the twin.
    moved: float  # The larger relative change, of p or of the sides.
    error_bound: float | None  # The relative bound on the objective's error, or None if the twin is exact.

    def markdown(self) -> str:
        counts = " | ".join(f"{before:,} → {after:,}" for before, after in self.iterations.values())
        bound = "exact" if self.error_bound is None else f"{self.error_bound:.0e}"
        return f"| {self.name} | {counts} | {self.moved:.0e} | {bound} |"


def measure(name: str, original: qpforge.Instance) -> Row:
    twin = qpforge.plant(original, solver="piqp")
    assert twin.moved and twin.solution and twin.solution.objective is not None
    before, after = Problem(original), Problem(twin)
    iterations = {
        solver: (SOLVERS[solver](before).iterations, SOLVERS[solver](after).iterations) for solver in COMPARED
    }
    bound = twin.solution.objective_error_bound
    relative = None if bound is None else bound / max(1.0, abs(twin.solution.objective))
    return Row(name, iterations, max(twin.moved.p_relative, twin.moved.sides_relative), relative)


def summary(rows: list[Row]) -> list[Figure]:
    figures = [Figure("planted", len(rows), "problems")]
    for solver in COMPARED:
        ratios = [after / max(before, 1) for before, after in (row.iterations[solver] for row in rows)]
        figures += [
            Figure(f"{solver}, median", statistics.median(ratios), "of the original's iterations"),
            Figure(f"{solver}, least", min(ratios), "of the original's iterations", at_least=1 / 3),
        ]
    bounds = [row.error_bound for row in rows if row.error_bound is not None]
    return [
        *figures,
        Figure("median move", statistics.median(row.moved for row in rows), "relative"),
        Figure("exact", len(rows) - len(bounds), "problems"),
        Figure("median error bound of the rest", statistics.median(bounds or [0]), "relative"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--most-nonzeros", type=float, default=1e5, help="larger problems are left out (%(default)g)")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")

    print(f"| problem | {' | '.join(COMPARED)} | moved | error bound |\n|---|--:|--:|--:|--:|")
    rows = []
    for file in arguments.files:
        original = qpforge.load(file)
        if original.Q.nnz + original.A.nnz > arguments.most_nonzeros:
            continue
        try:
            rows.append(measure(file.stem, original))
            print(rows[-1].markdown(), flush=True)
        except qpforge.Error as refusal:
            print(f"| {file.stem} | {refusal} | | | |", flush=True)
    if rows:
        print("\n" + markdown({"twins": summary(rows)}))


if __name__ == "__main__":
    main()
