"""docs/examples/petsc solves instances with TAO, from a file and from a recipe."""

import shutil
import subprocess

import pytest

from support.commands import call
from support.program import LAUNCHER, PROGRAM, ROOT, generate, run, run_json

HAS_PETSC = shutil.which("pkg-config") and subprocess.run(["pkg-config", "--exists", "PETSc"]).returncode == 0
pytestmark = pytest.mark.skipif(not HAS_PETSC, reason="PETSc is not installed, and is no dependency")

EVERY_KIND = "-n 30 --equalities 4 --bounds 10 --one-sided 0.5 --two-sided-rows 40% --free-rows 10% --least-squares"
# ALMM takes thousands of reductions even at this loose tolerance, and they are slow when ranks share a core.
ALMM = "-tao_almm_subsolver_tao_type blmvm -tao_gatol 1e-3 -tao_catol 1e-3"
PDIPM = "-tao_type pdipm -tao_gatol 1e-8 -tao_grtol 0 -ksp_type preonly"
PDIPM += " -pc_type redundant -redundant_pc_type lu -redundant_pc_factor_mat_solver_type umfpack"
CASES = [  # The source, the ranks, the recipe, TAO's options, and the error allowed.
    ("-instance", 2, "--family obstacle -n 400", "-pc_type hypre -tao_gatol 1e-7 -tao_grtol 0", 1e-6),
    ("-recipe", 2, EVERY_KIND, f"{PDIPM} -floor -100", 1e-6),
    ("-instance", 2, EVERY_KIND, ALMM, 2e-2),
    ("-recipe", None, "-n 30 --equalities 100%", ALMM, 2e-2),
]


def test_tao_finds_the_known_optimum(tmp_path):
    """All cases are one test, so that the example is compiled once however the tests are shared out."""
    call("cmake", "--install", PROGRAM.parent, "--prefix", tmp_path / "prefix")
    options = [f"-Dqpforge_ROOT={tmp_path}/prefix", "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror"]
    call("cmake", "-S", ROOT / "docs/examples/petsc", "-B", tmp_path / "build", *options)
    call("cmake", "--build", tmp_path / "build")
    files = {"-instance": tmp_path / "a.h5", "-recipe": tmp_path / "a.cfg"}
    answer = tmp_path / "answer.h5"

    def solve(source, options, ranks, status=0):
        line = [tmp_path / "build/tao_solve", source, files[source], "-solution", answer, *options.split()]
        return call(*([*LAUNCHER, "-n", ranks] if ranks else []), *line, status=status)

    for source, ranks, recipe, options, error in CASES:
        generate(files["-instance"], f"{recipe} --force")
        files["-recipe"].write_text(run("info", files["-instance"], "--recipe").stdout)
        printed = solve(source, options, ranks)
        said = dict(line.split(": ") for line in printed.splitlines())
        report = run_json("check", files["-instance"], answer, "--tolerance", error, status=None)
        assert said["status"] == "optimal" and report["passed"] and report["dual_residual"], (recipe, said, report)
        assert report["x_error"]["absolute"] < error, recipe
        assert float(said["objective"]) == pytest.approx(report["expected_objective"], abs=error), recipe

    assert "would ignore the rows" in solve("-instance", "-tao_type tron", ranks=None, status=95)
