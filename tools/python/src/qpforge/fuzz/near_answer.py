"""Cleans a solver's answer of its noise, so that it can be planted."""

from dataclasses import replace

import numpy as np
from scipy.linalg import null_space

from ..instance import Instance, Solution, Vector
from ..planting import plant
from .planted import Planted

NOISE = 1e-6  # What is below this share of a ray's largest entry counts as 0.


def with_answer(problem: Instance, answer: Solution) -> Planted:
    """Return the problem with a solver's answer, cleaned of noise. The data stay, so the answer fits only nearly."""
    cleaned = plant(problem, near=answer).solution if answer.status == "optimal" else answer
    start = Planted.of(replace(problem, solution=cleaned))
    return replace(start, ray=ray_of_descent(start)) if answer.status == "unbounded" else start


def ray_of_descent(problem: Planted) -> Vector:
    """Project the problem's ray onto the null space of Q and of the constraints that it nearly runs along."""
    ray = problem.ray / abs(problem.ray).max()
    moves = abs(ray) > NOISE
    runs_along = abs(problem.C @ ray) <= NOISE * abs(problem.C).sum(axis=1)
    rows = np.vstack([problem.Q, problem.C[runs_along]])[:, moves]
    basis = null_space(rows / np.maximum(abs(rows).max(axis=1, keepdims=True), np.finfo(float).tiny))
    cleaned = np.zeros(problem.n)
    cleaned[moves] = basis @ (basis.T @ ray[moves])
    return cleaned
