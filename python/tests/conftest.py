import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "python/examples"))


@pytest.fixture
def data():
    return ROOT / "data"


@pytest.fixture
def bar():
    """The points and hexes of four unit cubes along x."""
    points = np.array([(x, y, z) for x in range(5) for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]], dtype=float)
    return points, 4 * np.arange(4)[:, None] + [0, 4, 5, 1, 3, 7, 6, 2]


@pytest.fixture
def box():
    """The points and triangles of a box of 4 by 1 by 1."""
    points = np.array([(x, y, z) for x in (0, 4) for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]], dtype=float)
    quads = np.array([[3, 2, 1, 0], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]])
    return points, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
