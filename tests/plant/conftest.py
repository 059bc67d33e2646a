"""The fixture that gives the tests of `plant` a user's problem."""

import pytest

from support.own_problem import write_model


@pytest.fixture
def model(tmp_path):
    return write_model(tmp_path / "model.qps")
