"""--suite with several tolerances, and the tables and figures that a paper prints."""

import math
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import qpforge
from qpforge.harness.grading import grade
from qpforge.report.tables import latex_figure, latex_text
from qpforge.solvers.protocol import Answer, Claim
from qpforge.solvers.settings import Settings
from support.browser import opened
from support.commands import call_as_reader, examples_in
from support.program import run_json
from support.stress import campaign, journal_of, table_of

INSTANCES = "tiny-control,tiny-portfolio,tiny-control-infeasible"
WORDS = ["--suite", INSTANCES, "--solvers", "osqp,piqp", "--criterion", "pdlp", "--time-limit", 7]
BOTH = ["--tolerance", "1e-4,1e-8"]
ODD_NAME = "a_b&<i>%"
# This adapter is right to 1e-6, whatever it is asked for.
ROUGH = """
import qpforge, qpsolvers
def solve(problem, tolerance):
    found = qpsolvers.solve_problem(problem.to_qpsolvers(), "piqp", eps_abs=1e-10, eps_rel=0)
    if found.found:
        found.x = found.x * (1 + 1e-6)
    return found
"""


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    (adapter := folder / f"{ODD_NAME}.py").write_text(ROUGH)
    campaign("-o", folder / "out", *WORDS, *BOTH, "--adapter", adapter, "--trace")
    return folder / "out"


def test_the_python_package_lists_the_suite():
    listed = run_json("suite")
    assert [(one.name, one.tier, one.recipe, one.nonzeros, one.objective) for one in qpforge.suite()] == [
        (one["name"], one["tier"], one["recipe"], one["nonzeros"], one.get("objective")) for one in listed
    ]
    first = qpforge.suite("tiny")[0]
    assert qpforge.generate(instance=first.name).solution.objective == first.objective


@pytest.mark.parametrize("page", ["docs/benchmark.md", "docs/results.md"])
def test_the_campaigns_of_the_pages_run(page, tmp_path):
    """Each campaign runs on one tiny instance in place of its tier, which would take up to 40 minutes."""
    (tmp_path / "mine.py").write_text(ROUGH)
    script = "".join(block for block in examples_in(page, "sh") if "qpforge-stress" in block)
    call_as_reader(re.sub(r"--suite \S+", "--suite tiny-pde", script), tmp_path)
    solved = [
        {row["solved"] for row in table_of(tmp_path / one, "summary.csv")} for one in re.findall(r"-o (\S+)", script)
    ]
    assert solved and all("1" in counts for counts in solved)


def test_each_run_is_asked_for_its_tolerance_and_graded_on_it(paper):
    runs = {(row["solver"], row["instance"], float(row["tolerance"])): row for row in table_of(paper)}
    assert len(runs) == 18
    assert [runs[ODD_NAME, "tiny-control", one]["verdict"] for one in (1e-4, 1e-8)] == ["right", "inaccurate"]
    loose, tight = (runs["piqp", "tiny-portfolio", one] for one in (1e-4, 1e-8))
    assert int(loose["iterations"]) < int(tight["iterations"]) and float(loose["x_error"]) > float(tight["x_error"])
    assert loose["claim"] == "optimal" and float(loose["claimed_objective"]) == pytest.approx(float(loose["objective"]))


def test_a_failure_shows_the_figure_that_is_above_the_tolerance():
    qp = qpforge.generate(instance="tiny-control")
    point = replace(qp.solution, lam=qp.solution.lam + 1e-5)
    found = grade(qp, "optimal", Answer(Claim.OPTIMAL, "", point=point), Settings(1e-8, criterion="pdlp"))
    assert found.detail.endswith(f"by the criterion {found.measures['kkt_error']:.1e}")


def test_the_summary_follows_from_the_results(paper):
    summary = table_of(paper, "summary.csv")
    assert len(summary) == 6
    for row in summary:
        runs = [run for run in table_of(paper) if all(run[key] == row[key] for key in ("solver", "tolerance"))]
        times = [float(run["seconds"]) if run["verdict"] == "right" else 7 for run in runs]
        assert (int(row["runs"]), int(row["solved"])) == (3, 3 - times.count(7))
        assert float(row["shifted_geometric_mean"]) == pytest.approx(math.prod(t + 10 for t in times) ** (1 / 3) - 10)
        errors = [float(run["objective_error_relative"]) for run in runs if run["claim"] == "optimal"]
        assert int(row["claimed"]) == len(errors) and float(row["worst_objective_error"]) == max(errors)


def test_the_latex_tables_hold_the_summary(paper):
    rows = [line.split(" & ") for line in (paper / "summary.tex").read_text().splitlines() if "$10^{" in line]
    assert [(row[0], *row[2:4]) for row in rows] == [
        (latex_text(row["solver"]), row["solved"], row["runs"]) for row in table_of(paper, "summary.csv")
    ]
    assert latex_text(ODD_NAME) == r"a\_b\&\textless{}i\textgreater{}\%" and latex_text("[a]") == "{}[a]"
    assert [latex_figure(cell) for cell in ("1e-4", "2.5e7", "12")] == ["$10^{-4}$", r"$2.5 \cdot 10^{7}$", "12"]


def test_each_figure_is_a_pdf_without_type_3_fonts(paper):
    for name in "profile", "time", "iterations", "traces":
        for tolerance in "1e-4", "1e-8":
            content = (paper / f"{name}-{tolerance}.pdf").read_bytes()
            assert content.startswith(b"%PDF") and b"/Type3" not in content and b"/FontFile2" in content


@pytest.mark.parametrize("width", [1200, 390])
def test_the_report_shows_them_in_a_browser(paper, width):
    with opened(paper / "report.html", width) as page:
        rows = [row.split("\t")[:4] for row in page.locator("table.summary tr").all_inner_texts()[1:]]
        assert rows == [
            [row["solver"], {"0.0001": "1e-4", "1e-08": "1e-8"}[row["tolerance"]], row["solved"], "3"]
            for row in table_of(paper, "summary.csv")
        ]
        assert not page.locator("body i").count()
        trace = page.locator("details.trace:not([open])").first.element_handle()
        assert not trace.query_selector("img").is_visible()
        trace.query_selector("summary").click()
        assert trace.query_selector("img").is_visible()
        assert page.evaluate("document.images.length > 12 && [...document.images].every(one => one.naturalWidth > 0)")


def test_shards_and_a_later_tolerance_add_up_to_the_same_results(paper, tmp_path):
    campaign("-o", tmp_path, *WORDS, "--tolerance", "1e-8", "--shard", "1/2")
    for shard in "1/2", "2/2":
        campaign("-o", tmp_path, *WORDS, *BOTH, "--shard", shard)
    keys = "solver", "instance", "tolerance", "verdict", "iterations", "kkt_error"
    whole = [[row[key] for key in keys] for row in table_of(paper) if row["solver"] != ODD_NAME]
    assert [[row[key] for key in keys] for row in table_of(tmp_path)] == whole and len(journal_of(tmp_path)) == 12


def test_a_lone_new_tolerance_is_refused_with_the_remedy(paper, tmp_path, capsys):
    shutil.copytree(paper, tmp_path / "out")
    campaign("-o", tmp_path / "out", *WORDS, "--tolerance", "1e-5", status=2)
    assert "--tolerance 0.0001,1e-05" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--suite smal", "Did you mean 'small'"),
        ("--suite tiny --seeds 3", "do not apply to --suite"),
        ("--suite tiny -- --shuffle", "never change"),
        ("--fuzz 1 --tolerance 1e-4,1e-8", "takes one --tolerance"),
        ("--suite tiny --tolerance 1e-4,2", "'2'"),
    ],
)
def test_options_that_do_not_fit_are_refused(words, cause, tmp_path, capsys):
    with pytest.raises(SystemExit):
        campaign("-o", tmp_path, *words.split())
    assert cause in capsys.readouterr().err and not list(Path(tmp_path).iterdir())
