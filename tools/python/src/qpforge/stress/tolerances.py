"""Each solver's own names for the tolerance that is graded. Its other settings keep their defaults."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from .settings import Settings

TIGHTEST = {"highs": 1e-10}  # Asked for less, it would keep its default of 1e-7.
FIXED_TOLERANCES: dict[str, dict[str, object]] = {  # Defaults that we leave alone.
    "clarabel": {"reduced_tol_infeas_rel": 5e-5},  # Its loosest: its test at 1e-8 is of a ray that we cannot see.
    "proxqp": {"eps_primal_inf": 1e-4},
}
TOLERANCE_NAME = re.compile(r"^eps_(?!prox)|^tol_|^reduced_tol_inf|_tol$|_tolerance$")


def granted_by(solver: str, settings: Settings) -> Settings:
    tightest = TIGHTEST.get(solver, 0.0)
    return replace(settings, tolerance=tightest) if settings.tolerance < tightest else settings


def tolerance_options(solver: str, settings: Settings) -> dict[str, object]:
    """Empty for a solver that has no tolerance, or whose names we do not know."""
    eps = granted_by(solver, settings).tolerance
    relative = eps if settings.relative else 0.0
    residuals = {"eps_abs": eps, "eps_rel": relative}
    gap = {"check_duality_gap": True, "eps_duality_gap_abs": eps, "eps_duality_gap_rel": relative}
    # A loose test for infeasibility gives false alarms, so those are tightened too, but never loosened.
    alarm = min(eps, 1e-5)
    known: dict[str, dict[str, object]] = {
        "clarabel": {"tol_feas": eps, "tol_gap_abs": eps, "tol_gap_rel": relative, "max_threads": 1},
        "daqp": {"primal_tol": eps},
        "highs": {"primal_feasibility_tolerance": eps, "dual_feasibility_tolerance": eps, "threads": 1},
        "osqp": {
            **residuals,
            "eps_prim_inf": alarm,
            "eps_dual_inf": alarm,
            "check_dualgap": True,
            "raise_error": False,
        },
        "piqp": {**residuals, **gap, "eps_primal_inf": alarm, "eps_dual_inf": alarm},
        "proxqp": {**residuals, **gap},
        "qpalm": {**residuals, "eps_prim_inf": alarm, "eps_dual_inf": alarm},
        "scs": {**residuals, "eps_infeas": min(eps, 1e-7)},
    }
    return known.get(solver, {})


@dataclass(frozen=True)
class Stated:
    """What a solver promises, by its documentation and its settings."""

    residual: float
    normwise: bool  # Its test divides by the largest entries of the data and of the answer.
    ray: float | None  # Of its test for infeasibility. None if it names none, and returns no ray.


def stated_by(solver: str, settings: Settings, overrides: Mapping[str, object]) -> Stated:
    """The loosest of each kind counts."""
    options = tolerance_options(solver, settings) | FIXED_TOLERANCES.get(solver, {}) | dict(overrides)
    values = {
        name: float(value)
        for name, value in options.items()
        if isinstance(value, int | float) and TOLERANCE_NAME.search(name)
    }
    rays = {name: value for name, value in values.items() if "_inf" in name}
    others = {name: value for name, value in values.items() if name not in rays}
    is_relative = settings.relative or any(value for name, value in others.items() if name.endswith("_rel"))
    residual = max([granted_by(solver, settings).tolerance, *others.values()])
    return Stated(residual, is_relative or solver == "clarabel", max(rays.values(), default=None))
