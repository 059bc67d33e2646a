"""The types of the keywords. Do not edit: scripts/write_options.py writes this from the generator's table."""

from os import PathLike
from typing import Literal, TypedDict

from numpy.typing import ArrayLike

# fmt: off
Family = Literal["random", "control", "pde", "obstacle", "shape", "portfolio", "lasso", "network", "transport", "svm",
    "energy"]
Preset = Literal["ill-conditioned", "degenerate", "near-degenerate", "overdetermined", "dependent-equalities",
    "near-parallel", "single-point", "singular", "badly-scaled", "box", "dense-row", "empty-rows", "infeasible",
    "unbounded", "lp", "overflow-factor", "overflow-row", "overflow-column"]


class Options(TypedDict, total=False):
    """The options of a recipe."""

    instance: str | None
    """NAME: one that 'qpforge suite' lists, in place of all other options"""
    n: int | float | None
    """N: variables; 1e9 and 1_000_000 are fine"""
    family: Family | None
    """the kind of problem, from the list below; -n is then a target (random): random, control, pde, obstacle, shape,
    portfolio, lasso, network, transport, svm, energy"""
    difficulty: int | float | None
    """1-5: sets the own options of a family other than random (3)"""
    linear: bool | None
    """write a structured family's linear program; for random, see --preset lp"""
    refine: bool | None
    """tie a structured family's length, such as its mesh width, to n"""
    m: int | float | None
    """M: rows of A (n/2)"""
    rank: int | float | None
    """R: rank of A (the largest possible)"""
    seed: int | float | None
    """S: chooses all random numbers (1)"""
    preset: Preset | None
    """hard controls, which other options refine; degenerate, badly-scaled and infeasible suit every family:
    ill-conditioned, degenerate, near-degenerate, overdetermined, dependent-equalities, near-parallel, single-point,
    singular, badly-scaled, box, dense-row, empty-rows, infeasible, unbounded, lp, overflow-factor, overflow-row,
    overflow-column"""
    method: Literal["jacobi", "cholesky"] | None
    """jacobi for chosen eigenvalues, cholesky for a chosen bandwidth (jacobi)"""
    eig_min: float | str | None
    """E: smallest positive eigenvalue (1)"""
    eig_max: float | str | None
    """E: largest eigenvalue (10)"""
    spectrum: Literal["linear", "geometric", "log-uniform", "clustered", "one-large", "one-small"] | None
    """linear, geometric, log-uniform, clustered, one-large or one-small (linear)"""
    eigenvalues: ArrayLike | PathLike[str] | None
    """all n eigenvalues, as text or .npy, or an array"""
    rotations: int | float | None
    """K: Givens rotations (three sweeps: 3n/2)"""
    q_nnz_per_row: float | str | None
    """D: as many rotations as give Q this mean row length"""
    nnz_per_row: float | str | None
    """D: the older name of --q-nnz-per-row"""
    angle: float | Literal["random"] | None
    """RADIANS: of each rotation, or 'random' (cos 0.8, sin 0.6)"""
    pairing: Literal["sweeps", "independent"] | None
    """sweeps of disjoint pairs, or independent pairs, which fill Q much faster (sweeps)"""
    bandwidth: int | float | None
    """B: diagonals on each side of the main one (4)"""
    sigma: float | str | None
    """S: standard deviation of the factor's entries (1)"""
    alpha: float | str | None
    """A: alpha times sigma is added to its diagonal (safe for n and B)"""
    window: int | float | None
    """W: keep pairs and A's entries within W of their place, so that the KKT matrix can be factored (unlimited)"""
    a_nnz_per_row: int | float | None
    """K: entries in the random part of an independent row of A, up to a full row (4)"""
    row_nnz: int | float | None
    """K: the older name of --a-nnz-per-row"""
    active: float | str | None
    """F: share of the inequalities with a positive multiplier (0.5)"""
    x: ArrayLike | PathLike[str] | None
    """your own optimum, as text or .npy, or an array"""
    lam: ArrayLike | PathLike[str] | None
    """your own multipliers, as text or .npy, or an array"""
    no_exact: bool | None
    """leave Q off the grid that makes the residuals exactly zero"""
    equalities: int | float | str | None
    """AMOUNT: of the rows are equalities"""
    dependent_equalities: int | float | str | None
    """AMOUNT: of the equalities add up two others"""
    repeated_equalities: int | float | str | None
    """AMOUNT: of the equalities repeat another"""
    parallel_rows: int | float | str | None
    """AMOUNT: of the rows are inequalities parallel to an equality, or to another row if there is none"""
    near_parallel: int | float | str | None
    """AMOUNT: of the independent rows, up to half, nearly repeat their neighbour"""
    near_parallel_angle: float | str | None
    """RADIANS: between them, roughly (1e-6)"""
    empty_rows: int | float | str | None
    """AMOUNT: of the rows have no entries"""
    dense_rows: int | float | None
    """COUNT: rows with an entry in every column"""
    coefficients: Literal["binary", "real"] | None
    """of A: binary or real (binary)"""
    shuffle: bool | None
    """shuffle A's rows and columns, to hide its identity block"""
    slack: float | str | None
    """S: room in an inactive row or bound (1)"""
    single_point: bool | None
    """make the optimum the only feasible point (m is then 2n)"""
    bounds: int | float | str | None
    """AMOUNT: of the variables have bounds"""
    active_bounds: float | str | None
    """F: share of those with a nonzero multiplier (0.5)"""
    one_sided: float | str | None
    """F: share of those with one bound only (0)"""
    infinity: float | str | None
    """V: write -V and V, such as 1e20, where there is no bound"""
    bound_kind: Literal["around", "nonnegative", "simplex", "near-zero"] | None
    """around the optimum; or nonnegative, simplex or near-zero, on all variables unless --bounds is given (around)"""
    fixed_variables: int | float | str | None
    """AMOUNT: of the variables have lb = ub"""
    two_sided_rows: int | float | str | None
    """AMOUNT: of the inequalities have a lower side too"""
    free_rows: int | float | str | None
    """AMOUNT: of the inequalities have no finite side"""
    optimum: Literal["binary", "real"] | None
    """x and the multipliers: binary or real (binary)"""
    weakly_active: float | str | None
    """F: share of the rows and bounds with a zero multiplier that are tight (0)"""
    multiplier_decades: float | str | None
    """D: spread the multipliers from 1 down to 10^-D"""
    slack_decades: float | str | None
    """D: spread the slacks from S down to S 10^-D"""
    x_scale: float | str | None
    """V: make x about V times as large, with the same Q and A (1)"""
    multiplier_scale: float | str | None
    """V: likewise for the multipliers (1)"""
    zero_eigenvalues: int | float | str | None
    """AMOUNT: of Q; 100% gives a linear program"""
    linear_variables: int | float | str | None
    """AMOUNT: of the variables do not appear in Q; they count among its zero eigenvalues"""
    row_decades: float | str | None
    """D: scale the rows of A by powers of two over D decades"""
    column_decades: float | str | None
    """D: scale the variables likewise"""
    cost_decades: float | str | None
    """D: scale the objective by about 10^D; D may be negative"""
    least_squares: bool | None
    """make the objective |Rx - d|^2 / 2, with its constant"""
    status: Literal["optimal", "infeasible", "unbounded"] | None
    """optimal, infeasible or unbounded (optimal)"""
    margin: float | str | None
    """V: how far from feasible, or how steep the ray (1)"""
    cause_size: int | float | None
    """COUNT: rows that conflict, or variables on the ray (up to 100)"""
    step: int | float | None
    """K: member K of the sequence, in no more time than any other (0)"""
    drift: float | str | None
    """F: constraints that join or leave the active set in a step, as a share of it (0.01)"""
    problem: str | PathLike[str] | None
    """take Q, A and the kinds of constraint from it, as 'qpforge plant' does"""
    near: str | PathLike[str] | None
    """plant next to this answer of a solver, and not at a random point"""
    round: bool | None
    """round Q and A to 20 bits, so that the residuals are exactly zero"""
    copies: int | float | None
    """K: make a block-angular problem of so many copies (1)"""
    linking_rows: int | float | None
    """COUNT: each adds up one variable over all copies (3)"""
    horizon: int | float | None
    """T: control: stages, in place of -n"""
    integrators: int | float | None
    """K: control: in the chain from the input to the position"""
    arc_length: int | float | None
    """L: control: stages of a saturated arc, with its ramp"""
    input_weight: float | str | None
    """R: control: of the input in the objective"""
    grid: int | float | None
    """N: pde, obstacle: interior points along each axis, in place of -n"""
    resolution: int | float | None
    """L: pde, obstacle, transport: grid points across a hump of the solution: more is a finer mesh"""
    dimensions: int | float | None
    """D: pde: of the grid: 2 or 3"""
    control_weight: float | str | None
    """A: pde: of the control in the objective"""
    state_bound: float | str | None
    """Y: pde: the ceiling on the state, whose humps are about 1 high"""
    plate: int | float | None
    """0|1: obstacle: 1 for a plate, whose Q is the square of a membrane's Laplacian"""
    contact_height: float | str | None
    """Y: obstacle: above which the humps, about 1 high, touch the obstacle"""
    roughness: float | str | None
    """F: obstacle: how unevenly the contact force falls on neighbouring points"""
    order: int | float | None
    """K: shape: of the differences"""
    stretch_length: int | float | None
    """L: shape: active rows between two knots, roughly"""
    curve_points: int | float | None
    """P: shape: of one curve at most; a larger n gives several"""
    factors: int | float | None
    """K: portfolio: of the risk model, each a dense row"""
    sector_size: int | float | None
    """N: portfolio: assets in a sector"""
    specific_risk: float | str | None
    """V: portfolio: an asset's own variance, beside 1 for a factor"""
    correlation: float | str | None
    """R: portfolio, lasso: between factors, or between the columns of a group, roughly"""
    support: float | str | None
    """F: portfolio, lasso, svm: share of the holdings or coefficients that are not 0, or of the samples that are
    support vectors"""
    threshold_decades: float | str | None
    """D: portfolio, lasso, network, svm, energy: a variable at 0 is from 1 down to 10^-D away from being worth using"""
    group_size: int | float | None
    """G: lasso: features that share a pattern"""
    longest_column: int | float | None
    """N: lasso: samples of the commonest features, at most"""
    commodities: int | float | None
    """K: network: that share each arc"""
    path_length: int | float | None
    """L: network: arcs from a supply to a demand, roughly; the width follows from n"""
    linear_costs: float | str | None
    """F: network: share of the flows that do not appear in Q"""
    congestion: float | str | None
    """F: network: share of the arcs in use that are full"""
    reach: int | float | None
    """R: transport: rows or columns by which an arc moves a pixel, at most"""
    mass_decades: float | str | None
    """D: transport: from the brightest pixel to the darkest"""
    regulariser: float | str | None
    """E: transport: the weight of |x|^2 / 2"""
    sample_features: int | float | None
    """K: svm: that each sample has"""
    vocabulary: int | float | None
    """N: svm: features of one collection of samples at most; a larger n gives several"""
    penalty: float | str | None
    """C: svm: on a sample's shortfall from the margin"""
    violations: float | str | None
    """F: svm: share of the support vectors that fall short of the margin"""
    buses: int | float | None
    """B: energy: at least, if n allows; more once the periods are at their most"""
    periods: int | float | None
    """T: energy: at most"""
    day_length: int | float | None
    """L: energy: periods of a day: more is a finer time step"""
    curvature: float | str | None
    """Q: energy: of the thermal plants' costs"""
    megatonnes: int | float | None
    """0|1: energy: 1 counts emissions in Mt and not in kt, which scales their row badly"""
    config: str | PathLike[str] | None
    """a recipe as 'name = value' lines; the other keywords win"""
