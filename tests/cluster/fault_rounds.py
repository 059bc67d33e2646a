"""Rounds of seeded faults, each against a job on a SLURM cluster of its own. As root, from the folder tests:

    ../.venv/bin/python -m cluster.fault_rounds --count 200 --seed 1

A round passes if nothing hangs, the file under the final name is always whole and right, a job fails only where a fault
excuses it, and the work ends in the right bytes. The one exception is counted apart: the late checkpoint of a writer
that was replaced makes the file too long until that writer cuts it off.

Round I has the seed S + I, so `--count 1` repeats any one.
"""

import argparse
import random
import re
import shutil
import sys
import tempfile
import time
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from cluster.faults import KINDS, Fault, Work
from cluster.gate import CALLS_OF_PHASE, PHASES, VERIFYING, WRITING, Moment
from cluster.slurm import why_not_available
from cluster.trial import Hang, Trial, WrongFile

FAMILIES = [
    "random",
    "control",
    "pde",
    "obstacle",
    "shape",
    "portfolio",
    "lasso",
    "network",
    "transport",
    "svm",
    "energy",
]
TOO_LATE = "too late"
RESUMED = "runs that finished from a checkpoint"


@dataclass
class Round:
    work: Work
    faults: list
    earlier_recipe: str  # The recipe of a file that has the output's name at the start. Empty for no such file.
    stripe: str
    can_reserve: bool  # Where space cannot be reserved, a full disk fails a write.


@dataclass
class Result:
    seed: int
    faults: list = field(default_factory=list)  # Each fault's kind, and the phase that it struck in or TOO_LATE.
    events: Counter = field(default_factory=Counter)
    error: Exception | None = None
    report: str = ""


def draw_recipe(draw):
    return f"--family {draw.choice(FAMILIES)} -n {draw.randint(10_000, 40_000)} --seed {draw.randint(1, 10**6)}"


def draw_moment(draw):
    phase = draw.choice([*PHASES, WRITING])
    if phase == WRITING:
        return Moment(phase, round(draw.uniform(0, 0.95), 2), draw.choice([(), (), ("record",)]))
    if phase == VERIFYING:
        return Moment(phase, round(draw.random(), 2))
    return Moment(phase, draw.randrange(CALLS_OF_PHASE[phase]) / CALLS_OF_PHASE[phase])


def draw_fault(draw):
    return Fault(
        kind=draw.choice(list(KINDS)),
        moment=draw_moment(draw),
        victim=draw.choice([0, draw.randrange(100)]),
        comeback=draw.choice([None, draw_moment(draw), draw_moment(draw)]),
        stalls=draw.random() < 0.5,
        rival=Work(draw.choice(["", draw_recipe(draw)]), draw.randint(1, 2), draw.randint(1, 2)),
    )


def draw_round(seed):
    draw = random.Random(seed)
    earlier_recipe = draw_recipe(draw) if draw.random() < 0.25 else ""
    faults = [draw_fault(draw) for _ in range(draw.choice([1, 1, 2, 2, 3]))]
    return Round(
        work=Work(draw_recipe(draw), draw.choice([1, 2, 2, 3]), draw.randint(1, 3), force=bool(earlier_recipe)),
        faults=sorted(faults, key=lambda fault: fault.moment.order()),
        earlier_recipe=earlier_recipe,
        stripe=draw.choice(["", "", "64K", "1M"]),
        can_reserve=draw.random() < 0.3,
    )


def play(plan, trial, result):
    work = plan.work
    trial.can_reserve = plan.can_reserve
    if any(fault.kind == "fill the disk" for fault in plan.faults):
        trial.slurm.run("mount", "-t", "tmpfs", "-o", "size=100M", "none", trial.output.parent)
    if plan.earlier_recipe:
        trial.seen_output.write_bytes(trial.reference(plan.earlier_recipe))
    job = work.submit(trial)
    for fault in plan.faults:
        call = trial.reach_slowly(job, fault.moment)
        result.faults.append((fault.kind, call.moment.phase if call else TOO_LATE))
        excuse = call and fault.strike(trial, work, call)
        has_failed = excuse and trial.job(job).state == "FAILED"
        assert not has_failed or re.search(excuse, trial.log(job)), f"job {job} failed, and does not say: {excuse}"
        # Paused after its commit, a job succeeds, and its rival then replaces the file.
        was_replaced = call and fault.kind == "pause the writer" and fault.rival.recipe
        if has_failed or was_replaced:
            trial.events.update({"requeues": trial.job(job).restarts, "jobs submitted again": 1})
            job = work.submit(trial)
    outcome = trial.finish(job)
    assert outcome.state == "COMPLETED", f"job {job} should have finished unaided: {outcome}"
    if trial.seen_output.read_bytes() != trial.reference(work.recipe):
        raise WrongFile("the job succeeded, but the file is that of another recipe")
    trial.events.update({"requeues": outcome.restarts, RESUMED: trial.log().count("resumed after")})


def run_round(seed, folder):
    """A round leaves its files in `folder` only if it fails."""
    plan, result = draw_round(seed), Result(seed)
    with Trial(folder, {"QPFORGE_STRIPE_SIZE": plan.stripe} if plan.stripe else {}) as trial:
        result.events = trial.events
        try:
            play(plan, trial, result)
        except Exception as error:
            result.error = error
            result.report = f"{draw_round(seed)}\n{traceback.format_exc()}{trial.log()}\nSee {folder}"
    if not result.error:
        shutil.rmtree(folder)
    return result


def run_rounds(seeds, folder, at_once):
    """Rounds mostly wait for SLURM, so many fit on a core."""
    with ThreadPoolExecutor(at_once) as pool:
        yield from pool.map(lambda seed: run_round(seed, folder / f"round-{seed}"), seeds)


def summary(results):
    faults = Counter(fault for result in results for fault in result.faults)
    columns = [*PHASES, TOO_LATE]
    lines = [f"{'':18}" + "".join(f"{column:>12}" for column in columns)]
    lines += [f"{kind:18}" + "".join(f"{faults[kind, column]:12}" for column in columns) for kind in KINDS]
    errors = [result.error for result in results if result.error]
    hangs, wrong_files = (sum(isinstance(error, kind) for error in errors) for kind in (Hang, WrongFile))
    totals = {
        "rounds": len(results),
        **sum((result.events for result in results), Counter()),
        "hangs": hangs,
        "wrong files": wrong_files,
        "other failures": len(errors) - hangs - wrong_files,
    }
    return "\n".join([*lines, *(f"{name}: {count}" for name, count in totals.items())])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=200, help="number of rounds (default: 200)")
    parser.add_argument("--seed", type=int, default=1, help="seed of the first round (default: 1)")
    parser.add_argument("--at-once", type=int, default=8, help="number of rounds at a time (default: 8)")
    arguments = parser.parse_args()
    if reason := why_not_available():
        sys.exit(f"no SLURM: {reason}")
    folder = Path(tempfile.mkdtemp(prefix="fault-rounds-"))
    started, results = time.monotonic(), []
    for result in run_rounds(range(arguments.seed, arguments.seed + arguments.count), folder, arguments.at_once):
        results.append(result)
        story = ", ".join(f"{kind} ({phase})" for kind, phase in result.faults)
        print(f"seed {result.seed}: {story}: " + (f"FAILED\n{result.report}" if result.error else "passed"), flush=True)
    print(f"\n{summary(results)}\nminutes: {(time.monotonic() - started) / 60:.1f}")
    if any(result.error for result in results):
        sys.exit(1)
    folder.rmdir()


if __name__ == "__main__":
    main()
