import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def wheel():
    return Path(os.environ["QPFORGE_WHEEL"])
