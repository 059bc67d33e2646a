"""A Q that is asymmetric only by rounding is averaged with its transpose: by one limit, whichever way it comes in."""

import json
import resource
import warnings

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from numpy.testing import assert_array_equal

import qpforge
from support.program import generate, run, run_json

LIMIT = 1e-11
AVERAGED = "averaged with its transpose"
P = np.array([-3.0, -3.0, -1.0])


def skewed(share):
    """Return a Q in which Q[0, 1] and Q[1, 0] differ by that share of the limit.

    So do Q[2, 0] and Q[0, 2], which is not stored.
    """
    return np.array([[2, 1 + 2 * share * LIMIT, 0], [1, 2, 0], [share * LIMIT, 0, 0.5]])


def mean_of(Q):
    return (Q + Q.T) / 2


def problem_with(Q):
    return qpforge.Instance(Q=sp.csr_matrix(Q), p=np.resize(P, len(Q)), A=sp.csr_matrix((0, len(Q))), b=np.empty(0))


def write_h5(path, Q):
    with h5py.File(path, "w") as file:
        file.attrs["format"] = "qpforge"
        for name, matrix in ("Q", sp.csr_array(Q)), ("A", sp.csr_array((0, 3))):
            file.create_group(name).attrs["shape"] = matrix.shape
            for part in ("data", "indices", "indptr"):
                file[name][part] = getattr(matrix, part)
        file["p"], file["b"] = P, np.empty(0)


def write_mat(path, Q):
    variables = {"P": Q, "q": P, "A": np.eye(3), "l": np.full(3, -np.inf), "u": np.full(3, np.inf)}
    scipy.io.savemat(path, variables, appendmat=False)


def write_mtx(path, Q):
    path.mkdir()
    (path / "problem.json").write_text(json.dumps({"n": 3, "m": 0}))
    header = "%%MatrixMarket matrix {} real general\n"
    (path / "p.mtx").write_text(header.format("array") + "3 1\n" + "".join(f"{cost}\n" for cost in P))
    (path / "Q.mtx").write_text(header.format("array") + "3 3\n" + "".join(f"{entry}\n" for entry in Q.T.flat))
    (path / "A.mtx").write_text(header.format("coordinate") + "0 3 0\n")


def write_qps(path, Q):
    columns = "".join(f" x{j} cost {cost}\n" for j, cost in enumerate(P))
    entries = "".join(f" x{i} x{j} {entry}\n" for (i, j), entry in np.ndenumerate(Q) if entry)
    path.write_text(f"NAME\nROWS\n N cost\nCOLUMNS\n{columns}QMATRIX\n{entries}ENDATA\n")


@pytest.fixture(params=[write_h5, write_mat, write_mtx, write_qps])
def written(request, tmp_path):
    def write(Q):
        request.param(tmp_path / "given", Q)
        return tmp_path / "given"

    return write


@pytest.mark.sanitized
def test_the_commands_average_q_within_the_limit(written, tmp_path):
    path = written(skewed(0.9))
    solved = run("solve", path, "--json")
    assert solved.stderr.count(AVERAGED) == 1
    assert json.loads(solved.stdout)["objective"] == pytest.approx(-4, rel=1e-10)
    [warning] = run_json("export", path, "--format", "mtx", "-o", tmp_path / "out")["warnings"]
    assert warning.startswith(f"{path}: ") and AVERAGED in warning and "9.0e-12" in warning
    assert_array_equal(scipy.io.mmread(tmp_path / "out/Q.mtx").toarray(), mean_of(skewed(0.9)))


@pytest.mark.sanitized
@pytest.mark.parametrize(
    ("Q", "remedy"), [(skewed(1.1), "(Q + Q') / 2"), (np.triu(skewed(0)), "store both triangles")], ids=["far", "half"]
)
def test_the_commands_refuse_q_beyond_the_limit(written, tmp_path, Q, remedy):
    path = written(Q)
    for line in ["solve", path], ["export", path, "-o", tmp_path / "out.qps"]:
        message = run(*line, status=2).stderr
        assert "Q is not symmetric" in message and remedy in message
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("ranks", [None, 3])
@pytest.mark.parametrize("command", ["check", "plant"])
def test_check_and_plant_keep_to_the_same_limit(tmp_path, command, ranks):
    np.savetxt(tmp_path / "x.txt", [1, 1, 2])
    rest = [tmp_path / "x.txt"] if command == "check" else ["-o", tmp_path / "twin.h5", "--force"]
    for share, status, words in (0.9, 0, AVERAGED), (1.1, 2, "Q is not symmetric"):
        write_h5(tmp_path / "a.h5", skewed(share))
        done = run(command, tmp_path / "a.h5", *rest, ranks=ranks, status=status)
        assert (done.stdout + done.stderr).count(words) == 1


def test_the_library_checks_and_plants_with_the_mean():
    qp = problem_with(skewed(0.9))
    with pytest.warns(UserWarning, match="averaged with its transpose"):
        assert qpforge.check(qp, np.array([1.0, 1.0, 2.0]))
    with pytest.warns(UserWarning, match=AVERAGED):
        assert_array_equal(qpforge.plant(qp).Q.toarray(), mean_of(skewed(0.9)))


@pytest.mark.parametrize("write", [write_mat, write_mtx, write_qps])
def test_import_stores_the_mean(tmp_path, write):
    write(tmp_path / "given", skewed(0.9))
    [warning] = run_json("import", tmp_path / "given", "-o", tmp_path / "a.h5")["warnings"]
    assert AVERAGED in warning
    assert_array_equal(qpforge.load(tmp_path / "a.h5").Q.toarray(), mean_of(skewed(0.9)))
    run("verify", tmp_path / "a.h5")


def test_verify_and_load_take_an_instance_file_as_it_is_stored(tmp_path):
    write_h5(tmp_path / "a.h5", skewed(0.9))
    assert "symmetry" in qpforge.verify(tmp_path / "a.h5").failures
    assert_array_equal(qpforge.load(tmp_path / "a.h5").Q.toarray(), skewed(0.9))


def test_the_library_averages_q_and_leaves_the_callers_alone(tmp_path):
    qp = problem_with(skewed(0.9))
    with pytest.warns(UserWarning, match=AVERAGED):
        assert_array_equal(qpforge.solve(qp).x, qpforge.solve(problem_with(mean_of(skewed(0.9)))).x)
    for write, name in (qpforge.save, "a.h5"), (qpforge.export, "a.qps"), (qpforge.export, "a.mat"):
        with pytest.warns(UserWarning) as caught:
            write(tmp_path / name, qp)
        assert AVERAGED in str(caught[0].message)
        assert_array_equal(qpforge.load(tmp_path / name).Q.toarray(), mean_of(skewed(0.9)))
        with pytest.raises(qpforge.InputError, match="Q is not symmetric"):
            write(tmp_path / name, problem_with(skewed(1.1)), force=True)
    assert_array_equal(qp.Q.toarray(), skewed(0.9))


@pytest.mark.parametrize("scales", [[1e150, 1e150, 1e150], [1e-150, 1e-150, 1e-150], [1e-9, 1, 1e12]])
def test_the_limit_does_not_depend_on_the_units_of_the_variables(tmp_path, scales):
    units = np.outer(scales, scales)
    with pytest.warns(UserWarning, match=AVERAGED):
        qpforge.save(tmp_path / "a.h5", problem_with(units * skewed(0.9)))
    with pytest.raises(qpforge.InputError, match="Q is not symmetric"):
        qpforge.save(tmp_path / "b.h5", problem_with(units * skewed(1.1)))


def test_products_in_floating_point_meet_the_limit(tmp_path):
    random = np.random.default_rng(1)
    J = random.normal(size=(3000, 300)) * np.logspace(-6, 6, 300)
    V = np.linalg.qr(random.normal(size=(300, 300)))[0]
    for Q in (J.T * np.logspace(-8, 8, 3000)) @ J, V @ np.diag(np.logspace(0, 14, 300)) @ V.T:
        with pytest.warns(UserWarning, match=AVERAGED):
            qpforge.save(tmp_path / "a.h5", problem_with(Q), force=True)
        assert_array_equal(qpforge.load(tmp_path / "a.h5").Q.toarray(), mean_of(Q))


def test_a_stored_zero_needs_no_mirror_image():
    qp = problem_with(np.eye(2))
    qp.Q = sp.csr_matrix(([1.0, 0.0, 1.0], [0, 1, 1], [0, 2, 3]))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_array_equal(qpforge.solve(qp).x, [3, 3])


def test_a_q_that_is_too_large_to_average_is_refused_with_the_remedy(tmp_path):
    path = generate(tmp_path / "a.h5", "-n 1e6 -m 0 --no-verify")
    with h5py.File(path, "r+") as file:
        assert file["Q/indices"][1] != 0
        file["Q/data"][1] = np.nextafter(file["Q/data"][1], np.inf)

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    message = run("export", path, "-o", tmp_path / "a.qps", status=2, preexec_fn=limit_memory).stderr
    path.unlink()
    assert "too large to average" in message and "(Q + Q') / 2" in message
