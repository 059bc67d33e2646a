"""Each structured family is the problem that its name says, and takes the controls that suit any family."""

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

import qpforge
from support.program import generate, run, run_json

LINEAR = ["control", "lasso", "network", "transport", "svm", "energy"]
each_family = pytest.mark.parametrize("family", [*qpforge.FAMILIES, *(f"{name} --linear" for name in LINEAR)])


@pytest.fixture
def make(tmp_path):
    return lambda recipe: qpforge.load(generate(tmp_path / "a.h5", f"{recipe} --force"))


def same(a, b):
    return a.shape == b.shape and (sp.csr_matrix(a) != sp.csr_matrix(b)).nnz == 0


def laplacian(side, dimensions):
    line = total = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
    for _ in range(dimensions - 1):
        total = sp.kronsum(total, line)
    return total.tocsr()


def tight(qp):
    """Return for each inequality, and then for each variable, whether it is at one of its sides."""
    (lower, upper), x = qp.row_sides(), qp.solution.x
    rows = ((qp.A @ x == lower) | (qp.A @ x == upper))[qp.equalities :]
    return np.r_[rows, np.zeros(qp.n, bool) if qp.lb is None else (x == qp.lb) | (x == qp.ub)]


def test_control_follows_undisturbed_dynamics_along_saturated_arcs(make):
    qp = make("--family control --horizon 900 --integrators 3 --arc-length 32")
    states, inputs = qp.view_variables(qp.solution.x).values()
    step = 1 / 32
    assert states.shape == (900, 3) and not qp.b[3 : qp.equalities].any()
    assert (states[1:] == states[:-1] + step * np.c_[states[:-1, 1:], inputs[1:]]).all()
    assert set(qp.view_variables(qp.ub)["inputs"]) == {1} and (qp.lb == -qp.ub).all()
    assert abs(np.diff(inputs)).max() == 1 / 8 == qp.b[-1] == -qp.b_lower[-1]
    saturated = np.diff(np.flatnonzero(np.diff(np.r_[0, abs(inputs) == 1, 0])))[::2]
    assert len(saturated) > 8 and (saturated[:-1] == 25).all()
    assert qp.view_variables(qp.solution.z)["states"][:, 1].any()
    assert not qp.view_variables(qp.p)["states"][:-1, 1:].any()
    weighted = qp.Q.diagonal() > 0
    reference = -qp.p[weighted] / qp.Q.diagonal()[weighted]
    tracking_cost = qp.Q.diagonal()[weighted] @ (qp.solution.x[weighted] - reference) ** 2 / 2
    assert qp.solution.objective == pytest.approx(tracking_cost, rel=1e-10)


@pytest.mark.parametrize(("dimensions", "side"), [(2, 40), (3, 17)])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_pde_has_a_smooth_state_and_a_projected_control(make, dimensions, side, seed):
    qp = make(f"--family pde --difficulty 5 --grid {side} --dimensions {dimensions} --seed {seed}")
    points, h2, alpha = side**dimensions, -qp.A[0, side**dimensions], 2.0**-16
    state, control = qp.view_variables(qp.solution.x).values()
    assert same(qp.A, sp.hstack([laplacian(side, dimensions), -h2 * sp.identity(points)]))
    assert same(qp.Q, sp.diags(np.repeat([1, alpha], points))) and not qp.p[points:].any()
    assert (control.ravel() == np.clip(h2 * qp.solution.lam / alpha, -1, 1)).all()
    assert abs(np.diff(state, 2)).max() < 40 / side**2
    assert state.max() == qp.ub[0] and qp.solution.z[:points].max() > 0


@pytest.mark.parametrize("plate", [0, 1])
def test_obstacle_touches_in_patches(make, plate):
    qp = make(f"--family obstacle --grid 47 --resolution 24 --plate {plate}")
    stiffness = laplacian(47, 2) @ laplacian(47, 2) if plate else laplacian(47, 2)
    assert qp.m == 0 and np.isinf(qp.ub).all() and same(qp.Q, qp.Q[0, 0] / stiffness[0, 0] * stiffness)
    contact = (qp.solution.x == qp.lb).reshape(47, 47)
    assert 0.05 < contact.mean() < 0.4 and (np.diff(contact).sum(axis=1) <= 2).all()


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_shape_fits_a_spline_with_few_knots(make, order):
    qp = make(f"--family shape -n 1200 --curve-points 600 --order {order} --stretch-length 50")
    differences = np.diff(np.eye(600), order, axis=0)
    assert same(qp.A, sp.block_diag([differences, differences])) and same(qp.Q, sp.identity(1200))
    assert not qp.b_lower.any() and np.isinf(qp.b).all()
    assert (qp.A @ qp.solution.x > 0).sum() == (qp.solution.lam == 0).sum() == 2 * 11
    assert abs(qp.solution.x + qp.p).max() < 1.5


def test_portfolio_holds_few_assets_under_correlated_factors(make):
    qp = make("--family portfolio -n 2008 --factors 8 --correlation 0.99 --support 0.05")
    loadings, budget, sectors = qp.A[:8, :2000].toarray(), qp.A[8], qp.A[9:, :2000]
    assert same(qp.A[:8, 2000:], -sp.identity(8)) and budget.nnz == budget.sum() == 2000 and qp.equalities == 9
    assert same(sectors, sp.kron(sp.identity(20), np.ones((1, 100))))
    assert 0.98 < np.corrcoef(loadings).min() < 0.999
    assert not qp.lb[:2000].any() and 0.04 < (qp.solution.x[:2000] > 0).mean() < 0.08
    assert set(np.sign(qp.solution.lam[9:])) == {-1, 0, 1} and (qp.b_lower[9:] < qp.b[9:]).all()


def test_lasso_meets_the_textbook_conditions(make):
    qp = make("--family lasso -n 4000 --group-size 2 --support 0.1")
    beta, magnitudes, residuals = qp.view_variables(qp.solution.x).values()
    weights, X = qp.view_variables(qp.p)["magnitudes"], qp.A[: qp.equalities, : len(beta)]
    gradient = X.T @ (X @ beta - qp.b[: qp.equalities])
    assert (weights > 0).all() and (magnitudes == abs(beta)).all() and 0.07 < (beta != 0).mean() < 0.13
    assert (gradient == -np.sign(beta) * weights)[beta != 0].all() and (abs(gradient) < weights)[beta == 0].all()
    assert qp.solution.objective == pytest.approx(residuals @ residuals / 2 + weights @ abs(beta))
    counts = np.diff(X.tocsc().indptr)
    assert [(counts == count).sum() for count in (2, 8, 32)] == pytest.approx([800, 200, 50], rel=0.05)


def test_network_carries_its_supplies_from_end_to_end(make):
    qp = make("--family network -n 20000 --path-length 60")
    incidence, supplies = qp.A[: qp.equalities], qp.view_rows(qp.b)["conservation"]
    assert set(incidence.data) == {-1, 1} and not incidence.sum(axis=0).any() and incidence.nnz == 2 * qp.n
    assert not supplies[:, 1:-1].any() and (supplies[:, 0] >= 0).all()
    assert (supplies[:, 0].sum(axis=1) == supplies.shape[2] // 8).all()
    assert same(qp.A[qp.equalities :], sp.hstack([sp.identity(qp.n // 3)] * 3))
    assert (qp.p > 0).all() and (qp.Q.diagonal() == 0).mean() == pytest.approx(0.5, abs=1e-4)
    assert (qp.view_rows(qp.solution.lam)["capacities"] > 0).any()


@pytest.mark.parametrize("linear", ["", "--linear"])
def test_transport_pays_the_squared_distance_between_pixels(make, linear):
    qp = make(f"--family transport -n 6000 {linear}")
    sources, targets = qp.view_rows(qp.b).values()
    assert (qp.A.data == 1).all() and (np.diff(qp.A.tocsc().indptr) == 2).all() and qp.equalities == qp.m
    ends = qp.A.tocsc().indices.reshape(-1, 2) - [0, sources.size]
    moves = np.subtract(*(np.unravel_index(pixels, sources.shape) for pixels in ends.T))
    assert (qp.p == (moves**2).sum(axis=0)).all() and abs(moves).max() == 2
    assert sources.min() > 0 and targets.min() > 0 and sources.sum() == targets.sum()
    assert same(qp.Q, sp.identity(qp.n) * (not linear)) and 0.05 < (qp.solution.x > 0).mean() < 0.2
    assert qp.p[qp.solution.x > 0].max() >= 4 and not qp.lb.any()


@pytest.mark.parametrize("linear", ["", "--linear"])
def test_svm_is_the_textbook_problem_on_features_with_zipfs_counts(make, linear):
    qp = make(f"--family svm -n 6000 --penalty 10 {linear}")
    *costs, bias_cost, penalties = qp.view_variables(qp.p).values()
    *parts, _, slacks = qp.view_variables(qp.solution.x).values()
    features, labels = parts[0].size, qp.A[:, len(parts) * parts[0].size].toarray().ravel()
    assert (qp.b_lower == 1).all() and np.isinf(qp.b).all() and (penalties == 10).all() and bias_cost == 0
    assert (np.ravel(costs) == bool(linear)).all() and qp.Q.sum() == qp.Q.nnz == features * (not linear)
    assert set(labels) == {-1, 1} and same(qp.A[:, -qp.m :], sp.identity(qp.m)) and qp.A.data.all()
    margins = qp.A @ qp.solution.x - slacks
    assert (slacks == np.maximum(0, 1 - margins)).all() and 0.2 < (margins == 1).mean() < 0.35
    assert 0 < (margins < 0).mean() < 0.06 and qp.solution.exact
    counts = np.diff(qp.A.tocsc().indptr)[:features]
    assert counts[0] == qp.m and 5 < counts[10:40].mean() / counts[100:400].mean() < 20 and counts.min() >= 2


@pytest.mark.parametrize("linear", ["", "--linear"])
@pytest.mark.parametrize("difficulty", [1, 5])
def test_energy_meets_a_demand_with_free_wind_and_storage(make, linear, difficulty):
    qp = make(f"--family energy -n 5000 --difficulty {difficulty} {linear}")
    x, costs, sides = qp.view_variables(qp.solution.x), qp.view_variables(qp.p), qp.view_rows(qp.b)
    assert sides["balance"].min() > 0 and not sides["storage"][:, 1:].any() and not sides["limits"].any()
    assert not any(costs[name].any() for name in ("wind", "charge", "discharge")) and not costs["level"][:, :-1].any()
    assert costs["capacities"].min() >= 0 and costs["flow"][:-1].min() > 0 and np.median(costs["generation"]) > 0
    assert (np.diff(x["level"]) == (x["charge"] - x["discharge"])[:, 1:]).all() and x["charge"].any()
    assert all(multipliers.any() for multipliers in qp.view_rows(qp.solution.lam).values())
    assert qp.Q.nnz == x["generation"].size * (not linear)
    magnitudes = np.unique(abs(qp.A.data))
    assert len(magnitudes) >= 300 and magnitudes[-1] >= 1e4 * magnitudes[0]
    # Without the capacities and the emissions, A couples only neighbouring periods.
    periods = x["level"].shape[1]
    inner = qp.A[1:, : 6 * x["level"].size]
    assert np.diff(inner.tocsc().indptr).max() <= 4 and qp.A[0].nnz > x["level"].size
    assert (np.diff(qp.A.tocsc().indptr)[inner.shape[1] : -1] == periods).all()


def test_least_fuel_is_bang_off_bang_between_gates(make):
    qp = make("--family control --linear --horizon 900 --integrators 3 --arc-length 32")
    states, thrusts = qp.view_variables(qp.solution.x).values()
    inputs = thrusts[:, 0] - thrusts[:, 1]
    assert (states[1:] == states[:-1] + np.c_[states[:-1, 1:], inputs[1:]] / 32).all() and not qp.b[3:].any()
    assert set(inputs) == {-1, 0, 1} and abs(np.diff(inputs)).max() == 1 and qp.solution.objective == abs(inputs).sum()
    assert not qp.view_variables(qp.p)["states"].any() and (qp.view_variables(qp.p)["thrusts"] == 1).all()
    forces = qp.view_variables(qp.solution.z)["states"][:-1]
    gates = np.flatnonzero(forces[:, 0])
    assert len(gates) > 8 and not forces[:, 1:].any() and (forces[gates[1:], 0] == -forces[gates[:-1], 0]).all()


def test_basis_pursuit_has_more_features_than_samples(make):
    qp = make("--family lasso --linear -n 2000 --difficulty 1")
    beta, magnitudes = qp.view_variables(qp.solution.x).values()
    costs, weights = qp.view_variables(qp.p).values()
    assert len(beta) > 1.5 * qp.equalities and (magnitudes == abs(beta)).all() and not costs.any() and weights.min() > 0
    assert not qp.A[: qp.equalities, len(beta) :].nnz


@pytest.mark.parametrize(
    ("recipe", "lengths"),
    [
        ("--family control -n 6000", "--arc-length 100"),
        ("--family control -n 6000 --linear", "--arc-length 100"),
        ("--family pde --grid 40", "--resolution 41"),
        ("--family pde --grid 14 --dimensions 3 --control-weight 0.001 --difficulty 1", "--resolution 15"),
        ("--family obstacle -n 2500", "--resolution 51"),
        ("--family shape -n 16000", "--stretch-length 2000 --curve-points 16000"),
        ("--family network -n 9000 --step 3", "--path-length 90"),
        ("--family transport -n 2500", "--resolution 10"),
        ("--family energy -n 6000", "--day-length 50"),
    ],
)
def test_refining_chooses_the_lengths_of_the_docs(make, recipe, lengths):
    refined, given = make(f"{recipe} --refine"), make(f"{recipe} {lengths}")
    assert same(refined.A, given.A) and same(refined.Q, given.Q) and (refined.solution.x == given.solution.x).all()
    assert not np.array_equal(refined.solution.x, make(recipe).solution.x)


def test_refining_says_where_it_ends_and_repeats_that_pattern():
    with pytest.warns(UserWarning, match="--refine ends at --resolution 92, as for n = 8192"):
        refined = qpforge.generate(family="obstacle", n=40_000, refine=True)
    assert (
        refined.solution.exact and (refined.p == qpforge.generate(family="obstacle", n=40_000, resolution=92).p).all()
    )
    with pytest.warns(UserWarning, match="more digits than a double has"):
        qpforge.generate(family="obstacle", n=40_000, resolution=129)


@each_family
@pytest.mark.parametrize(
    "controls",
    [
        pytest.param("", marks=pytest.mark.every_build),
        pytest.param("--shuffle --weakly-active 0.3 --preset badly-scaled", marks=pytest.mark.sanitized),
        pytest.param("--status infeasible", marks=pytest.mark.every_build),
    ],
)
def test_ranks_and_the_stored_recipe_give_one_file_whose_claims_hold(tmp_path, family, controls):
    path = generate(tmp_path / "a.h5", f"--family {family} -n 700 --difficulty 4 {controls}")
    (tmp_path / "recipe").write_text(run("info", path, "--recipe").stdout)
    assert generate(tmp_path / "b.h5", f"--config {tmp_path}/recipe", ranks=3).read_bytes() == path.read_bytes()
    report = run_json("verify", path, "--deep")
    assert report["passed"] and {"convexity", "zero eigenvalues", "rank of A"} <= {c["name"] for c in report["checks"]}
    with h5py.File(path) as file:
        assert file["solution"].attrs["exact"] == 1
        assert ("variable_blocks" in file.attrs) == ("--shuffle" not in controls)
        assert file.attrs["format_version"] == (2 if "b_lower" in file or "objective_constant" in file.attrs else 1)


@each_family
def test_the_controls_act_and_keep_the_optimum(make, family):
    plain, weak, shuffled = (
        make(f"--family {family} -n 900 {more}") for more in ("", "--weakly-active 0.5", "--shuffle")
    )
    assert (weak.solution.x == plain.solution.x).all() and weak.solution.objective == plain.solution.objective
    assert tight(weak).sum() > tight(plain).sum()
    assert sorted(shuffled.p) == sorted(plain.p) and (shuffled.solution.x != plain.solution.x).mean() > 0.1
    assert shuffled.solution.objective == plain.solution.objective
    assert (make(f"--family {family} -n 900 --seed 2").solution.x != plain.solution.x).any()


def test_a_weight_with_many_digits_costs_exactness_and_says_so(tmp_path):
    report = run_json("generate", "--family", "pde", "-n", 500, "--control-weight", 0.001, "-o", tmp_path / "a.h5")
    assert report["verified"] and not report["exact"] and "powers of two" in report["warnings"][0]
    path = generate(tmp_path / "b.h5", "--family pde -n 500 --control-weight 2^-10")
    assert qpforge.load(path).solution.exact and qpforge.load(path).Q.diagonal()[-1] == 1 / 1024


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("-n 50 --family pde --eig-max 3", ["--eig-max 3", "--family pde"]),
        ("-n 50 --family pde -m 3", ["-m 3", "--family pde"]),
        ("-n 50 --family lasso --grid 3", ["--grid", "--family lasso", "pde and obstacle"]),
        ("-n 50 --horizon 3", ["--horizon", "--family random", "control"]),
        ("-n 50 --difficulty 2", ["--difficulty", "--family random"]),
        ("--grid 5 --family pde --preset overdetermined", ["--preset overdetermined", "--family pde"]),
        ("-n 50 --family shape --status unbounded", ["--status unbounded", "--family shape"]),
        ("-n 50 --family control --horizon 9", ["--horizon 9", "-n 50"]),
        ("-n 50 --family pde --linear", ["--linear", "--family pde", "no linear program"]),
        ("-n 50 --linear", ["--linear", "--family random"]),
        ("-n 50 --refine", ["--refine", "--family random"]),
        ("-n 50 --family svm --refine", ["--refine", "--family svm", "no length"]),
        ("-n 50 --family pde --refine --resolution 8", ["--refine", "--resolution 8"]),
        ("-n 50 --family transport --linear --regulariser 2", ["--linear", "--regulariser 2"]),
        ("--family control", ["-n or --horizon"]),
        ("-n 50 --family contrl", ["control"]),
        ("-n 50 --family shape --order 2.5", ["--order", "whole number from 1 to 4"]),
        ("-n 50 --family shape --difficulty 6", ["--difficulty", "from 1 to 5"]),
        ("-n 50 --family pde --control-weight 2^-0.5", ["--control-weight", "2^-0.5"]),
        ("-n 1e13 --family shape", ["--family shape", "1e12"]),
        ("--family pde --grid 5e5 --dimensions 3", ["--grid 500000", "--dimensions 3"]),
        ("-n 50 --family pde --status infeasible --cause-size 26", ["--cause-size 26", "25 at most"]),
        ("-n 50 --family pde --status infeasible --margin 1e-20", ["--margin", "lost in rounding"]),
        ("-n 50 --family lasso --infinity 5", ["--infinity 5", "must exceed"]),
    ],
)
def test_a_refusal_names_what_clashes(recipe, words):
    message = run("plan", *recipe.split(), status=2).stderr
    assert all(word in message for word in words), message
