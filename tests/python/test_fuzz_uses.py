"""Sequences, settings, representations and reports: our side of them is right, and a solver's faults are found."""

import json
import math
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from random import Random

import numpy as np
import pytest

import qpforge
from qpforge.fuzz.case import Case, count_resizings
from qpforge.fuzz.causes import needs_of
from qpforge.fuzz.changes import OMISSIONS, RESIZINGS, UPDATES, make_solvable
from qpforge.fuzz.exact_proof import is_proven
from qpforge.fuzz.fairness import REPORTABLE, Dismissal, FairnessCheck
from qpforge.fuzz.finding_files import write_finding
from qpforge.fuzz.greedy_reduction import ALL_PASSES, GreedyReduction
from qpforge.fuzz.planted import Planted
from qpforge.fuzz.reducer import Reducer
from qpforge.fuzz.uses import Uses
from qpforge.harness.pool import open_pool
from qpforge.harness.search_records import TRIGGERS
from qpforge.harness.selection import Selection
from qpforge.harness.verdict import Verdict
from qpforge.solvers import Form, representations
from qpforge.solvers.calls import CallWriter, arrange_constraints
from qpforge.solvers.full_adapter import compile_statements
from qpforge.solvers.representations import ABSENT, REPRESENTATIONS
from qpforge.solvers.settings import Settings
from qpforge.solvers.use import ARRAYS, Call, Use, use_as_json, use_from_json
from support.stress import campaign, sandbox, table_of

pytestmark = pytest.mark.filterwarnings("ignore")
EVERY_KIND = {"equalities": 1, "two_sided_rows": 1, "bounds": "50%", "one_sided": 0.5}


def plain(seed, **options):
    problem = Planted.from_instance(qpforge.generate(n=3, m=4, seed=seed, **EVERY_KIND, **options))
    return replace(problem, labels=tuple(range(7)))


def drawn_cases(solver):
    for seed in count():
        yield from Uses(plain(seed), str(seed), TRIGGERS).draw_cases(solver, Settings())


@pytest.fixture
def file(tmp_path):
    (tmp_path / "fault").write_text("")
    return Path(shutil.copy(Path(__file__).with_name("stateful_solver.py"), tmp_path / "mine.py"))


@pytest.fixture
def mine(file):
    return Selection(sandbox(), jobs=1).load_adapters([], [file], [], [])[0]


@pytest.fixture
def pool():
    with open_pool(sandbox(), signal_delay=0) as pool:
        yield pool


def set_fault(file, name):
    file.with_name("fault").write_text(name)


def attempt(pool, solver, case):
    return pool.attempt(solver.with_use(case.use), case.problem.instance, 10)


@pytest.mark.parametrize("change", [*UPDATES, *RESIZINGS, *OMISSIONS])
def test_a_change_plants_a_proven_answer(change):
    def numbers(problem):
        return np.concatenate([problem.Q, problem.p, problem.A, problem.lower, problem.upper], axis=None)

    pairs = [(plain(seed), change(plain(seed), Random(seed))) for seed in range(25)]
    assert all(is_proven(new) for _, new in pairs)
    assert sum(not np.array_equal(numbers(old), numbers(new)) for old, new in pairs) > 15
    if change in UPDATES:
        assert all(
            np.array_equal(old.A != 0, new.A != 0) and np.array_equal(old.Q != 0, new.Q != 0) for old, new in pairs
        )


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_problem_with_no_optimum_gets_one_with_the_same_matrices(status):
    for seed in range(10):
        old = Planted.from_instance(qpforge.generate(n=4, m=5, seed=seed, status=status))
        new = make_solvable(old, Random(seed))
        assert new.status == "optimal" and is_proven(new) and (new.A == old.A).all() and (new.Q == old.Q).all()


@pytest.mark.parametrize(
    "name", [name for name in REPRESENTATIONS if name not in (ABSENT, representations.INFINITE_SIDES)]
)
def test_a_representation_changes_how_the_numbers_are_stored_and_nothing_else(name):
    def storage(value):
        parts = [value] if isinstance(value, np.ndarray) else [value.data, value.indices]
        return [(part.dtype, part.strides, part.tobytes()) for part in parts]

    qp = qpforge.Instance(
        Q=[[4, 1, 0], [1, 4, 1], [0, 1, 4]], p=[1, 2, 3], A=[[1, 0, 2], [3, 4, 0]], b=[1, 2], ub=[1, 2, np.inf]
    )
    triangle = {"both triangles": "upper"}.get(name, "both")
    fields = ["P"] if "triangle" in name else ARRAYS
    use, changed = Use(representation=tuple((name, field) for field in fields)), 0
    for form in Form(triangle=triangle), Form(triangle=triangle, dense=True, bounds_apart=True):
        writer = CallWriter(form, use, {}, frozenset(), arrange_constraints(form, use, qp))
        compile_statements(writer.preparation(), variables := dict(vars(representations)))()
        for field in fields:
            old, new = getattr(form.problem(form.constraints(qp)), field), getattr(variables["qp"], field)
            changed += storage(old) != storage(new)
            old, new = (part if isinstance(part, np.ndarray) else part.toarray() for part in (old, new))
            if "triangle" in name:
                old, new = (np.tril(part).T if "lower" in name else np.triu(part) for part in (old, new))
            assert np.array_equal(old, np.where(abs(new) >= 1e20, np.copysign(np.inf, new), new))
    assert changed


def test_a_solver_that_keeps_what_it_is_told_is_right_in_every_case(mine, pool):
    """A fault in how we draw or make the calls would show here."""
    right = []
    for case in islice(drawn_cases(mine), 500):
        verdict = attempt(pool, mine, case).grade.verdict
        assert verdict not in REPORTABLE, needs_of(case.use)
        right += [case] * (verdict is Verdict.RIGHT)
    needs = {need for case in right for need in needs_of(case.use)}
    assert needs >= {*(f"an update of {name}" for name in ("a matrix", "p", "a side")), *mine.profile.representations}
    assert needs >= {
        "an earlier solve",
        "a warm start",
        "a change of settings",
        "the setting limit",
        "the setting scaling",
    }
    assert needs >= {"added rows or columns", "deleted rows or columns"}
    assert {case.problem.status for case in right} == {"optimal", "infeasible"}
    assert any("update update" in " ".join(call.kind for call in case.use.calls) for case in right)


@pytest.mark.parametrize("two_sided", [True, False])
@pytest.mark.parametrize("apart", [True, False])
def test_the_rows_of_a_sequence_stay_in_place_and_fit_the_last_answer(two_sided, apart):
    form = Form(two_sided=two_sided, equalities_apart=apart, dense=True)
    for seed in range(30):
        first = plain(seed)
        last = UPDATES[4](UPDATES[4](first, Random(seed)), Random(-seed))
        use = Use(calls=(Call("setup", first.without_answer), Call("update", last.without_answer)))
        before, after = arrange_constraints(form, use, last.instance)
        assert np.array_equal(before.matrix().toarray(), C := after.matrix().toarray())
        x, y = last.x, after.multipliers(last.instance.solution)
        assert (
            not (last.Q @ x + last.p + C.T @ y).any() and (after.lower <= C @ x).all() and (C @ x <= after.upper).all()
        )


@pytest.mark.parametrize(
    ("fault", "trigger", "needs", "calls"),
    [
        ("dropped", "sequence", {"an update of a matrix", "an update of p"}, 3),
        ("cut short", "sequence", {"an earlier solve", "a change of settings", "the setting limit"}, 4),
        ("setting", "settings", {"the setting scaling"}, 0),
        ("unsorted", "representation", {"unsorted indices"}, 0),
        ("index", "representation", {ABSENT}, 0),
        ("objective", "report", set(), 0),
    ],
)
def test_a_fault_is_reduced_to_what_it_needs_and_fails_until_it_is_repaired(
    fault, trigger, needs, calls, file, mine, pool
):
    set_fault(file, fault)
    case, trial = next(
        (case, trial) for case in drawn_cases(mine) if (trial := attempt(pool, mine, case)).grade.verdict in REPORTABLE
    )
    reducer = Reducer(mine, trial, pool, [], 10)
    case = reducer.reduce_calls(case, 2000, math.inf)
    assert not reducer.first_dismissal(case)
    check, dismissals = reducer.confirm(reducer.reduce(case, 2000))
    finding = write_finding(check, dismissals, "a test", file.parent, pool.settings)
    assert not dismissals and (finding.trigger, set(finding.needs)) == (trigger, needs)
    assert len(check.case.use.calls) == calls and finding.n <= 2 and finding.is_documented == (fault != "unsorted")

    folder = file.parent / ".reduced" / finding.stored_in
    for name, status in (fault, 1), ("", 0):
        set_fault(file, name)
        assert subprocess.run([sys.executable, folder / "reproduce.py"], timeout=120).returncode == status
        replay = ["--files", folder, "--adapter", file, "--solvers", "piqp", "--strict", "--force"]
        campaign("-o", file.parent / "replay", *replay, status=status)
        verdicts = {row["solver"]: row["verdict"] for row in table_of(file.parent / "replay")}
        assert verdicts == {"mine": finding.verdict.value if name else "right", "piqp": "right"}
    if fault == "index":
        set_fault(file, "refusal")
        assert subprocess.run([sys.executable, folder / "reproduce.py"], timeout=120).returncode == 0


def test_every_step_of_a_reduction_leaves_calls_that_fit_together(mine):
    """A step is taken at random, so that each meets cases that the others have changed."""
    random = Random(1)

    def fails(case):
        use_from_json(use_as_json("mine", case.use).encode())
        assert not case.use.calls or case.use.problems[-1].is_stored_in(case.problem.instance)
        assert count_resizings(case.use) <= count_resizings(start.use)
        return is_proven(case.problem) and bool(case.use.calls) and random.random() < 0.1

    sequences = [case for case in islice(drawn_cases(mine), 600) if case.use.calls]
    with_no_linear_term = [case for case in sequences if not case.problem.p.any()]
    for start in random.sample(sequences, 8) + random.sample(with_no_linear_term, 8):
        GreedyReduction(start, fails, 150, math.inf).run(random.sample(ALL_PASSES, len(ALL_PASSES)))


def test_a_side_turns_infinite_in_a_reduced_case_only_if_the_fault_needs_that():
    last = plain(1)
    first = replace(last.without_answer, upper=np.full(7, np.inf))
    start = Case(last, Use(calls=(Call("setup", first), Call("update", last.without_answer))))
    for needed in ["an update of a side"], ["an update of a side", "a side that turns finite or infinite"]:

        def fails(case, needed=needed):
            return is_proven(case.problem) and set(needed) <= set(needs_of(case.use))

        least = GreedyReduction(start, fails, 2000, math.inf).run()
        assert [need for need in needs_of(least.use) if "row" not in need] == needed and least.problem.n == 1


def test_an_error_is_a_fault_only_if_it_is_internal_and_the_input_is_documented(file, mine, pool):
    problem = OMISSIONS[0](plain(1), Random(1))
    cases = [Case(problem, Use(representation=(pair,))) for pair in [(ABSENT, "q"), ("unsorted indices", "G")]]
    for fault, verdicts in ("index", ["crash", "unsupported"]), ("refusal", ["unsupported", "right"]):
        set_fault(file, fault)
        assert [attempt(pool, mine, case).grade.verdict.value for case in cases] == verdicts


def test_a_version_that_lacks_a_setting_is_not_blamed(file, mine, pool):
    set_fault(file, "old version")
    trial = attempt(pool, mine, case := Case(plain(1), Use({"pivot": "first"})))
    assert list(FairnessCheck(mine, case, trial).dismissals(pool, [], 10, final=False)) == [Dismissal.LACKS_SETTING]


def test_a_problem_with_no_linear_term_shrinks_and_keeps_none():
    def fails(case):
        return is_proven(case.problem) and not case.problem.p.any() and case.problem.objective > 0

    start = next(filter(fails, (Case(OMISSIONS[0](plain(seed), Random(1))) for seed in count())))
    least = GreedyReduction(start, fails, 2000, math.inf).run().problem
    assert least.n == 1 and least.m <= 1


def test_a_sequence_or_a_representation_is_blamed_only_if_the_solver_is_right_without_it(file, mine, pool):
    set_fault(file, "setting")
    problem = plain(1)
    calls = Call("setup", problem.without_answer), Call("solve")
    case = Case(problem, Use({"scaling": 0}, (("stored zeros", "G"),), calls))
    check = FairnessCheck(mine, case, attempt(pool, mine, case))
    assert list(check.dismissals(pool, [], 10, final=False)) == [Dismissal.FRESH_FAILS, Dismissal.CANONICAL_FAILS]


def test_a_solve_that_is_cut_short_is_compared_with_a_fresh_one_that_is_not(file, mine, pool):
    set_fault(file, "stale status")
    problem = plain(1)
    calls = Call("setup", problem.without_answer), Call("solve"), Call("configure", settings={"limit": 1})
    trial = attempt(pool, mine, case := Case(problem, Use(calls=calls)))
    assert not list(FairnessCheck(mine, case, trial).dismissals(pool, [], 10, final=True))


def test_an_earlier_problem_must_be_convex(file, mine, pool):
    set_fault(file, "cut short")
    problem = plain(1)
    cut = [Call("configure", settings={"limit": 1}), Call("solve"), Call("configure", settings={"limit": 1000})]
    for sign, expected in (2, []), (-1, [Dismissal.PRECONDITION]):
        first = replace(problem.without_answer, Q=sign * problem.Q)
        case = Case(problem, Use(calls=(Call("setup", first), *cut, Call("update", problem.without_answer))))
        assert (
            list(FairnessCheck(mine, case, attempt(pool, mine, case)).dismissals(pool, [], 10, final=False)) == expected
        )


def test_a_start_from_the_last_result_needs_one_of_the_same_size(mine, pool):
    first = plain(1)
    longer = RESIZINGS[1](first, Random(1))
    setup, update = Call("setup", first.without_answer), Call("update", longer.without_answer)
    for between in (update,), (Call("solve"), update), (update, Call("solve")):
        trial = attempt(pool, mine, Case(longer, Use(calls=(setup, *between, Call("warm_start")))))
        assert trial.answer.status == (
            "optimal" if between[-1].kind == "solve" else "no earlier result fits the problem"
        )


def test_what_the_user_has_set_is_never_drawn(mine):
    fixed = mine.with_overrides("mine", {"rho": 3.0, "limit": 5000})
    names = {name for case in islice(drawn_cases(fixed), 200) for name in case.use.last_settings}
    assert names == {"scaling", "pivot"}


def test_a_search_finds_only_the_triggers_that_it_is_asked_for(file, tmp_path):
    set_fault(file, "unsorted")
    for _ in range(30):  # The loop runs more than a few times only on a machine that is very busy.
        campaign("-o", tmp_path / "out", "--fuzz", 1, "--adapter", file, "--triggers", "representation", "--sizes", 3)
        if findings := json.loads((tmp_path / "out/findings.json").read_text()):
            break
    assert [(one["trigger"], one["documented"]) for one in findings] == [("representation", False)]
    assert "docs are silent" in (tmp_path / "out/report.html").read_text()


STORED_USE = """{"format": 1, "solver": "mine", "settings": {"rho": 1.0}, "representation": [], "calls": [
 {"kind": "setup", "settings": {}, "problem":
  {"Q": [["2.0"]], "p": ["0.0"], "A": [], "lower": ["-inf"], "upper": ["inf"], "constant": 0.0, "labels": [7]}},
 {"kind": "update", "settings": {}, "problem":
  {"Q": [["1.0"]], "p": ["0.0"], "A": [], "lower": ["-inf"], "upper": ["inf"], "constant": 0.0, "labels": [7]}},
 {"kind": "warm_start", "settings": {}, "x": ["5.0"], "y": ["0.0"]},
 {"kind": "update", "settings": {}, "problem":
  {"Q": [["1.0"]], "p": ["-1.0"], "A": [], "lower": ["-inf"], "upper": ["inf"], "constant": 0.0, "labels": [7]}}]}
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("", "", ""),
        ("\n", "\r\n", ""),
        ('{"format"', '\ufeff{"format"', ""),
        ('"format": 1', '"format": 2', "its format is 2"),
        ("]}}]}", "", "use.json cannot be used: Expecting"),
        ('"-1.0"', '"-2.0"', "its last problem is not the one in instance.h5"),
        ('"warm_start"', '"restart"', "there is no call 'restart'"),
        ('["5.0"]', "[]", "a warm start does not have the lengths"),
        ('"representation": []', '"representation": [["strided arrays", "P; exit()"]]', "there is no representation"),
        ('"solver": "mine", ', "", "it lacks 'solver'"),
    ],
)
def test_a_stored_use_replays_or_is_refused_with_the_cause(old, new, message, file, tmp_path, capsys):
    set_fault(file, "dropped")
    (folder := tmp_path / "finding").mkdir()
    qp = qpforge.Instance(Q=[[1]], p=[-1], A=np.zeros((0, 1)), b=[], solution=qpforge.Solution(x=[1], lam=[]))
    qpforge.save(folder / "instance.h5", qp)
    (folder / "use.json").write_bytes(STORED_USE.replace(old, new).encode())
    campaign("-o", tmp_path / "out", "--files", folder, "--adapter", file, "--strict", status=2 if message else 1)
    said = capsys.readouterr()
    assert message in said.out + said.err
    assert [row["verdict"] for row in table_of(tmp_path / "out")] == ["wrong"] * (not message)
