"""qpforge-plot's picture of the matrices: the survey of their patterns, the spectrum, and the command."""

import tracemalloc
from collections import Counter

import h5py
import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import qpforge
from qpforge.plot import spectrum, survey
from qpforge.plot.cli import main
from qpforge.stored import StoredFile
from support.program import generate


def spectrum_in(path):
    with StoredFile(path) as file:
        return spectrum.spectrum_of(file, file.matrices()[0])


def test_the_survey_counts_every_entry_in_its_cell_whatever_the_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "CHUNK", 37)
    monkeypatch.setattr(survey, "CELLS", 10)
    A = qpforge.generate(path=tmp_path / "a.h5", n=200, m=100, dense_rows=2, empty_rows=5).A
    with StoredFile(tmp_path / "a.h5") as file:
        found = survey.survey(file.matrices()[1])
    assert found.row_lengths == Counter(np.diff(A.indptr).tolist())
    A.data[:] = 1
    assert_array_equal(found.density, A.toarray().reshape(10, 10, 10, 20).sum(axis=(1, 3)))


def test_memory_does_not_grow_with_the_instance(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "CHUNK", 10_000)
    peaks = []
    for n in (20_000, 200_000):
        with StoredFile(generate(tmp_path / f"{n}.h5", f"-n {n} --dense-rows 1 --no-verify")) as file:
            tracemalloc.start()
            for matrix in file.matrices():
                survey.survey(matrix)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_a_long_spectrum_is_binned_to_half_a_percent(tmp_path):
    values = np.random.default_rng(1).permutation(np.r_[-1e-13, np.zeros(50), np.geomspace(1e-8, 1e8, 5000)])
    n = values.size
    qpforge.save(
        tmp_path / "a.h5",
        qpforge.Instance(Q=sp.diags(values), p=np.zeros(n), A=sp.csr_matrix((0, n)), b=[], eigenvalues=values),
    )
    with StoredFile(tmp_path / "a.h5") as file:
        found = spectrum.bin_eigenvalues(file)
    assert found.places[[0, -1]].tolist() == [1, values.size]
    assert_allclose(found.values, np.sort(values)[found.places.astype(int) - 1], rtol=0.005)


def test_a_spectrum_that_is_not_stored_is_computed_or_estimated(tmp_path, monkeypatch):
    Q = qpforge.generate(path=tmp_path / "a.h5", n=600, method="cholesky").Q
    true = np.linalg.eigvalsh(Q.toarray())
    assert_allclose(spectrum_in(tmp_path / "a.h5").values, true)
    monkeypatch.setattr(spectrum, "DENSE_LIMIT", 300)
    estimate = spectrum_in(tmp_path / "a.h5")
    assert "estimated" in estimate.source
    assert true[0] * (1 - 1e-9) <= estimate.values[0] < estimate.values[-1] <= true[-1] * (1 + 1e-9)
    assert np.median(estimate.values) == pytest.approx(np.median(true), rel=0.05)


@pytest.mark.parametrize("recipe", ["-n 1 -m 0", "-n 500 --preset singular --eig-max 1e6"])
def test_the_command_writes_a_picture_and_does_not_overwrite(tmp_path, capsys, recipe):
    path = generate(tmp_path / r"$\bad{$.h5", recipe)
    assert main([str(path)]) == 0
    assert path.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    assert main([str(path)]) == 2
    assert "--force" in capsys.readouterr().err
    assert main([str(tmp_path / "missing.h5")]) == 2
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("chunks", [None, True])
def test_a_tiny_file_that_declares_a_huge_size_is_refused(tmp_path, capsys, chunks):
    n = 10**12
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.attrs["format"] = "qpforge"
        for name, rows in (("Q", n), ("A", 0)):
            file.create_group(name).attrs["shape"] = (rows, n)
            file[f"{name}/data"], file[f"{name}/indices"] = np.empty(0), np.empty(0, int)
            file.create_dataset(f"{name}/indptr", (rows + 1,), "i8", chunks=chunks)
        file["b"] = np.empty(0)
        for name in ("p", "solution/x"):
            file.create_dataset(name, (n,), "f8", chunks=chunks)
    assert main([str(tmp_path / "a.h5")]) == 2
    assert "has a shape of 1,000,000,000,001 entries" in capsys.readouterr().err
    with pytest.raises(qpforge.ResourceError, match="loading needs"):
        qpforge.load_solution(tmp_path / "a.h5")
