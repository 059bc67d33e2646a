"""Repeats the searches behind docs/findings.md, and prints their table: findings.py FOLDER [SEED...]"""

import json
import os
import statistics
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from qpforge.harness.results import read_results

SECONDS = 280  # A reduction that is under way at the end is finished, and a hang takes 20 s to confirm.


def timed(folder: Path, *words: object) -> float:
    began = time.monotonic()
    subprocess.run(["qpforge-stress", "-o", folder, "--force", *map(str, words)], check=True, capture_output=True)
    return time.monotonic() - began


def print_pace(folder: Path) -> None:
    """Of one job on one core at n ≤ 10, beside a campaign of presets, which starts a process for each run."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    whole = timed(folder / "search", "-j", 1, "--sizes", "2,3,5,10", "--fuzz", 120)
    campaign = timed(folder / "campaign", "-j", 1, "--sizes", 10, "--time-limit", 0.15, "--shrink", "none")
    os.sched_setaffinity(0, cores)
    rounds = read_results(folder / "search").rounds
    runs = sum(sum(counts.values()) for one in rounds for counts in one.verdicts.values())
    searching, plain = runs / sum(one.seconds for one in rounds), len(read_results(folder / "campaign").runs) / campaign
    print(f"runs a second: {searching:.0f} while searching, {runs / whole:.0f} in all, {plain:.0f} in a campaign")


def search(folder: Path, seed: str) -> set[tuple[str, str]]:
    seconds = timed(folder, "-j", 2, "--fuzz", SECONDS, "--seeds", seed)
    findings = json.loads((folder / "findings.json").read_text())
    pairs = {(one["solver"], one["verdict"]) for one in findings}
    instances = sum(one.instances for one in read_results(folder).rounds)
    sizes = [one["n"] for one in findings] or [0]
    figures = [f"{seconds:.0f}", f"{instances:,}", len(findings), len(pairs), len({solver for solver, _ in pairs})]
    print("|", " | ".join(map(str, [seed, *figures, f"{statistics.median(sizes):g}", max(sizes)])), "|", flush=True)
    return pairs


if __name__ == "__main__":
    print("| seed | seconds | instances | findings | pairs | solvers | median n | largest n |")
    seeds = sys.argv[2:] or ["1", "2", "3"]
    found = Counter(pair for seed in seeds for pair in search(Path(sys.argv[1], seed), seed))
    for (solver, verdict), count in sorted(found.items()):
        print(f"{solver}, {verdict}: {count} of {len(seeds)} seeds")
    print_pace(Path(sys.argv[1]))
