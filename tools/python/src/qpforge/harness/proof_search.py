"""Seeks proofs with our own solver, for a problem that came with no answer. Only what `check` confirms counts."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from ..atomic import atomic_output
from ..errors import Error
from ..grading import check
from ..instance import Instance, Solution
from ..reading import load
from ..solving import solve
from ..stored import StoredFile
from .pool import open_pool
from .proof import Proof, bounds_proven_by
from .sandbox import ProcessEnded, Sandbox

MOST_VARIABLES = 2000  # The most variables that a problem may have, since our solver is dense.
# The weight of each proximal step, as a share of the largest entry of Q and p.
PROXIMAL_WEIGHTS = (1e-4, 1e-6, 1e-8, 1e-8, 1e-9, 1e-9, 1e-10, 1e-10, 1e-11, 1e-11)


def seek_proof(instance: Path, sandbox: Sandbox) -> Proof:
    """Return the best proof that is found within the limits of a run. What precedes a failure or a stop still holds."""
    with StoredFile(instance) as file:
        n, constant = file.description.n, file.description.objective_constant
    notes = instance.with_name("proof.json")
    if n <= MOST_VARIABLES:
        with suppress(ProcessEnded), open_pool(sandbox) as pool:
            pool.call("", partial(write_proofs, instance, notes), sandbox.settings.time_limit)
    return replace(Proof(**json.loads(notes.read_bytes())) if notes.exists() else Proof(), constant=constant)


def write_proofs(instance: Path, notes: Path) -> None:
    """Write each proof over the last, so that the best one survives if this process is killed."""
    for proof, _ in search_proofs(load(instance)):
        with atomic_output(notes) as unfinished:
            unfinished.write_text(json.dumps(asdict(proof)))


def find_answer(qp: Instance) -> Solution | None:
    """Return an answer that settles the problem, or settles one that differs from it in the last digits."""
    return next(
        (found for proof, found in search_proofs(qp) if found.status != "optimal" or proof.lower is not None), None
    )


def search_proofs(qp: Instance) -> Iterator[tuple[Proof, Solution]]:
    """Yield proofs, each better than the last and with its answer, until our solver can go no further."""
    with suppress(Error, ArithmeticError, MemoryError):
        yield from take_proximal_steps(qp)


def take_proximal_steps(qp: Instance) -> Iterator[tuple[Proof, Solution]]:
    """Yield proofs from the proximal point method, which adds (weight/2)‖x − x_last‖² to the objective.

    That term gives the strict convexity that our solver needs. On an unbounded problem the steps tend to a ray.
    """
    scale = max(np.abs(qp.Q.data).max(initial=0), np.abs(qp.p).max()) or 1.0
    x, upper = np.zeros(qp.n), None
    for weight in scale * np.array(PROXIMAL_WEIGHTS):
        found = solve(replace(qp, Q=sp.csr_matrix(qp.Q + weight * sp.identity(qp.n)), p=qp.p - weight * x))
        grade = check(qp, found)
        if found.status != "optimal" or found.x is None:
            if not grade.failed:
                yield Proof("infeasible" if grade else None), found
            return
        step, x = found.x - x, found.x
        measures = {name: measure.absolute for name, measure in grade.measures.items()}
        measures |= {f"{name}_relative": measure.relative for name, measure in grade.measures.items()}
        proof = bounds_proven_by(grade.objective, measures)
        upper = upper if proof.upper is None else proof.upper
        if proof.lower is not None:
            size = replace(qp, Q=abs(qp.Q), p=abs(qp.p), objective_constant=0).objective_at(abs(x))
            yield replace(proof, upper=upper, size=size), found
            return
        if upper is not None and step.any():
            ray = Solution(status="unbounded", x=x, ray=step)
            if not (grade := check(qp, ray)).failed:
                yield Proof("unbounded" if grade else None, upper=upper), ray
            if grade:
                return
        yield Proof(upper=upper), found
