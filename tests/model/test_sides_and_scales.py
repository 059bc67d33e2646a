"""Scales, kinds of bounds and rows, and least squares, as the stored numbers show them."""

import shlex
from fractions import Fraction

import numpy as np
import pytest

from model.stored import decades, stored
from support.program import generate, run

METHODS = ["jacobi", "cholesky"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("x_octaves", "multiplier_octaves"), [(40, 40), (-40, -40), (20, 0), (0, -20)])
def test_scales_change_the_answer_and_not_the_matrices(tmp_path, method, x_octaves, multiplier_octaves):
    recipe = f"-n 30 --method {method} --bounds 50% --equalities 3"
    plain = stored(tmp_path, recipe)
    x_scale, multiplier_scale = 2.0**x_octaves, 2.0**multiplier_octaves
    qp = stored(tmp_path, f"{recipe} --x-scale {0.8 * x_scale} --multiplier-scale {1.3 * multiplier_scale}")
    assert qp.claims["exact"]
    assert (qp.A != plain.A).nnz == 0
    assert abs(qp.Q - plain.Q).max() <= 1e-12 * abs(plain.Q).max()
    for name in ("x", "b", "lb", "ub"):
        assert np.array_equal(getattr(qp, name), x_scale * getattr(plain, name)), name
    assert np.array_equal(np.r_[qp.lam, qp.z], multiplier_scale * np.r_[plain.lam, plain.z])


@pytest.mark.parametrize("scales", ["--x-scale 1e-12", "--x-scale 1e12 --multiplier-scale 1e-12"])
def test_scales_too_far_apart_are_not_called_exact(tmp_path, scales):
    assert not stored(tmp_path, f"-n 30 {scales}").claims["exact"]


def test_a_given_slack_does_not_follow_x(tmp_path):
    assert set(stored(tmp_path, "-n 30 --x-scale 1024 --slack 1").slack) == {0, 1}


@pytest.mark.parametrize(("bounds", "count"), [("", 40), ("--bounds 25%", 10)])
def test_nonnegative_variables(tmp_path, bounds, count):
    qp = stored(tmp_path, f"-n 40 --bound-kind nonnegative {bounds}")
    assert qp.claims["exact"]
    assert ((qp.lb == 0).sum(), np.isinf(qp.lb).sum(), np.isinf(qp.ub).sum()) == (count, 40 - count, 40)
    assert (qp.z < 0).sum() == (qp.x[qp.lb == 0] > 0).sum() == count / 2


@pytest.mark.parametrize(
    "recipe", ["-n 1", "-n 7 --active-bounds 1", "-n 22 --optimum real --step 9 --drift 0.2", "-n 3001 --dense-rows 2"]
)
def test_x_lies_exactly_on_the_simplex(tmp_path, recipe):
    qp = stored(tmp_path, f"{recipe} --bound-kind simplex")
    assert qp.claims["exact"] or "real" in recipe
    assert (qp.lb == 0).all()
    assert np.isinf(qp.ub).all()
    assert (qp.A[-1].toarray() == 1).all()
    assert qp.b_lower[-1] == qp.b[-1] == sum(map(Fraction, qp.x)) == 1


def test_bounds_near_zero_are_tiny_and_of_every_sort(tmp_path):
    qp = stored(tmp_path, "-n 80 --bound-kind near-zero --one-sided 1")
    bound = np.where(np.isinf(qp.lb), qp.ub, qp.lb)
    assert (abs(bound) == 2.0**-30).all()
    assert np.array_equal(qp.x == bound, qp.z != 0)
    assert len(set(zip(np.isinf(qp.lb), bound > 0, qp.z != 0, strict=True))) == 8


def test_fixed_variables_stay_the_same_along_a_sequence(tmp_path):
    recipe = "-n 50 --fixed-variables 30% --bounds 100%"
    qp, later = stored(tmp_path, recipe), stored(tmp_path, f"{recipe} --step 3 --drift 0.3")
    fixed = qp.lb == qp.ub
    assert fixed.sum() == 15
    assert np.isfinite(qp.lb).all()
    assert set(qp.z[fixed]) == {-1, 1}
    assert np.array_equal(fixed, later.lb == later.ub)


@pytest.mark.parametrize("more", ["", "--shuffle --dense-rows 5", "--step 3 --drift 0.3"])
def test_two_sided_and_free_rows_come_in_the_numbers_asked_for(tmp_path, more):
    qp = stored(tmp_path, f"-n 60 -m 50 --equalities 10 --two-sided-rows 50% --free-rows 8 {more}")
    lower, upper, lam, values = (vector[10:] for vector in (qp.b_lower, qp.b, qp.lam, qp.A @ qp.x))
    two_sided = np.isfinite(lower) & (lower < upper) & np.isfinite(upper)
    assert (two_sided.sum(), (np.isinf(lower) & np.isinf(upper)).sum()) == (16, 8)
    assert set(lam[two_sided]) == {-1, 0, 1}
    assert np.array_equal(values == lower, lam < 0)


def test_two_sided_rows_leave_a_single_point_single(tmp_path):
    qp = stored(tmp_path, "-n 12 --single-point --two-sided-rows 100%")
    assert np.isfinite(qp.b_lower).all()
    assert not qp.slack[:15].any()


def rational_objective(qp):
    x, entries = [Fraction(entry) for entry in qp.x], qp.Q.tocoo()
    square = sum(
        x[i] * Fraction(value) * x[j] for i, j, value in zip(entries.row, entries.col, entries.data, strict=True)
    )
    return square / 2 + sum(Fraction(p) * x[j] for j, p in enumerate(qp.p)) + Fraction(qp.constant)


@pytest.mark.parametrize(
    ("more", "observations", "largest_share"),
    [
        ("--spectrum geometric --eig-min 0.01", 30, 2),
        ("--x-scale 1e6", 30, 1e-10),
        ("--zero-eigenvalues 20", 10, 1e-14),
        ("--zero-eigenvalues 12 --method cholesky --cost-decades 3", 18, 1e-14),
        ("--method cholesky --bound-kind simplex --active-bounds 0.6", 30, 1e-14),
    ],
)
def test_least_squares_is_a_sum_of_squares(tmp_path, more, observations, largest_share):
    qp = stored(tmp_path, f"-n 30 --least-squares --bounds 100% {more}")
    assert qp.claims["exact"]
    assert qp.claims["objective"] == float(rational_objective(qp))
    assert 0 <= qp.claims["objective"] < largest_share * qp.constant
    assert qp.lam.any() == (largest_share > 1e-14)
    # The objective is ½‖Rx - d‖² exactly if [Q p; p' 2c] is the Gram matrix of some [R -d].
    eigenvalues, vectors = np.linalg.eigh(qp.Q.toarray())
    in_range = eigenvalues > 1e-12 * eigenvalues[-1]
    p = vectors.T @ qp.p
    assert in_range.sum() == observations
    assert np.linalg.norm(p[~in_range]) <= 1e-12 * np.linalg.norm(p)
    assert (p[in_range] ** 2 / eigenvalues[in_range]).sum() / 2 <= qp.constant * (1 + 1e-13)


def test_slack_decades_spread_a_nonnegative_x(tmp_path):
    assert 6 <= decades(stored(tmp_path, "-n 20 --bound-kind nonnegative --slack-decades 6").x) < 6.4


def test_options_that_do_nothing_leave_the_bytes(tmp_path):
    idle = "--x-scale 1 --multiplier-scale 1.2 --bound-kind around --fixed-variables 0 --two-sided-rows 0 --free-rows 0"
    plain = generate(tmp_path / "plain.h5", "-n 9").read_bytes()
    assert generate(tmp_path / "idle.h5", f"-n 9 {idle}").read_bytes() == plain


@pytest.mark.parametrize(
    ("recipe", "cause"),
    [
        ("--least-squares --status unbounded", "cannot fall below 0"),
        ("--least-squares --method cholesky --multiplier-scale 8", "all multipliers are 0"),
        ("--bound-kind simplex --bounds 5", "bounds every variable"),
        ("--bound-kind simplex -m 0", "--bound-kind simplex: give -m 1"),
        ("--bound-kind simplex --fixed-variables 100%", "must add up to 1"),
        ("--bound-kind nonnegative --bounds 0", "needs --bounds"),
        ("--fixed-variables 6 --bounds 5", "only 4 variables are left"),
        ("--two-sided-rows 4 --free-rows 2", "only 3 rows"),
        ("--free-rows 1 --status infeasible", "--status infeasible does not need"),
        ("--family lasso --x-scale 8", "belongs to random"),
    ],
)
def test_a_mix_that_cannot_work_names_its_cause(recipe, cause):
    assert cause in run("plan", "-n", 10, *shlex.split(recipe), status=2).stderr
