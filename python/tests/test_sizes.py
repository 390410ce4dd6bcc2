"""Sizes at places, and warnings that tell of a loss."""

import motohex
import numpy as np
import pytest


def steps(mesh):
    """Along the edge on the x axis."""
    return np.diff(np.sort(mesh.points[np.abs(mesh.points[:, 1:]).max(axis=1) < 1e-9, 0]))


@pytest.mark.parametrize(
    "sizes",
    [
        {"size_in": [(0, 0, 0, 0.3, 0.1)]},
        {"size_at": lambda place: 0.1 + 0.3 * place[0]},
        {"size_at": ([(0, 0, 0)], [0.1])},
    ],
)
def test_steps_grow_from_where_they_are_asked_to_be_small(bar, sizes):
    found = steps(motohex.mesh(bar, **sizes))
    assert found[0] < 0.14 and found[-1] > 0.6


def test_the_exception_of_a_size_function_gets_through(bar):
    with pytest.raises(ZeroDivisionError):
        motohex.mesh(bar, size_at=lambda _: 1 / 0)


def test_a_wall_gets_the_hexes_that_are_asked_for(box):
    points, triangles = box
    mesh = motohex.mesh((points * [1, 4, 0.01], triangles), through=3)
    assert len(np.unique(mesh.points[:, 2].round(9))) == 4


def test_strict_raises_in_place_of_a_loss(data):
    with pytest.warns(motohex.MeshWarning) as heard:
        motohex.mesh(data / "ball.hexex.gz", scale=0)
    assert [(it.message.topic, it.message.is_loss) for it in heard] == [("distance", True)]
    with pytest.raises(motohex.MeshingError, match="volume"):
        motohex.mesh(data / "ball.hexex.gz", scale=0, strict=True)
