"""The pictures of the families' optima."""

import tracemalloc

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import qpforge
from qpforge.families import FAMILIES, families_that_take
from qpforge.plot.cli import figure_of, main
from qpforge.plot.window import Window
from support.program import generate


def line_of(figure, label):
    return next(line for axes in figure.axes for line in axes.lines if line.get_label() == label)


@pytest.mark.parametrize("limits", [(9, 9, 9), (2, 9, 9), (9, 3, 9), (1, 3, 2)])
@pytest.mark.parametrize("place", [0, 0.5, 1])
def test_a_windows_runs_are_its_slice_of_the_block(limits, place):
    window = Window.around(qpforge.Block("a", 7, ("z", "y", "x"), (4, 5, 6)), place, limits)
    expected = np.arange(7, 127).reshape(4, 5, 6)[np.ix_(*window.ranges)]
    assert expected.shape == tuple(np.minimum(limits, (4, 5, 6)))
    assert_array_equal(np.concatenate(window.contiguous_ranges()), expected.ravel())


@pytest.mark.parametrize("family", [*FAMILIES, *(f"{name} --linear" for name in families_that_take("linear"))])
@pytest.mark.parametrize("options", ["-n 10 --difficulty 1", "-n 2000 --difficulty 5"])
def test_each_family_has_a_picture(family, options, tmp_path, capsys):
    path = generate(tmp_path / "a.h5", f"--family {family} {options}")
    assert main([str(path), "-o", str(tmp_path / "a.svg")]) == 0
    assert f"the optimum of {family.split()[0]}" in (tmp_path / "a.svg").read_text()
    assert capsys.readouterr().err == ""


def test_a_window_on_a_long_trajectory_shows_those_stages(tmp_path):
    qp = qpforge.generate(family="control", horizon=3000, path=tmp_path / "a.h5")
    positions = qp.view_variables(qp.solution.x)["states"][:, 0]
    figure = figure_of(tmp_path / "a.h5", place=1)
    stages, drawn = line_of(figure, "optimum").get_data()
    assert (stages.size, stages[-1]) == (2000, positions.size - 1)
    assert_array_equal(drawn, positions[stages])
    assert f"showing stage {stages[0]:,} to" in figure.get_suptitle()


@pytest.mark.parametrize(
    ("family", "label"), [("shape", "data"), ("shape", "knot"), ("lasso", "selected"), ("svm", "label +1")]
)
def test_scaled_rows_and_costs_do_not_change_the_picture(family, label, tmp_path):
    plain = generate(tmp_path / "a.h5", f"--family {family} -n 1500")
    scaled = generate(tmp_path / "b.h5", f"--family {family} -n 1500 --row-decades 4 --cost-decades -3")
    drawn = line_of(figure_of(plain), label).get_xydata()
    assert drawn.size
    assert_array_equal(line_of(figure_of(scaled), label).get_xydata(), drawn)


@pytest.mark.parametrize("n", [3000, 200_000])
def test_the_images_of_a_transport_are_its_sides(n, tmp_path):
    qp = qpforge.generate(family="transport", n=n, path=tmp_path / "a.h5")
    for axes, image in zip(figure_of(tmp_path / "a.h5", place=1).axes, qp.view_rows(qp.b).values(), strict=False):
        assert_array_equal(axes.images[0].get_array(), image[-48:, -48:])


@pytest.mark.parametrize("linear", [False, True])
def test_the_samples_that_are_drawn_on_the_margin_have_a_score_of_one(linear, tmp_path):
    qpforge.generate(family="svm", n=600, linear=linear, path=tmp_path / "a.h5")
    assert set(line_of(figure_of(tmp_path / "a.h5"), "on the margin").get_ydata()) == {-1, 1}


def test_selected_features_lie_on_the_threshold_with_their_coefficients_sign(tmp_path):
    qp = qpforge.generate(family="lasso", n=600, path=tmp_path / "a.h5")
    features, ratios = line_of(figure_of(tmp_path / "a.h5"), "selected").get_data()
    assert_allclose(ratios, np.sign(qp.view_variables(qp.solution.x)["coefficients"][features]))


def test_a_stand_in_for_infinity_is_not_drawn(tmp_path):
    figure = figure_of(generate(tmp_path / "a.h5", "--family control -n 300 --infinity 1e9"))
    assert max(abs(limit) for axes in figure.axes for limit in axes.get_ylim()) < 1e8


def test_a_grid_too_large_for_memory_is_drawn_from_a_window(tmp_path):
    side = 10**6
    with h5py.File(tmp_path / "huge.h5", "w") as file:  # Chunks that are never written take no space.
        file.attrs.update(format="qpforge", variable_blocks=f"displacement 0 y={side} x={side}\n")
        for name, rows in (("Q", side**2), ("A", 0)):
            group = file.create_group(name)
            group.attrs["shape"] = (rows, side**2)
            group["data"], group["indices"] = np.empty(0), np.empty(0, dtype=int)
            group.create_dataset("indptr", (rows + 1,), "i8", chunks=True)
        file.create_dataset("p", (side**2,), "f8", chunks=True)
        file["b"] = np.empty(0)
        file.create_dataset("solution/x", (side**2,), "f8", chunks=(1000,))[side**2 // 2 + side // 2] = 7
    tracemalloc.start()
    (image,) = figure_of(tmp_path / "huge.h5").axes[0].images
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert image.get_array()[200, 200] == image.get_array().sum() == 7
    assert peak < 50e6


@pytest.mark.parametrize(
    ("option", "reason"),
    [("--shuffle", "--shuffle"), ("--column-decades 3", "--column-decades"), ("--status infeasible", "is infeasible")],
)
def test_an_optimum_with_no_picture_gets_the_matrices_and_the_reason(option, reason, tmp_path, capsys):
    path = generate(tmp_path / "a.h5", f"--family control -n 100 {option}")
    assert main([str(path), "--show", "optimum"]) == 2
    assert reason in capsys.readouterr().err
    assert figure_of(path).axes[0].get_title().startswith("Q: ")
    assert reason in capsys.readouterr().err


def test_the_matrices_of_a_family_can_be_asked_for(tmp_path):
    path = generate(tmp_path / "a.h5", "--family obstacle -n 100")
    assert figure_of(path, "matrices").axes[0].get_title().startswith("Q: ")
