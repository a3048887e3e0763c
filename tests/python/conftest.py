import os
from pathlib import Path

import pytest

import pdwg

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def square():
    """The default element on (-1, 1)^2."""
    return pdwg.Space(pdwg.Mesh.box([(-1, 1), (-1, 1)], 4))
