"""Times `qpforge solve` beside the quadprog package on generated instances with m = n and half the rows active.

Both run on one core and are timed by CPU time. The time of qpforge is that of its whole process, reading the file and
writing the answer included; that of quadprog is the one call, on dense arrays that are ready in memory.
"""

import argparse
import os
import resource
import shlex
import statistics
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import numpy.typing as npt
import quadprog
import scipy.sparse

from harness import CannotMeasure, measure

Array = npt.NDArray[np.float64]


@dataclass(frozen=True)
class Result:
    seconds: float
    iterations: int
    x: Array
    multipliers: Array


class Instance:
    def __init__(self, path: Path) -> None:
        with h5py.File(path) as file:
            if file.attrs.get("equalities", 0) or "lb" in file or "ub" in file:
                raise CannotMeasure("the comparison takes recipes with inequalities only")
            self.p, self.b, self.optimum = file["p"][:], file["b"][:], file["solution/x"][:]
            self.Q, self.A = (
                scipy.sparse.csr_array((g["data"][:], g["indices"][:], g["indptr"][:]), tuple(g.attrs["shape"]))
                for g in (file["Q"], file["A"])
            )

    def error_in_x(self, result: Result) -> float:
        return float(abs(result.x - self.optimum).max())

    def kkt_residual(self, result: Result) -> float:
        stationarity = self.Q @ result.x + self.p + self.A.T @ result.multipliers
        excess = self.A @ result.x - self.b
        return float(max(abs(stationarity).max(), excess.max(), abs(result.multipliers * excess).max()))


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_qpforge(program: str, path: Path) -> Result:
    answer = path.with_name("answer.h5")
    before = cpu_seconds_of_children()
    run = measure([program, "solve", str(path), "-o", str(answer), "--force", "--json"], one_core=True)
    seconds = cpu_seconds_of_children() - before
    with h5py.File(answer) as file:
        return Result(seconds, run.report["iterations"], file["solution/x"][:], file["solution/lambda"][:])


def run_quadprog(instance: Instance) -> Result:
    arguments = instance.Q.toarray(), -instance.p, -instance.A.toarray().T, -instance.b
    before = time.thread_time()
    x, _, _, iterations, multipliers, _ = quadprog.solve_qp(*arguments)
    return Result(time.thread_time() - before, int(iterations[0]), x, multipliers)


def compare(program: str, recipe: list[str], repeats: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.h5")
        measure([program, "generate", *recipe, "-o", str(path), "--json"], one_core=True)
        instance = Instance(path)
        rounds = [(run_qpforge(program, path), run_quadprog(instance)) for _ in range(repeats)]
    ours, theirs = (statistics.median(pair[side].seconds for pair in rounds) for side in (0, 1))
    return [
        f"{ours:.2f} / {theirs:.2f}",
        f"{theirs / ours:.1f}",
        " / ".join(str(result.iterations) for result in rounds[0]),
        " / ".join(f"{instance.error_in_x(result):.1g}" for result in rounds[0]),
        " / ".join(f"{instance.kkt_residual(result):.1g}" for result in rounds[0]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, nargs="+", default=[500, 1000, 2000, 3000], help="the sizes")
    parser.add_argument("--methods", nargs="+", default=["jacobi", "cholesky"])
    parser.add_argument("--recipe", default="", help="more options of generate, as in --recipe='--eig-max 1e6'")
    parser.add_argument("--repeats", type=int, default=1, help="runs of each, of which the median is shown")
    parser.add_argument("--program", default=Path(__file__).resolve().parents[2] / "build" / "qpforge")
    options = parser.parse_args()
    print("Each pair is qpforge / quadprog.\n")
    print("| method | n | CPU seconds | times faster | iterations | error in x | KKT residual |\n" + "|---" * 7 + "|")
    for method in options.methods:
        for n in map(str, options.n):
            recipe = ["--method", method, "-n", n, "-m", n, *shlex.split(options.recipe)]
            cells = compare(os.fspath(options.program), recipe, max(options.repeats, 1))
            print("| " + " | ".join([method, n, *cells]) + " |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except CannotMeasure as error:
        raise SystemExit(f"cannot measure: {error}") from error
