"""Repeats the searches behind docs/findings.md, and prints their table: findings.py FOLDER [SEED...]"""

import json
import statistics
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from qpforge.stress.journal import read_results

SECONDS = 280  # A reduction that is under way at the end is finished, and a hang takes 20 s to confirm.


def search(folder: Path, seed: str) -> set[tuple[str, str]]:
    began = time.monotonic()
    call = ["qpforge-stress", "-o", str(folder), "--fuzz", str(SECONDS), "--seeds", seed, "-j", "2", "--force"]
    subprocess.run(call, check=True, capture_output=True)
    seconds, findings = time.monotonic() - began, json.loads((folder / "findings.json").read_text())
    pairs = {(one["solver"], one["verdict"]) for one in findings}
    instances = sum(one.instances for one in read_results(folder).rounds)
    sizes = [one["n"] for one in findings] or [0]
    figures = [f"{seconds:.0f}", f"{instances:,}", len(findings), len(pairs), len({solver for solver, _ in pairs})]
    print("|", " | ".join(map(str, [seed, *figures, f"{statistics.median(sizes):g}", max(sizes)])), "|", flush=True)
    return pairs


if __name__ == "__main__":
    print("| seed | seconds | instances | findings | pairs | solvers | median n | largest n |")
    seeds = sys.argv[2:] or ["1", "2", "3", "4", "5"]
    found = Counter(pair for seed in seeds for pair in search(Path(sys.argv[1], seed), seed))
    for (solver, verdict), count in sorted(found.items()):
        print(f"{solver}, {verdict}: {count} of {len(seeds)} seeds")
