"""The wheel, and pip's build from a git URL, outside the checkout."""

import re
import shutil
import sys

import pytest

from support.commands import call, examples_in
from support.program import LAUNCHER, ROOT, environment

pytestmark = pytest.mark.wheel

BESIDE_OTHERS = """
import importlib, sys
for name in sys.argv[1:]:
    importlib.import_module(name)
import h5py, qpforge, scipy.sparse.linalg
from mpi4py import MPI

world = MPI.COMM_WORLD
path = f"rank-{world.rank}.h5"
whole = qpforge.generate(n=300, path=path, force=True)
with h5py.File(path, "r+") as file:
    p = file.pop("p")[:]
    file.create_dataset("p", data=p, compression="lzf")
    file.flush()
    assert (qpforge.load(path).p == whole.p).all() and (p == whole.p).all()
assert qpforge.verify(path)

mine = qpforge.Generator(n=300).variables(slice(150 * world.rank, 150 * world.rank + 150))
assert world.allreduce(mine.Q.nnz) == whole.Q.nnz
assert abs(scipy.sparse.linalg.eigsh(whole.Q, 1)[0][0] - 10) < 1e-9
"""


@pytest.fixture(scope="module")
def venv(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("a user") / "venv"
    call(sys.executable, "-m", "venv", folder)
    call(folder / "bin/pip", "install", "--quiet", wheel, "pytest", "piqp", "osqp", "cvxpy", "h5py", "mpi4py")
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def as_user(venv, tmp_path):
    variables = {name: value for name, value in environment().items() if not name.startswith(("QPFORGE", "PYTHON"))}
    variables["PATH"] = f"{venv}/bin:{variables['PATH']}"
    return lambda *line, env=None, **options: call(*line, env=variables | (env or {}), cwd=tmp_path, **options)


def test_the_package_and_the_command_are_the_installed_ones(as_user, venv):
    assert as_user("python", "-c", "import qpforge; print(qpforge.__file__)").startswith(str(venv))
    assert as_user("sh", "-c", "command -v qpforge").startswith(str(venv))


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_run(as_user, tmp_path, page):
    """The examples of a page run as one file, under pytest if there are tests among them."""
    script = "\n".join(examples_in(page, "python"))
    assert "qpforge" in script
    (tmp_path / "test_examples.py").write_text(script, encoding="utf-8")
    as_user(*(["pytest"] if "def test_" in script else ["python"]), "test_examples.py")


def test_the_readmes_commands_for_one_process_run(as_user, tmp_path):
    lines = [
        line for block in examples_in("README.md", "sh") for line in block.splitlines() if line.startswith("qpforge ")
    ]
    as_user("sh", "-ec", "\n".join(lines))
    assert (tmp_path / "answer.h5").exists()


@pytest.mark.parametrize("order", ["qpforge h5py mpi4py.MPI", "mpi4py.MPI h5py qpforge"])
def test_it_runs_beside_h5py_scipy_and_mpi4py(as_user, order):
    as_user(*LAUNCHER, "-n", 2, "python", "-c", BESIDE_OTHERS, *order.split())


def test_a_build_from_the_git_url_names_all_missing_packages(as_user):
    (line,) = re.findall(r"^pip install '(.*git\+URL.*?)'", "".join(examples_in("README.md", "sh")), re.MULTILINE)
    hidden = {"CMAKE_ARGS": "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON -DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON"}
    output = as_user(
        "pip",
        "wheel",
        "--no-deps",
        line.replace("URL", ROOT.as_uri().replace("file://", "file://localhost")),
        env=hidden,
        status=1,
    )
    assert "sudo apt install libhdf5-dev libfmt-dev\n" in output
