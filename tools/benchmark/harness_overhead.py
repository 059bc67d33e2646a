"""Measures the memory and the time that qpforge-stress adds to a solver's, and prints a Markdown table.

Each adapter only notes its process's memory when it is called, and returns. The memory is counted beyond that on a tiny
problem, and beyond the arrays that the adapter is handed. A copy is the bytes of the instance without its answer.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import qpforge
from figures import Figure, markdown

PROBE = """
import json
import numpy as np
import qpforge
from qpforge.solvers.adapters import {solver} as real

def bytes_of(problem):
    parts = list(vars(problem).values())
    parts += [array for one in parts if hasattr(one, "nnz") for array in (one.data, one.indices, one.indptr)]
    return sum(one.nbytes for one in parts if isinstance(one, np.ndarray))

def note(problem, n):
    status = dict(line.split(":") for line in open("/proc/self/status"))
    held, peak = (1024 * int(status[name].split()[0]) for name in ("VmRSS", "VmHWM"))
    with open(__file__ + ".jsonl", "a") as file:
        print(json.dumps([n, held, peak, bytes_of(problem)]), file=file)
"""
ONE_FUNCTION = """
def solve(problem, tolerance):
    note(problem, problem.n)
    return qpforge.solve(problem) if problem.n < 10 else None
"""
FULL_PROTOCOL = """
PROFILE = real.PROFILE

def setup(qp, settings):
    note(qp, len(qp.q))
    return real.setup(qp, settings) if len(qp.q) < 10 else None

def run(solver, qp):
    return real.run(solver, qp) if solver else ("idle", None, None, None)
"""
ADAPTERS = {
    "function": PROBE.format(solver="osqp") + ONE_FUNCTION,
    **{f"like-{name}": PROBE.format(solver=name) + FULL_PROTOCOL for name in ("osqp", "clarabel", "piqp")},
}
BASELINE = "tiny-control"


def probe_adapters(instance: str) -> dict[str, tuple[int, int, int, float]]:
    """Run every probing adapter on the suite's instance.

    Return for each adapter the memory held, its peak, the bytes that it was handed, and the recorded seconds.
    """
    with tempfile.TemporaryDirectory() as name:
        folder, line = Path(name), [str(Path(sys.prefix, "bin", "qpforge-stress")), "-o", name, "--suite", instance]
        for adapter, text in ADAPTERS.items():
            (folder / f"{adapter}.py").write_text(text)
            line += ["--adapter", str(folder / f"{adapter}.py")]
        subprocess.run(line, check=True, capture_output=True)
        with (folder / "results.csv").open(newline="") as table:
            seconds = {row["solver"]: float(row["seconds"]) for row in csv.DictReader(table)}
        last = {one: json.loads((folder / f"{one}.py.jsonl").read_text().splitlines()[-1]) for one in ADAPTERS}
        return {one: (held, peak, handed, seconds[one]) for one, (_, held, peak, handed) in last.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    names = [one.name for one in qpforge.suite("medium")]
    parser.add_argument("--instances", nargs="+", default=names, metavar="NAME", help="(the tier medium)")
    baseline, runs = probe_adapters(BASELINE), [probe_adapters(name) for name in parser.parse_args().instances]
    sections = {}
    for adapter in ADAPTERS:
        base = baseline[adapter][0]
        held, peak = (
            max((notes[adapter][k] - base - notes[adapter][2]) / notes["function"][2] for notes in runs) for k in (0, 1)
        )
        sections[adapter] = [
            Figure("most held during the solve", held, "copies", at_most=1),
            Figure("most before the solve", peak, "copies"),
            Figure("longest recorded time", 1000 * max(notes[adapter][3] for notes in runs), "ms"),
        ]
    print(markdown(sections))


if __name__ == "__main__":
    main()
