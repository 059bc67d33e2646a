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
    """NAME: take the recipe of a benchmark instance that 'qpforge suite' lists, in place of all other options"""
    n: int | float | None
    """N: number of variables, such as 1000, 1e9 or 1_000_000"""
    family: Family | None
    """kind of problem; for a structured family, such as control, -n is only a target (default: random): random,
    control, pde, obstacle, shape, portfolio, lasso, network, transport, svm, energy"""
    difficulty: int | float | None
    """1-5: how hard a structured family is; it sets the family's own options (default: 3)"""
    linear: bool | None
    """make the linear program of a structured family; for the family random, use --preset lp"""
    refine: bool | None
    """tie a structured family's length, such as its mesh width, to n"""
    m: int | float | None
    """M: number of rows of A (default: n/2)"""
    rank: int | float | None
    """R: rank of A (default: the largest possible)"""
    seed: int | float | None
    """S: seed of all random numbers (default: 1)"""
    preset: Preset | None
    """ready set of options for a hard instance, which your own options refine; degenerate, badly-scaled and infeasible
    suit every family: ill-conditioned, degenerate, near-degenerate, overdetermined, dependent-equalities,
    near-parallel, single-point, singular, badly-scaled, box, dense-row, empty-rows, infeasible, unbounded, lp,
    overflow-factor, overflow-row, overflow-column"""
    method: Literal["jacobi", "cholesky"] | None
    """how Q is built: jacobi for chosen eigenvalues, or cholesky for a chosen bandwidth (default: jacobi)"""
    eig_min: float | str | None
    """E: smallest positive eigenvalue of Q (default: 1)"""
    eig_max: float | str | None
    """E: largest eigenvalue of Q (default: 10)"""
    spectrum: Literal["linear", "geometric", "log-uniform", "clustered", "one-large", "one-small"] | None
    """how the eigenvalues lie between the extremes: linear, geometric, log-uniform, clustered, one-large or one-small
    (default: linear)"""
    eigenvalues: ArrayLike | PathLike[str] | None
    """all n eigenvalues of Q, as a text or .npy file, or an array"""
    rotations: int | float | None
    """K: number of Givens rotations that fill Q (default: 3n/2, which is three sweeps)"""
    q_nnz_per_row: float | str | None
    """D: use as many rotations as give Q this mean number of entries in a row"""
    nnz_per_row: float | str | None
    """D: the older name of --q-nnz-per-row"""
    angle: float | Literal["random"] | None
    """RADIANS: angle of each rotation, or 'random' (default: the one with cosine 0.8 and sine 0.6)"""
    pairing: Literal["sweeps", "independent"] | None
    """how rotations pair the variables: in sweeps of disjoint pairs, or as independent pairs, which fill Q much faster
    (default: sweeps)"""
    bandwidth: int | float | None
    """B: number of diagonals of Q on each side of the main one (default: 4)"""
    sigma: float | str | None
    """S: standard deviation of the entries of Q's Cholesky factor (default: 1)"""
    alpha: float | str | None
    """A: add alpha times sigma to the diagonal of Q's Cholesky factor (default: a value that is safe for n and the
    bandwidth)"""
    window: int | float | None
    """W: keep the pairs of the rotations and the entries of A within W of their place, so that a solver can factor the
    KKT matrix (default: no limit)"""
    a_nnz_per_row: int | float | None
    """K: number of entries in the random part of each independent row of A, up to a full row (default: 4)"""
    row_nnz: int | float | None
    """K: the older name of --a-nnz-per-row"""
    active: float | str | None
    """F: share of the inequalities that have a positive multiplier (default: 0.5)"""
    x: ArrayLike | PathLike[str] | None
    """your own optimal x, as a text or .npy file, or an array"""
    lam: ArrayLike | PathLike[str] | None
    """your own multipliers of A's rows, as a text or .npy file, or an array"""
    no_exact: bool | None
    """do not round Q to the grid that makes the KKT residuals exactly zero"""
    equalities: int | float | str | None
    """AMOUNT: how many of the rows are equalities"""
    dependent_equalities: int | float | str | None
    """AMOUNT: how many of the equalities are the sum of two others"""
    repeated_equalities: int | float | str | None
    """AMOUNT: how many of the equalities repeat another"""
    parallel_rows: int | float | str | None
    """AMOUNT: how many of the rows are inequalities parallel to an equality, or to another row if there is no
    equality"""
    near_parallel: int | float | str | None
    """AMOUNT: how many of the independent rows, up to half, are nearly parallel to their neighbour"""
    near_parallel_angle: float | str | None
    """RADIANS: approximate angle between two nearly parallel rows (default: 1e-6)"""
    empty_rows: int | float | str | None
    """AMOUNT: how many of the rows have no entries"""
    dense_rows: int | float | None
    """COUNT: number of rows that have an entry in every column"""
    coefficients: Literal["binary", "real"] | None
    """whether the entries of A are binary or real (default: binary)"""
    shuffle: bool | None
    """shuffle A's rows and columns, to hide its identity block"""
    slack: float | str | None
    """S: slack of an inactive row or bound (default: 1)"""
    single_point: bool | None
    """make the optimum the only feasible point; m is then 2n unless you give it"""
    bounds: int | float | str | None
    """AMOUNT: how many of the variables have bounds"""
    active_bounds: float | str | None
    """F: share of the bounded variables that have a nonzero multiplier (default: 0.5)"""
    one_sided: float | str | None
    """F: share of the bounded variables that have only one bound (default: 0)"""
    infinity: float | str | None
    """V: write -V and V, such as 1e20, where a variable has no bound"""
    bound_kind: Literal["around", "nonnegative", "simplex", "near-zero"] | None
    """where the bounds lie: around the optimum; or nonnegative, simplex or near-zero, which bound all variables unless
    --bounds is given (default: around)"""
    fixed_variables: int | float | str | None
    """AMOUNT: how many of the variables have equal lower and upper bounds"""
    two_sided_rows: int | float | str | None
    """AMOUNT: how many of the inequalities also have a lower side"""
    free_rows: int | float | str | None
    """AMOUNT: how many of the inequalities have no finite side"""
    optimum: Literal["binary", "real"] | None
    """whether the entries of x and the multipliers are binary or real (default: binary)"""
    weakly_active: float | str | None
    """F: share that is tight among the rows and bounds with a zero multiplier (default: 0)"""
    multiplier_decades: float | str | None
    """D: spread the multipliers from 1 down to 10^-D"""
    slack_decades: float | str | None
    """D: spread the slacks from that of --slack down to 10^-D times as much"""
    x_scale: float | str | None
    """V: make x, and the default of --slack, about V times as large, with the same Q and A (default: 1)"""
    multiplier_scale: float | str | None
    """V: make the multipliers about V times as large, with the same Q and A (default: 1)"""
    zero_eigenvalues: int | float | str | None
    """AMOUNT: how many of Q's eigenvalues are zero; 100% gives a linear program"""
    linear_variables: int | float | str | None
    """AMOUNT: how many of the variables do not appear in Q; they count among its zero eigenvalues"""
    row_decades: float | str | None
    """D: scale the rows of A by powers of two that span D decades"""
    column_decades: float | str | None
    """D: scale the variables by powers of two that span D decades"""
    cost_decades: float | str | None
    """D: scale the objective by about 10^D; D may be negative"""
    least_squares: bool | None
    """make the objective |Rx - d|^2 / 2, with its constant term"""
    status: Literal["optimal", "infeasible", "unbounded"] | None
    """whether the problem is optimal, infeasible or unbounded (default: optimal)"""
    margin: float | str | None
    """V: how far an infeasible problem is from feasible, or how steeply an unbounded one falls along its ray (default:
    1, times any --x-scale if infeasible, or --multiplier-scale if unbounded)"""
    cause_size: int | float | None
    """COUNT: number of rows whose sum one more row contradicts in an infeasible problem, or of variables on the ray of
    an unbounded one (default: up to 100)"""
    step: int | float | None
    """K: make step K of the sequence; a late step takes no longer than an early one (default: 0)"""
    drift: float | str | None
    """F: share of the active set that changes in one step, counting the constraints that join it and those that leave
    it (default: 0.01)"""
    problem: str | PathLike[str] | None
    """take Q, A and the kinds of constraint from this problem, as 'qpforge plant' does"""
    near: str | PathLike[str] | None
    """plant the optimum next to this answer of a solver, and not at a random point"""
    round: bool | None
    """round Q and A to 20 bits, so that the KKT residuals can be exactly zero"""
    copies: int | float | None
    """K: make a block-angular problem from K copies of yours (default: 1)"""
    linking_rows: int | float | None
    """COUNT: number of rows that link the copies; each adds up one variable over all copies (default: 3)"""
    horizon: int | float | None
    """T: control: the number of stages, in place of -n"""
    integrators: int | float | None
    """K: control: the number of integrators from the input to the position"""
    arc_length: int | float | None
    """L: control: the number of stages in a saturated arc, including its ramp"""
    input_weight: float | str | None
    """R: control: the weight of the input in the objective"""
    grid: int | float | None
    """N: pde, obstacle: the number of interior points along each axis, in place of -n"""
    resolution: int | float | None
    """L: pde, obstacle, transport: the number of grid points across a hump of the solution; more gives a finer mesh"""
    dimensions: int | float | None
    """D: pde: the number of dimensions of the grid: 2 or 3"""
    control_weight: float | str | None
    """A: pde: the weight of the control in the objective"""
    state_bound: float | str | None
    """Y: pde: the ceiling on the state, whose humps are about 1 high"""
    plate: int | float | None
    """0|1: obstacle: the kind of body: 0 for a membrane, or 1 for a plate, whose Q is the square of a membrane's
    Laplacian"""
    contact_height: float | str | None
    """Y: obstacle: the height above which the humps, which are about 1 high, touch the obstacle"""
    roughness: float | str | None
    """F: obstacle: the relative random variation of the contact force between neighbouring points"""
    order: int | float | None
    """K: shape: the order of the differences: 1 is monotone, and 2 is convex"""
    stretch_length: int | float | None
    """L: shape: the approximate number of active rows between two knots"""
    curve_points: int | float | None
    """P: shape: the largest number of points in one curve; a larger n gives several curves"""
    factors: int | float | None
    """K: portfolio: the number of factors in the risk model, each of which is a dense row"""
    sector_size: int | float | None
    """N: portfolio: the number of assets in a sector"""
    specific_risk: float | str | None
    """V: portfolio: the typical variance specific to an asset, where a factor's variance is 1"""
    correlation: float | str | None
    """R: portfolio, lasso: the approximate correlation between the factors' loadings, or between the columns of a
    group"""
    support: float | str | None
    """F: portfolio, lasso, svm: the share of the holdings or coefficients that are not 0, or of the samples that are
    support vectors"""
    threshold_decades: float | str | None
    """D: portfolio, lasso, network, svm, energy: the number of decades that the reduced costs and similar margins
    span"""
    group_size: int | float | None
    """G: lasso: the number of features that share a sparsity pattern"""
    longest_column: int | float | None
    """N: lasso: the largest number of samples in which a feature occurs"""
    commodities: int | float | None
    """K: network: the number of commodities that share each arc"""
    path_length: int | float | None
    """L: network: the approximate number of arcs from a supply to a demand; the network's width follows from n"""
    linear_costs: float | str | None
    """F: network: the share of the flows that do not appear in Q"""
    congestion: float | str | None
    """F: network: the share of the arcs in use that are full"""
    reach: int | float | None
    """R: transport: the largest number of rows or columns by which an arc moves a pixel"""
    mass_decades: float | str | None
    """D: transport: the decades of mass from the brightest pixel to the darkest"""
    regulariser: float | str | None
    """E: transport: the weight of |x|^2 / 2 in the objective"""
    sample_features: int | float | None
    """K: svm: the number of features that each sample has"""
    vocabulary: int | float | None
    """N: svm: the largest number of features in one collection of samples; a larger n gives several collections"""
    penalty: float | str | None
    """C: svm: the penalty on a sample's shortfall from the margin"""
    violations: float | str | None
    """F: svm: the share of the support vectors that fall short of the margin"""
    buses: int | float | None
    """B: energy: the least number of buses, if n allows; there are more once --periods is reached"""
    periods: int | float | None
    """T: energy: the largest number of periods"""
    day_length: int | float | None
    """L: energy: the number of periods in a day; more gives a finer time step"""
    curvature: float | str | None
    """Q: energy: the curvature of the thermal plants' costs"""
    megatonnes: int | float | None
    """0|1: energy: the unit of emissions: 0 for kt, or 1 for Mt, which scales their row badly"""
    config: str | PathLike[str] | None
    """a recipe as 'name = value' lines; the other keywords win"""
